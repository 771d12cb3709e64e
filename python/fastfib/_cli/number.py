"""`fastfib N`: print one number."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from time import perf_counter

import fastfib
from fastfib._cli.arguments import Parser, UsageError, integer
from fastfib._cli.output import Destination
from fastfib._cli.progress import progress_bar
from fastfib._core import int_digits
from fastfib._display import END_DIGITS, abbreviate, describe

__all__ = ["run"]

# Python's default limit, so that a terminal shows what the interactive prompt shows.
_WHOLE_UP_TO_DIGITS = 4300
_MAX_END_DIGITS = 10_000
_NO_COUNT = object()  # a bare --digits

_EXAMPLES = """\
examples:
  fastfib -10**6                 abbreviated on a terminal, every digit into a pipe
  fastfib 1e8 -o digits.txt      every digit into a file
  fastfib 1e18 --digits          both ends and the length, without computing F(N)
  fastfib 1e18 --mod 10**9+7     a remainder
  fastfib bench                  race pure Python and others (see fastfib bench --help)"""


def run(arguments: Sequence[str]) -> None:
    options = _read(arguments)
    destination = Destination(options.output)
    if options.digits is not None:
        text = _ends(options)
    elif options.summary:
        text = _summary(options)
    elif options.output is None and not options.full and sys.stdout.isatty():
        value = _value(options)
        fits = int_digits(value, 1)[1] <= _WHOLE_UP_TO_DIGITS
        text = fastfib.to_str(value) if fits else abbreviate(value)
    else:
        text = _all_digits(options)
    destination.write_line(text)


def _parser() -> Parser:
    parser = Parser(
        "fastfib",
        usage="fastfib N [options]\n       fastfib bench [options]",
        description="Print the Fibonacci number F(N), exactly.",
        epilog=_EXAMPLES,
    )
    add = parser.add_argument
    add("n", nargs="?", metavar="N", help="any integer: -6, 1,000,000, 1e6, 10^6, 10**6")
    add("--lucas", action="store_true", help="print the Lucas number L(N) instead")
    add("--mod", metavar="M", help="print the remainder modulo M; N may be of any size")
    add("-o", "--output", metavar="FILE", help="write to FILE, whole or not at all")
    add_form = parser.add_mutually_exclusive_group().add_argument
    add_form("--full", action="store_true", help="print every digit, even on a terminal")
    add_form("--summary", action="store_true", help="print both ends, the length and the time")
    add_form(
        "--digits",
        nargs="?",
        const=_NO_COUNT,
        metavar="K",
        help=f"print the first and last K digits (default {END_DIGITS}) and the length",
    )
    add("--version", action="version", version=f"fastfib {fastfib.__version__}")
    return parser


def _read(arguments: Sequence[str]) -> Namespace:
    parser = _parser()
    options = parser.read(arguments)
    # In `fastfib --digits N`, argparse takes N for the count.
    if options.n is None and options.digits is not None and options.digits is not _NO_COUNT:
        options.n, options.digits = options.digits, _NO_COUNT
    if options.n is None:
        parser.error("N is missing")
    options.n = integer(options.n, "N")

    if options.digits is not None:
        count = END_DIGITS if options.digits is _NO_COUNT else integer(options.digits, "--digits")
        options.digits = count
        if not 1 <= count <= _MAX_END_DIGITS:
            raise UsageError(f"--digits must be from 1 to {_MAX_END_DIGITS:,}")
        if options.mod is not None:
            raise UsageError("--digits and --mod cannot be combined")
    if options.mod is not None:
        options.mod = integer(options.mod, "--mod")
        if options.mod == 0:
            raise UsageError("--mod must not be zero")
    return options


def _value(options: Namespace) -> int:
    _check_index(options)
    function = fastfib.lucas if options.lucas else fastfib.fib
    with progress_bar() as progress:
        return function(options.n, mod=options.mod, progress=progress)


def _all_digits(options: Namespace) -> str:
    if options.lucas or options.mod is not None:
        return fastfib.to_str(_value(options))
    _check_index(options)
    with progress_bar() as progress:
        return fastfib.fib_str(options.n, progress=progress)


def _ends(options: Namespace) -> str:
    if options.lucas:
        return describe(*int_digits(_value(options), options.digits))
    return describe(*fastfib.fib_digits(options.n, options.digits))


def _summary(options: Namespace) -> str:
    start = perf_counter()
    value = _value(options)
    milliseconds = 1e3 * (perf_counter() - start)
    name = f"{'L' if options.lucas else 'F'}({_short(options.n)})"
    if options.mod is not None:
        name += f" mod {_short(options.mod)}"
    return f"{name} = {abbreviate(value)}\ncomputed in {milliseconds:,.3f} ms"


def _short(x: int) -> str:
    return f"{x:,}" if abs(x) < 10 ** (2 * END_DIGITS) else abbreviate(x)


def _check_index(options: Namespace) -> None:
    """The library's own message would point to Python arguments, not to our flags."""
    if options.mod is None and abs(options.n) > fastfib.MAX_INDEX:
        others = "--mod" if options.lucas else "--digits or --mod"
        raise UsageError(f"N is beyond the limit of ±{fastfib.MAX_INDEX:,}; try {others}")

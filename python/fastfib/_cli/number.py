"""`fastfib N...`: print a number for each index."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from time import perf_counter

import fastfib
from fastfib._cli.arguments import Parser, UsageError, integer
from fastfib._cli.indices import Run, from_arguments
from fastfib._cli.lists import from_standard_input
from fastfib._cli.output import Destination
from fastfib._cli.progress import progress_bar
from fastfib._core import int_digits
from fastfib._ends import END_DIGITS, describe, ends

__all__ = ["run"]

# Python's default limit, so that a terminal shows what the interactive prompt shows.
_WHOLE_UP_TO_DIGITS = 4300
_MAX_END_DIGITS = 10_000
_MAX_DIGITS_INDEX = 10**1000
# From here on a line is worth showing at once, and may be worth a progress bar.
_SLOW_INDEX = 100_000
_NO_COUNT = object()  # a bare --digits

_EXAMPLES = """\
examples:
  fastfib -10**6                 abbreviated on a terminal, every digit into a pipe
  fastfib 1..10 20 30            a line for each index; a range has both its ends
  fastfib - < indices.txt        the same, from one index a line
  fastfib - --column n < a.csv   the same, from a column of a table
  fastfib 1e8 -o digits.txt      every digit into a file
  fastfib 1e18 --digits          both ends and the length, without computing F(N)
  fastfib 1e18 --mod 10**9+7     a remainder
  fastfib bench                  race pure Python and others (see fastfib bench --help)"""


def run(arguments: Sequence[str]) -> None:
    options = _read(arguments)
    runs: Iterable[Run]
    if options.n == ["-"]:
        runs = (_checked(each, options) for each in from_standard_input(options.column, arguments))
        is_single = False
    elif options.column is not None:
        raise UsageError("--column is for a table on standard input, so N must be -")
    else:
        runs = [_checked(each, options) for each in from_arguments(options.n)]
        is_single = len(runs) == 1 and not runs[0].indices[1:]
    destination = Destination(options.output)
    form: Callable[[int, Namespace], str]
    if options.digits is not None:
        form = _ends
    elif options.summary:
        form = partial(_summary, separator="\n" if is_single else ", ")
    elif options.output is None and not options.full and sys.stdout.isatty():
        form = _for_a_terminal
    else:
        form = _all_digits

    def lines() -> Iterator[str | None]:
        for each in runs:
            for n in each.indices:
                yield form(n, options)
                if abs(n) >= _SLOW_INDEX:
                    yield None
            yield None

    destination.write_lines(lines())


def _parser() -> Parser:
    parser = Parser(
        "fastfib",
        usage="fastfib N... [options]\n       fastfib bench [options]",
        description="Print the Fibonacci number F(N), exactly.",
        epilog=_EXAMPLES,
    )
    add = parser.add_argument
    add(
        "n",
        nargs="*",
        metavar="N",
        help="an integer (-6, 1,000,000, 1e6, 10**6), a range (1..10), or -",
    )
    add("--lucas", action="store_true", help="print the Lucas number L(N) instead")
    add("--mod", metavar="M", help="print the remainder modulo M; N may be of any size")
    add("--column", metavar="C", help="with -, read the column of this name, or number from 1")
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
    if not options.n and options.digits is not None and options.digits is not _NO_COUNT:
        options.n, options.digits = [options.digits], _NO_COUNT
    if not options.n:
        parser.error("N is missing")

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


def _value(n: int, options: Namespace) -> int:
    function = fastfib.lucas if options.lucas else fastfib.fib
    if abs(n) < _SLOW_INDEX:
        return function(n) if options.mod is None else function(n, mod=options.mod)
    with progress_bar() as progress:
        return function(n, mod=options.mod, progress=progress)


def _for_a_terminal(n: int, options: Namespace) -> str:
    value = _value(n, options)
    fits = int_digits(value, 1)[1] <= _WHOLE_UP_TO_DIGITS
    return fastfib.to_str(value) if fits else ends(value)


def _all_digits(n: int, options: Namespace) -> str:
    if options.lucas or options.mod is not None:
        return fastfib.to_str(_value(n, options))
    if abs(n) < _SLOW_INDEX:
        return fastfib.fib_str(n)
    with progress_bar() as progress:
        return fastfib.fib_str(n, progress=progress)


def _ends(n: int, options: Namespace) -> str:
    function = fastfib.lucas_digits if options.lucas else fastfib.fib_digits
    return describe(*function(n, options.digits))


def _summary(n: int, options: Namespace, separator: str) -> str:
    start = perf_counter()
    value = _value(n, options)
    milliseconds = 1e3 * (perf_counter() - start)
    name = f"{'L' if options.lucas else 'F'}({_short(n)})"
    if options.mod is not None:
        name += f" mod {_short(options.mod)}"
    return f"{name} = {ends(value)}{separator}computed in {milliseconds:,.3f} ms"


def _short(x: int) -> str:
    return f"{x:,}" if abs(x) < 10 ** (2 * END_DIGITS) else ends(x)


def _checked(each: Run, options: Namespace) -> Run:
    """The library's own message would point to Python arguments, not to our flags."""
    size = max(abs(each.indices[0]), abs(each.indices[-1]))
    digits_reach = size <= _MAX_DIGITS_INDEX
    has_digits = options.digits is not None
    if options.mod is not None or size <= fastfib.MAX_INDEX or (has_digits and digits_reach):
        return each
    limit = "10**1000" if has_digits else f"{fastfib.MAX_INDEX:,}"
    advice = "--mod M in place of --digits" if has_digits else "--mod M"
    if digits_reach:
        rival = "--full" if options.full else "--summary" if options.summary else None
        advice += f", or --digits in place of {rival}" if rival else " or --digits"
    raise UsageError(f"{each.place} is beyond the limit of {limit} in size; try {advice}")

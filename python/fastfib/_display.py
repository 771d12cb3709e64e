"""Abbreviate, at a prompt or in a notebook, the ints that Python refuses to print.

Whatever displayed values before us always goes first, and we step in only where it
fails. So the boundary is Python's own digit limit, whatever that is at the moment.
"""

from __future__ import annotations

import builtins
import os
import sys

from fastfib._core import int_digits

TYPE_CHECKING = False  # importing typing would cost more than all of `import fastfib`
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

__all__ = ["END_DIGITS", "abbreviate", "describe", "install", "respell", "show_int"]

END_DIGITS = 20


def describe(sign: int, length: int, leading: str, trailing: str) -> str:
    """Lay out the fields of `fib_digits` or `int_digits` on one line."""
    hidden = length - len(leading) - len(trailing)
    digits = f"{leading}…{trailing}" if hidden > 0 else leading + trailing[-hidden:]
    minus = "-" if sign < 0 else ""
    return f"{minus}{digits} ({length:,} digit{'' if length == 1 else 's'})"


def abbreviate(x: int) -> str:
    """The sign, both ends and digit count of `x`."""
    return describe(*int_digits(x, END_DIGITS))


def show_int(x: int) -> str:
    """`x` as Python prints it, or abbreviated if Python refuses."""
    try:
        return repr(x)
    except ValueError:
        return abbreviate(x)


def respell(text: str, encoding: str | None) -> str:
    """`text` with ASCII for our ellipsis and micro sign, unless the encoding is Unicode."""
    if encoding is None or encoding.lower().startswith("utf"):
        return text
    return text.replace("…", "...").replace("µ", "u")


def install() -> None:
    """Hook into IPython if it is running, and into the plain prompt otherwise."""
    setting = os.environ.get("FASTFIB_DISPLAY", "")
    if setting not in ("", "0", "1"):
        raise ValueError(f"FASTFIB_DISPLAY must be 0 or 1, not {setting!r}")
    if setting == "0":
        return
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    shell = get_ipython() if get_ipython else None
    if shell is not None:
        # While a cell runs, sys.displayhook is IPython's own and must stay so.
        formatter = shell.display_formatter.formatters["text/plain"]
        previous = formatter.for_type(int)
        if not _is_ours(previous):
            formatter.for_type(int, _ipython_printer(previous or _print_repr))
    elif not _is_ours(sys.displayhook):
        sys.displayhook = _prompt_hook(sys.displayhook)


def _is_ours(hook: object) -> bool:
    # By name, because a reload makes new functions.
    return getattr(hook, "__module__", None) == __name__


def _ipython_printer(previous: Callable[..., object]) -> Callable[..., None]:
    def print_int(value: int, printer: Any, cycle: bool) -> None:
        try:
            previous(value, printer, cycle)
        except ValueError:
            if _has_repr(value):
                raise
            printer.text(abbreviate(value))

    return print_int


def _print_repr(value: int, printer: Any, cycle: bool) -> None:
    printer.text(repr(value))


def _prompt_hook(previous: Callable[[object], object]) -> Callable[[object], None]:
    def display(value: object) -> None:
        try:
            previous(value)
        except ValueError:
            text = None if _has_repr(value) else _abbreviated_repr(value)
            if text is None:
                raise
            sys.__displayhook__(_Verbatim(respell(text, getattr(sys.stdout, "encoding", None))))
            vars(builtins)["_"] = value

    return display


def _has_repr(value: object) -> bool:
    try:
        repr(value)
    except ValueError:
        return False
    return True


def _abbreviated_repr(value: object) -> str | None:
    """The repr of `value` with long ints abbreviated, or None if that is no help."""
    try:
        return repr(_replace_long_ints(value))
    except (ValueError, RecursionError):
        return None


def _replace_long_ints(value: Any) -> Any:
    kind: Any = type(value)
    if kind in (tuple, list, set, frozenset):
        return kind(map(_replace_long_ints, value))
    if kind is dict:
        return dict(map(_replace_long_ints, value.items()))
    if kind.__repr__ is int.__repr__ and not _has_repr(value):
        return _Verbatim(abbreviate(value))
    return value


class _Verbatim:
    """An object whose repr is the given text."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

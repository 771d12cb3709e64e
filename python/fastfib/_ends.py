"""A long int as its ends and its length, and which ints are that long."""

import sys

from fastfib._core import int_digits

__all__ = [
    "END_DIGITS",
    "SLOW_BITS",
    "describe",
    "digit_limit",
    "ends",
    "prints_in_full",
    "respell",
]

END_DIGITS = 20
# About 250,000 digits. Printing is quadratic, and from here takes Python a second.
SLOW_BITS = 830_000


def prints_in_full(x: int) -> bool:
    """Whether Python prints x, and soon."""
    bits, limit = x.bit_length(), digit_limit()
    if bits > SLOW_BITS or bits > 4 * limit > 0:
        return False
    return limit == 0 or bits <= 3 * limit or int_digits(x, 1)[1] <= limit


def digit_limit() -> int:
    """Zero for none, as in early releases of Python 3.10."""
    return getattr(sys, "get_int_max_str_digits", int)()


def ends(x: int) -> str:
    """The sign, both ends and digit count of `x`."""
    return describe(*int_digits(x, END_DIGITS))


def describe(sign: int, length: int, leading: str, trailing: str) -> str:
    """Lay out the fields of `fib_digits` or `int_digits` on one line."""
    hidden = length - len(leading) - len(trailing)
    digits = f"{leading}…{trailing}" if hidden > 0 else leading + trailing[-hidden:]
    minus = "-" if sign < 0 else ""
    return f"{minus}{digits} ({length:,} digit{'' if length == 1 else 's'})"


def respell(text: str, encoding: str | None) -> str:
    """`text` with ASCII for our few other signs, unless the encoding is Unicode."""
    if encoding is None or encoding.lower().startswith("utf"):
        return text
    return text.replace("…", "...").replace("µ", "u").replace("×", "x")

"""A long int as its ends and its length, and which ints are that long."""

import sys

from fastfib._core import int_digits

__all__ = [
    "END_DIGITS",
    "SLOW_BITS",
    "describe",
    "ends",
    "is_digit_limit",
    "is_long",
    "may_flood",
    "prints_in_full",
    "respell",
]

END_DIGITS = 20
# About 250,000 digits. Printing is quadratic, and from here takes Python a second.
SLOW_BITS = 830_000


def is_long(value: object) -> bool:
    """Whether it is an int that some setting of Python's limit would refuse."""
    return issubclass(type(value), int) and int.bit_length(value) > 2000  # type: ignore[arg-type]


def is_digit_limit(error: BaseException | None) -> bool:
    return type(error) is ValueError and "for integer string conversion" in str(error)


def may_flood() -> bool:
    """Whether Python's limit lets through ints that take it seconds to print."""
    return not 0 < _digit_limit() <= SLOW_BITS * 0.3


def prints_in_full(x: int) -> bool:
    """Whether Python prints x, and soon."""
    bits, limit = int.bit_length(x), _digit_limit()
    if bits > SLOW_BITS or bits > 4 * limit > 0:
        return False
    return limit == 0 or bits <= 3 * limit or int_digits(x, 1)[1] <= limit


def _digit_limit() -> int:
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
    return text.replace("…", "...").replace("µ", "u").replace("×", "x").replace("≥", ">=")

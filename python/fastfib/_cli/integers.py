"""Read an integer as people type it: 1,000,000, 1e6, -10^6, 5*10**8, 2**64-59.

An error's message continues a sentence that begins with the text.
"""

from __future__ import annotations

import math
import re
from decimal import Decimal

__all__ = ["parse_integer"]

_MAX_DIGITS = 200_000
_TOO_LARGE = f"is too large: it has over {_MAX_DIGITS:,} digits"
_FRACTIONAL = "is not a whole number"
_UNREADABLE = "is not an integer; write it like 1000000, 1e6 or 10**6"

_TO_ASCII = str.maketrans("−–﹣－×", "----*")
_SIGN_BEFORE_TERM = re.compile(r"(?<![e^*])([+-])")
_LITERAL = re.compile(
    r"(?P<whole>\d+(?:[_,]\d+)*|(?=\.))(?:\.(?P<fraction>\d+))?(?:e(?P<exponent>[+-]?\d+))?"
)


def parse_integer(text: str) -> int:
    """The value of a sum of products of powers, or a ValueError that names the cause."""
    text = text.translate(_TO_ASCII).strip().lower().replace("**", "^")
    text = re.sub(r"\s*([-+*^])\s*", r"\1", text)
    if not text.startswith(("+", "-")):
        text = f"+{text}"
    _, *parts = _SIGN_BEFORE_TERM.split(text)
    terms = zip(parts[::2], parts[1::2], strict=True)
    return sum(-_product(term) if sign == "-" else _product(term) for sign, term in terms)


def _product(text: str) -> int:
    value = 1
    for factor in text.split("*"):
        value *= _tower(factor)
        _check_size(value, 1)
    return value


def _tower(text: str) -> int:
    if "^-" in text:
        raise ValueError(f"{_FRACTIONAL}: it has a negative exponent")
    *bases, value = map(_literal, text.split("^"))
    for base in reversed(bases):
        value = _power(base, value)
    return value


def _literal(text: str) -> int:
    match = _LITERAL.fullmatch(text)
    if match is None:
        raise ValueError(_UNREADABLE)
    whole, fraction, exponent = match.groups(default="")
    if "," in whole and not re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", whole):
        raise ValueError("is ambiguous: a comma may only separate groups of three digits")
    if len(fraction) == 3 and not exponent and re.fullmatch(r"[1-9]\d{0,2}", whole):
        raise ValueError("is ambiguous: the point may mark a fraction or thousands")

    digits = re.sub("[_,]", "", whole) + fraction
    significant = digits.rstrip("0")
    if not significant:
        return 0
    zeros = _digits(exponent or "0") - len(fraction) + len(digits) - len(significant)
    if zeros < 0:
        raise ValueError(_FRACTIONAL)
    return _digits(significant) * _power(10, zeros)


def _digits(text: str) -> int:
    return int(Decimal(text))  # int(text) stops at 4,300 digits


def _power(base: int, exponent: int) -> int:
    _check_size(base, exponent)
    return int(base**exponent)


def _check_size(base: int, exponent: int) -> None:
    if base > 1 and exponent > _MAX_DIGITS / math.log10(base):
        raise ValueError(_TOO_LARGE)

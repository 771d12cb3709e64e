"""Fractions as arguments and results. Python's own are slow to reduce once they are long."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias

from fastfib import _core

__all__ = [
    "Number",
    "in_lowest_terms",
    "modulus",
    "number",
    "numbers",
    "residue",
    "whole_multiples",
]

Number: TypeAlias = int | Fraction
_LONG = 1 << 2000


class _Reduced(NamedTuple):
    """`Fraction` trusts any other rational to be in lowest terms."""

    numerator: int
    denominator: int


Rational.register(_Reduced)


def number(value: object, name: str) -> Number:
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, Rational) and not hasattr(value, "__index__"):
        return in_lowest_terms(int(value.numerator), int(value.denominator))
    return _core.index(value, name)


def numbers(values: Iterable[object], name: str) -> list[Any]:
    return [x if type(x) is int else number(x, f"each element of {name}") for x in values]


def modulus(mod: object) -> int | None:
    if mod is None:
        return None
    if (checked := _core.index(mod, "mod")) == 0:
        raise ValueError("mod must not be zero")
    return checked


def residue(x: Number, mod: int, name: str) -> int:
    """An integer that is x modulo `mod`."""
    if isinstance(x, int):
        return x
    try:
        return x.numerator * pow(x.denominator, -1, mod)
    except ValueError:
        raise ValueError(f"a denominator in {name} is not coprime to mod") from None


def whole_multiples(values: list[Any]) -> tuple[list[int], int]:
    """The values times their least common denominator, and that."""
    common = lcm(*{x.denominator for x in values})
    return [x.numerator * (common // x.denominator) for x in values], common


def in_lowest_terms(numerator: int, denominator: int) -> Fraction:
    """For a positive denominator."""
    if denominator < _LONG:
        return Fraction(numerator, denominator)
    divisor = _core.gcd(numerator, denominator)
    reduced: Any = _Reduced(*(_core.divide(x, divisor)[0] for x in (numerator, denominator)))
    return Fraction(reduced)

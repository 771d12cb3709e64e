"""A `Fraction` from parts that the core has reduced. Python's own gcd is quadratic."""

from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

__all__ = ["in_lowest_terms"]


class _Reduced(NamedTuple):
    """`Fraction` trusts any other rational to be in lowest terms."""

    numerator: int
    denominator: int


Rational.register(_Reduced)


def in_lowest_terms(*parts: int) -> Fraction:
    reduced: Any = tuple.__new__(_Reduced, parts)
    return Fraction(reduced)

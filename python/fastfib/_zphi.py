"""The golden ring Z[φ]: the numbers aφ + b with integers a and b, where φ² = φ + 1."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from math import floor, isfinite, isqrt
from numbers import Rational
from typing import SupportsIndex, final, overload

from fastfib._core import (
    MAX_INDEX,
    divide,
    fib2,
    fraction,
    index,
    int_digits,
    multiply,
    square_root,
    zphi_power,
)
from fastfib._display import abbreviate
from fastfib._format_spec import format_real

__all__ = ["PHI", "ZPhi"]

_WORKING_BITS = 128


@final
class ZPhi:
    """The exact number aφ + b, where φ is the golden ratio and `a` and `b` are integers.

    Values are immutable, hashable and picklable. They support +, -, *, /, **, comparisons, abs and
    rounding, all exactly, and mix with integers.

    Powers of `PHI` hold the Fibonacci numbers: φⁿ = F(n)φ + F(n-1).

    >>> PHI**10
    ZPhi(55, 34)
    >>> PHI**2 == PHI + 1
    True
    >>> print((2 * PHI - 1) ** 2, PHI**-3, sep=", ")
    5, 2φ - 3
    """

    __module__ = "fastfib"
    __slots__ = ("_a", "_b")
    __match_args__ = ("a", "b")

    _a: int
    _b: int

    # Not __init__, which could be called again to change the value.
    def __new__(cls, a: SupportsIndex, b: SupportsIndex) -> ZPhi:
        self = super().__new__(cls)
        self._a = index(a, "a")
        self._b = index(b, "b")
        return self

    @property
    def a(self) -> int:
        """The coefficient of φ."""
        return self._a

    @property
    def b(self) -> int:
        """The constant term."""
        return self._b

    def conjugate(self) -> ZPhi:
        """Return the value with φ replaced by 1 - φ, the other root of x² = x + 1.

        >>> PHI.conjugate()
        ZPhi(-1, 1)
        """
        return ZPhi(-self._a, self._a + self._b)

    def norm(self) -> int:
        """Return the value times its conjugate, b² + ab - a². It is ±1 just for the units.

        >>> PHI.norm(), ZPhi(1, 3).norm()
        (-1, 11)
        """
        a, b = self._a, self._b
        return multiply(b, a + b) - multiply(a, a)

    def __add__(self, other: ZPhi | SupportsIndex) -> ZPhi:
        if (z := _as_zphi(other)) is None:
            return NotImplemented
        return ZPhi(self._a + z._a, self._b + z._b)

    __radd__ = __add__

    def __sub__(self, other: ZPhi | SupportsIndex) -> ZPhi:
        if (z := _as_zphi(other)) is None:
            return NotImplemented
        return ZPhi(self._a - z._a, self._b - z._b)

    def __rsub__(self, other: SupportsIndex) -> ZPhi:
        if (z := _as_zphi(other)) is None:
            return NotImplemented
        return z - self

    def __mul__(self, other: ZPhi | SupportsIndex) -> ZPhi:
        if (z := _as_zphi(other)) is None:
            return NotImplemented
        # (aφ + b)(cφ + d) = (ac + ad + bc)φ + (ac + bd), in three products.
        a, b, c, d = self._a, self._b, z._a, z._b
        bd = multiply(b, d)
        return ZPhi(multiply(a + b, c + d) - bd, multiply(a, c) + bd)

    __rmul__ = __mul__

    def __truediv__(self, other: ZPhi | SupportsIndex) -> ZPhi:
        """Return the quotient. If that is not in the ring, raise ValueError.

        >>> 1 / PHI, (4 * PHI + 2) / 2
        (ZPhi(1, -1), ZPhi(2, 1))
        """
        if (z := _as_zphi(other)) is None:
            return NotImplemented
        if not z:
            raise ZeroDivisionError("division by zero")
        norm = z.norm()
        top = self * (z.conjugate() if norm > 0 else -z.conjugate())
        (a, a_rest), (b, b_rest) = divide(top._a, abs(norm)), divide(top._b, abs(norm))
        if a_rest or b_rest:
            raise ValueError(
                f"({self}) / ({z}) is not aφ + b for any integers a and b; "
                "divide their floats for an approximation"
            )
        return _of_ints(a, b)

    def __rtruediv__(self, other: SupportsIndex) -> ZPhi:
        if (z := _as_zphi(other)) is None:
            return NotImplemented
        return z / self

    def __pow__(self, exponent: SupportsIndex) -> ZPhi:
        """Return a power. Only a unit has negative ones; for any other value, raise ValueError."""
        n = index(exponent, "exponent")
        # Doubling takes two squarings a bit, not three. Past its limit, its error suggests `mod=`.
        if self._a == 1 and self._b == 0 and abs(n) < MAX_INDEX:
            return _of_ints(*fib2(n))
        if n == 2:
            return self * self
        base = self if n >= 0 else self._inverse()
        return _of_ints(*zphi_power(base._a, base._b, n))

    def _inverse(self) -> ZPhi:
        norm = self.norm()
        if abs(norm) != 1:
            raise ValueError(
                f"a negative exponent needs a unit (norm 1 or -1), "
                f"but {self!r} has norm {abbreviate(norm)}"
            )
        return self.conjugate() * norm

    def __neg__(self) -> ZPhi:
        return ZPhi(-self._a, -self._b)

    def __pos__(self) -> ZPhi:
        return self

    def __abs__(self) -> ZPhi:
        return -self if self._sign() < 0 else self

    def __lt__(self, other: _Real) -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: _Real) -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: _Real) -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: _Real) -> bool:
        return self._compare(operator.ge, other)

    def _compare(self, holds: Callable[[float, float], bool], other: _Real) -> bool:
        if isinstance(other, float) and not isfinite(other):
            return holds(0, other)
        if isinstance(other, float | Rational):
            top, bottom = (index(part, "other") for part in Fraction(other).as_integer_ratio())
            return holds((self * bottom - top)._sign(), 0)
        if (z := _as_zphi(other)) is None:
            return NotImplemented  # type: ignore[no-any-return]
        return holds((self - z)._sign(), 0)

    def _sign(self) -> int:
        # The value is (u + a√5)/2. Where those terms differ in sign, the norm tells the larger.
        a, u = self._a, self._a + 2 * self._b
        larger = a + u if (u < 0) == (a < 0) else u if self.norm() > 0 else a
        return (larger > 0) - (larger < 0)

    def __floor__(self) -> int:
        a = self._a
        if a == 0:
            return self._b
        # a√5 is irrational, so it lies strictly between two integers.
        root = square_root(5 * multiply(a, a))
        return self._b + (a + (root if a > 0 else -root - 1)) // 2

    def __ceil__(self) -> int:
        return -floor(-self)

    def __trunc__(self) -> int:
        return floor(self) if self._sign() >= 0 else -floor(-self)

    __int__ = __trunc__

    @overload
    def __round__(self, ndigits: None = None) -> int: ...
    @overload
    def __round__(self, ndigits: SupportsIndex) -> int | Fraction: ...
    def __round__(self, ndigits: SupportsIndex | None = None) -> int | Fraction:
        """Return the nearest int; or for positive `ndigits`, the nearest such decimal Fraction.

        >>> round(PHI**10), round(PHI, 3)
        (123, Fraction(809, 500))
        """
        places = 0 if ndigits is None else index(ndigits, "ndigits")
        if places <= -(self._a.bit_length() + self._b.bit_length() + 3):
            return 0
        scale = _ten_to(abs(places))
        # Only an integer can lie half way.
        if places > 0:
            return fraction((floor(2 * scale * self) + 1) // 2, scale)
        if self._a == 0:
            return round(self._b, places)
        return divide(floor(2 * self) + scale, 2 * scale)[0] * scale

    def __bool__(self) -> bool:
        return bool(self._a or self._b)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ZPhi):
            return self._a == other._a and self._b == other._b
        return self._b == other if self._a == 0 else NotImplemented

    def __hash__(self) -> int:
        return hash(self._b) if self._a == 0 else hash((self._a, self._b))

    def __float__(self) -> float:
        """Return the nearest float, however much aφ and b cancel.

        The value is found to a relative error under 2**-124 and rounded once, so the error is
        under 0.5 + 2**-71 units in the last place. As for an int, too large is an OverflowError.

        >>> float(PHI), float(PHI**-100)
        (1.618033988749895, 1.262513338063843e-21)
        """
        try:
            return float(self._b) if self._a == 0 else operator.truediv(*self._close_ratio())
        except OverflowError:
            raise OverflowError("ZPhi too large to convert to float") from None

    def _close_ratio(self) -> tuple[int, int]:
        # The value is (u + a√5)/2, and its conjugate (u - a√5)/2. In one of the two the terms have
        # the same sign, so their top bits give it. If that is the conjugate, divide the norm by it.
        a, u = self._a, self._a + 2 * self._b
        dropped = max(a.bit_length(), u.bit_length())
        top_a, top_u = ((abs(x) << _WORKING_BITS) >> dropped for x in (a, u))
        # The sum is at least 2**127, and the three floors lose less than 1 + √5 + 1 of it.
        numerator = (top_u + isqrt(5 * top_a**2)) << dropped
        denominator = 2 << _WORKING_BITS
        if u < 0:
            numerator = -numerator
        if (u < 0) == (a < 0):
            return numerator, denominator
        return self.norm() * denominator, numerator

    def _sympy_(self) -> object:
        # Without this, SymPy's numbers would round an operand of ours to a float.
        return self._a * sys.modules["sympy"].GoldenRatio + self._b

    def __reduce__(self) -> tuple[type[ZPhi], tuple[int, int]]:
        return ZPhi, (self._a, self._b)

    def __repr__(self) -> str:
        return f"ZPhi({abbreviate(self._a)}, {abbreviate(self._b)})"

    def __str__(self) -> str:
        return self._formula("φ", abbreviate)

    def __format__(self, spec: str) -> str:
        """Format as a float is, but with exactly rounded digits. An empty spec gives the formula.

        >>> f"{PHI:.30f}", f"{-PHI**100:.3e}"
        ('1.618033988749894848204586834366', '-7.921e+20')
        """
        if not spec:
            return str(self)
        size = abs(self)

        def rounded(places: int) -> int:
            if places < 0:
                return divide(int(round(size, places)), _ten_to(-places))[0]
            return round(size * _ten_to(places))

        # A value that is not zero is at least the inverse of its conjugate.
        shift = 0 if size >= 1 else self._a.bit_length() // 3 + self._b.bit_length() // 3 + 2
        exponent = int_digits(floor(size * _ten_to(shift)), 1)[1] - 1 - shift if self else 0
        return format_real(spec, self._sign() < 0, rounded, exponent)

    def _repr_latex_(self) -> str:
        return "$" + self._formula(r"\varphi", _latex_int) + "$"

    def _formula(self, phi: str, show: Callable[[int], str]) -> str:
        a, b = self._a, self._b
        if a == 0:
            return show(b)
        multiple = ("" if a == 1 else "-" if a == -1 else show(a)) + phi
        if b == 0:
            return multiple
        return f"{multiple} {'-' if b < 0 else '+'} {show(abs(b))}"


_Real = ZPhi | SupportsIndex | Fraction | float


def _of_ints(a: int, b: int) -> ZPhi:
    z = object.__new__(ZPhi)
    z._a, z._b = a, b
    return z


def _ten_to(exponent: int) -> int:
    return zphi_power(0, 10, exponent)[1]


def _as_zphi(value: ZPhi | SupportsIndex) -> ZPhi | None:
    if isinstance(value, ZPhi):
        return value
    try:
        return ZPhi(0, value)
    except TypeError:
        return None


def _latex_int(x: int) -> str:
    # A formula does not wrap, so it is shortened much sooner than text is.
    sign, length, leading, trailing = int_digits(x, 10)
    if length <= 40:
        return str(x)
    digits = rf"\underbrace{{{leading}\ldots{trailing}}}_{{\text{{{length:,} digits}}}}"
    return "-" + digits if sign < 0 else digits


PHI = ZPhi(1, 0)

"""Recurrences as people write them: with fractions, with more initial terms, from any index.

The native code takes integers, as many initial terms as coefficients, and runs of terms forwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import gcd
from operator import mul
from typing import Any, SupportsIndex

from fastfib import _core
from fastfib._rationals import (
    Number,
    in_lowest_terms,
    modulus,
    number,
    numbers,
    residue,
    whole_multiples,
)

__all__ = ["fits", "linear_recurrence", "lucas_term", "lucas_uv", "recurrence_terms"]

_Progress = bool | Callable[[float], object] | None
_Two = tuple[int, int]
_LAST = "the last coefficient in coeffs"
_MOST_TERMS = 10**11


def recurrence_terms(
    coeffs: Iterable[SupportsIndex | Fraction],
    initial: Iterable[SupportsIndex | Fraction],
    start: SupportsIndex,
    stop: SupportsIndex,
    *,
    mod: SupportsIndex | None = None,
) -> list[Any]:
    """Return a(start), ..., a(stop - 1), for the recurrence that `linear_recurrence` takes.

    >>> recurrence_terms([1, 1, 1], [0, 0, 1], -3, 9)
    [0, -1, 1, 0, 0, 1, 1, 2, 4, 7, 13, 24]
    >>> recurrence_terms([1, 1], [0, 1], 10**18, 10**18 + 3, mod=1000)
    [875, 501, 376]
    """
    start, stop = _core.index(start, "start"), _core.index(stop, "stop")
    sequence = _Sequence(*_core.written(coeffs, initial), mod)
    if stop - start > _MOST_TERMS:
        raise OverflowError("stop - start must be at most 10**11")
    terms = []
    if start < min(stop, 0):
        order = len(sequence.coeffs)
        terms = sequence.backwards(_LAST).run(order - min(stop, 0), order - start)[::-1]
    return terms + sequence.run(max(start, 0), stop) if terms else sequence.run(start, stop)


def linear_recurrence(
    coeffs: list[object], initial: list[object], n: int, mod: object, progress: _Progress
) -> Number:
    return _Sequence(coeffs, initial, mod).term(n, _LAST, progress)


def lucas_term(p: object, q: object, n: object, mod: object, is_v: bool) -> Number:
    """U(n) or V(n), where p or q is no integer."""
    terms, denominators = _unreduced_uv(p, q, _core.index(n, "n"), mod)
    return in_lowest_terms(terms[is_v], denominators[is_v]) if denominators else terms[is_v]


def lucas_uv(p: object, q: object, n: int, mod: object) -> tuple[Number, Number]:
    """Where p or q is no integer, or n is negative."""
    terms, denominators = _unreduced_uv(p, q, n, mod)
    u, v = map(in_lowest_terms, terms, denominators) if denominators else terms
    return u, v


def _unreduced_uv(p: object, q: object, n: int, mod: object) -> tuple[_Two, _Two | None]:
    """The numerators of U(n) and V(n), and their denominators if they are to be Fractions."""
    p, q, mod = number(p, "p"), number(q, "q"), modulus(mod)
    if mod is not None:
        p, q = residue(p, mod, "p"), residue(q, mod, "q")
    is_rational = not (isinstance(p, int) and isinstance(q, int))
    factor: Number = 1
    if n < 0:
        # The roots are then the inverses, and U(n) is -1/q times their U(-n).
        p, factor = _Sequence([p, -q], [0, 1], mod).backwards("q").coeffs
        q, n = -factor, -n
    (p, p_below), (q, q_below) = p.as_integer_ratio(), q.as_integer_ratio()
    scale = p_below * q_below // gcd(q_below, p_below * p_below)
    u, v = _core.lucas_uv(p * scale // p_below, q * scale * scale // q_below, n, mod=mod)
    u *= factor.numerator * scale
    if not is_rational:
        return (u % mod if mod else u, v), None
    power = _power(scale, n)
    return (u, v), (power * factor.denominator, power)


def fits(coeffs: list[Any], terms: list[Any], mod: int | None = None, *, weight: int = 1) -> bool:
    """Whether every term, times `weight`, follows from those before it."""
    order, oldest_first = len(coeffs), coeffs[::-1]
    misses = (
        weight * terms[i] - sum(map(mul, oldest_first, terms[i - order : i]))
        for i in range(order, len(terms))
    )
    return not any(miss % mod if mod else miss for miss in misses)


class _Sequence:
    """Its numbers are all Fractions if it `is_rational`, and otherwise all ints."""

    def __init__(self, coeffs: list[Any], initial: list[Any], mod: object) -> None:
        coeffs, initial = numbers(coeffs, "coeffs"), numbers(initial, "initial")
        self.mod = modulus(mod)
        self.is_rational = Fraction in {*map(type, coeffs), *map(type, initial)}
        if self.is_rational and self.mod is not None:
            coeffs = [residue(x, self.mod, "coeffs") for x in coeffs]
            initial = [residue(x, self.mod, "initial") for x in initial]
            self.is_rational = False
        elif self.is_rational:
            coeffs, initial = [*map(Fraction, coeffs)], [*map(Fraction, initial)]
        self.coeffs, self.initial = coeffs, initial
        # The rule starts from the last of the initial terms.
        self.extra = len(initial) - len(coeffs)

    def term(self, n: int, last: str, progress: _Progress) -> Number:
        if n < 0:
            return self.backwards(last).term(len(self.coeffs) - 1 - n, last, progress)
        if n < self.extra:
            return _Sequence([0], [self._given(n)], self.mod).term(0, last, progress)
        coeffs, scale = self.integer_coeffs()
        initial, denominator = self._integer_initial(scale)
        n -= self.extra
        term = _core.linear_recurrence(coeffs, initial, n, mod=self.mod, progress=progress)
        if not self.is_rational:
            return term
        return in_lowest_terms(term, denominator * _power(scale, n) if term else 1)

    def run(self, start: int, stop: int) -> list[Any]:
        """From a start that is not negative, unless there are no terms."""
        given = [self._given(n) for n in range(start, min(stop, self.extra))]
        start, stop = max(start, self.extra) - self.extra, stop - self.extra
        if start >= stop:
            return given
        coeffs, scale = self.integer_coeffs()
        initial, denominator = self._integer_initial(scale)
        terms: list[Any] = _core.run_of_terms(coeffs, initial, start, stop - start, self.mod)
        if self.is_rational:
            denominator *= _power(scale, start)
            _core.require_memory(len(terms) ** 2 * (scale.bit_length() - 1) // 64)
            for i, term in enumerate(terms):
                terms[i], denominator = in_lowest_terms(term, denominator), denominator * scale
        return given + terms if given else terms

    def backwards(self, name: str) -> _Sequence:
        """The sequence b(m) = a(k - 1 - m), where k is the order. `name` names its divisor."""
        *others, last = self.coeffs
        if not fits(self.coeffs, self.initial, self.mod):
            raise ValueError("a negative n needs every term in initial to follow the rule")
        if self.is_rational and last != 0:
            inverse = 1 / last
        elif self.is_rational:
            raise ValueError(f"a negative n needs {name} not to be zero: a step back divides by it")
        elif gcd(last, self.mod or 0) == 1:
            inverse = pow(last, -1, self.mod) if self.mod else last
        else:
            raise _core.no_way_back(name, self.mod is not None)
        coeffs = [*(-c * inverse for c in reversed(others)), inverse]
        return _Sequence(coeffs, self.initial[: len(coeffs)][::-1], self.mod)

    def integer_coeffs(self) -> tuple[list[int], int]:
        """Those of the sequence a(n) sⁿ, and that scale s."""
        if not self.is_rational:
            return self.coeffs, 1
        scale = 1
        for i, c in enumerate(self.coeffs, 1):
            scale *= c.denominator // gcd(c.denominator, pow(scale, i, c.denominator))
        _core.require_memory(len(self.coeffs) ** 2 * (scale.bit_length() - 1) // 4)
        return [int(c * scale**i) for i, c in enumerate(self.coeffs, 1)], scale

    def _integer_initial(self, scale: int) -> tuple[list[int], int]:
        """The terms that the rule starts from, each times d sⁿ, and that d."""
        initial = self.initial[self.extra :]
        if not self.is_rational:
            return initial, 1
        return whole_multiples([term * scale**n for n, term in enumerate(initial)])

    def _given(self, n: int) -> Any:
        return self.initial[n] % self.mod if self.mod else self.initial[n]


def _power(base: int, exponent: int) -> int:
    """Unlike `**`, this is fast, stops for Ctrl-C, and refuses what cannot fit."""
    return _core.linear_recurrence([base], [1], exponent)

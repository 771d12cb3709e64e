"""The shortest linear recurrence that fits some terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count
from math import isqrt
from typing import Any, SupportsIndex

from fastfib import _core
from fastfib._rationals import modulus, numbers, residue, whole_multiples
from fastfib._recurrences import fits

__all__ = ["find_recurrence"]

_FIRST_PRIME = (1 << 61) - 1


def find_recurrence(
    terms: Iterable[SupportsIndex | Fraction], *, mod: SupportsIndex | None = None
) -> list[Any]:
    """Return the shortest `coeffs` with which `linear_recurrence` gives `terms`.

    The coefficients are rational, and ints where they are whole; with `mod`, which should be a
    prime, they are residues. Order k takes 2k terms to determine: fewer are a ValueError.

    >>> find_recurrence([0, 1, 1, 2, 3, 5, 8])
    [1, 1]
    >>> find_recurrence([n * n for n in range(8)])
    [3, -3, 1]
    >>> find_recurrence([8, 4, 2, 1]), find_recurrence([8, 4, 2, 1], mod=7)
    ([Fraction(1, 2)], [4])
    """
    given, mod = numbers(_core.listed(terms, "terms"), "terms"), modulus(mod)
    if mod is None:
        return _over_the_rationals(whole_multiples(given)[0])
    residues = [x if type(x) is int else residue(x, mod, "terms") for x in given]
    coeffs = _core.shortest_coeffs(residues, mod)
    if coeffs is None:
        raise ValueError("mod is composite, and these terms need a division by one of its factors")
    _require_enough(given, len(coeffs))
    return coeffs


def _over_the_rationals(terms: list[int]) -> list[Any]:
    """Join the answers modulo more and more primes, until their fractions fit every term.

    Those are then the shortest: a shorter recurrence would also be one modulo each prime. A prime
    that divides a certain determinant gives another order, so each order is joined apart.
    """
    joined: dict[int, tuple[list[int], int, int]] = {}
    for prime in _primes(hash(tuple(terms))):
        coeffs = _core.shortest_coeffs(terms, prime) or []
        order = len(coeffs)
        known, product, primes = joined.get(order, ([0] * order, 1, 0))
        step = pow(product, -1, prime)
        known = [x + (c - x) * step % prime * product for x, c in zip(known, coeffs, strict=True)]
        known, product, primes = joined[order] = known, product * prime, primes + 1
        if primes == 2 or not terms:
            _require_enough(terms, order)
        if 2 * order <= len(terms) and primes.bit_count() == 1:
            guess = _fractions(known, product)
            if guess is not None and _fits(guess, terms):
                return guess
    raise AssertionError("the primes never end")


def _require_enough(terms: list[Any], order: int) -> None:
    if len(terms) < max(2 * order, 1):
        raise ValueError(
            f"terms has too few elements to determine a recurrence: {len(terms)}, "
            f"where at least {max(2 * order, 1)} are needed"
        )


def _primes(seed: int) -> Iterator[int]:
    """After the first, they depend on the seed, so that no terms are bad for them all."""
    yield _FIRST_PRIME
    for odd in count((1 << 62) + seed % (1 << 61) | 1, 2):
        if _core.is_probable_prime(odd.to_bytes(8, "little")):
            yield odd


def _fractions(residues: list[int], mod: int) -> list[Any] | None:
    """The fractions of small terms that have these residues, by Euclid's algorithm, if all do."""
    bound, common, found = isqrt(mod // 2), 1, []
    for x in residues:
        # The denominators so far are likely to serve again.
        larger, numerator, before, denominator = mod, x * common % mod, 0, 1
        while numerator > bound:
            quotient, rest = divmod(larger, numerator)
            larger, numerator = numerator, rest
            before, denominator = denominator, before - quotient * denominator
        numerator, common = numerator if denominator > 0 else -numerator, common * abs(denominator)
        if common > bound:
            return None
        found.append(Fraction(numerator, common) if numerator % common else numerator // common)
    return found


def _fits(coeffs: list[Any], terms: list[int]) -> bool:
    whole, common = whole_multiples(coeffs)
    return fits(whole, terms, weight=common)

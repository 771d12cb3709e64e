"""Prime factors, where they can be found in about a second."""

from __future__ import annotations

from collections import Counter
from functools import cache
from math import isqrt

from fastfib import _core

__all__ = ["TooHard", "factorize"]

_WORD = 1 << 64
_TRIAL_LIMIT = 1 << 16
_MOST_BITS = 4096
# Pollard's rho finds a prime p in about √p steps. A step costs about (1 + bits / _RHO_BITS)² µs.
_RHO_MICROSECONDS = 750_000
_RHO_BITS = 800


class TooHard(Exception):
    """What is left has this many bits."""


def factorize(n: int) -> dict[int, int]:
    """The exponent of each prime in a positive n. A prime beyond a word is a probable one."""
    if n < _WORD:
        return dict(_core.word_factors(n))
    factors: Counter[int] = Counter()
    for prime in _small_primes():
        if n % prime == 0:
            n, factors[prime] = _divide_out(n, prime)
            if n < _WORD:
                break
    _add_factors(n, 1, factors)
    return factors


def _add_factors(n: int, exponent: int, factors: Counter[int]) -> None:
    if n < _WORD:
        factors.update({prime: exponent * times for prime, times in _core.word_factors(n)})
        return
    bits = n.bit_length()
    if bits > _MOST_BITS:
        raise TooHard(bits)
    packed = n.to_bytes(bits // 8 + 1, "little")
    if _core.is_probable_prime(packed):
        factors[n] += exponent
        return
    for degree in _small_primes():
        if 16 * degree > bits:
            break
        if (root := _root(n, degree)) ** degree == n:
            _add_factors(root, exponent * degree, factors)
            return
    steps = int(_RHO_MICROSECONDS / (1 + bits / _RHO_BITS) ** 2)
    found = _core.find_divisor(packed, 1, steps) or _core.find_divisor(packed, 3, steps // 4)
    if found is None:
        raise TooHard(bits)
    divisor = int.from_bytes(found, "little")
    rest, times = _divide_out(n, divisor)
    _add_factors(divisor, exponent * times, factors)
    _add_factors(rest, exponent, factors)


def _divide_out(n: int, divisor: int) -> tuple[int, int]:
    """What is left of n, and how many times `divisor` went into it."""
    quotient, rest = _core.divide(n, divisor)
    if rest:
        return n, 0
    left, pairs = _divide_out(quotient, _core.multiply(divisor, divisor))
    quotient, rest = _core.divide(left, divisor)
    return (left, 2 * pairs + 1) if rest else (quotient, 2 * pairs + 2)


def _root(n: int, degree: int) -> int:
    """Rounded down, by Newton's method from above."""
    root = 1 << -(-n.bit_length() // degree)
    while (better := ((degree - 1) * root + n // root ** (degree - 1)) // degree) < root:
        root = better
    return root


@cache
def _small_primes() -> list[int]:
    is_prime = bytearray([0, 0]) + bytes([1]) * (_TRIAL_LIMIT - 2)
    for k in range(2, isqrt(_TRIAL_LIMIT)):
        is_prime[k * k :: k] = bytes(len(range(k * k, _TRIAL_LIMIT, k)))
    return [k for k, flag in enumerate(is_prime) if flag]

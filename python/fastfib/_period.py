"""The period of the Fibonacci numbers modulo m."""

from math import lcm
from typing import SupportsIndex

from fastfib._core import fib2, index
from fastfib._factors import TooHard, factorize

__all__ = ["pisano_period"]

_MOST_BITS = 1_000_000


def pisano_period(m: SupportsIndex) -> int:
    """Return the least k > 0 with F(n + k) % m == F(n) % m for every n.

    Every m below 2**64 works. A larger one must be easy to factor, as must p - 1 or p + 1 for each
    prime p in it; otherwise this raises OverflowError.

    >>> [pisano_period(m) for m in range(1, 13)]
    [1, 3, 8, 6, 20, 24, 16, 12, 24, 60, 10, 24]
    >>> pisano_period(10**100) == 15 * 10**99
    True
    """
    modulus = index(m, "m")
    if modulus < 1:
        raise ValueError("m must be positive")
    if modulus.bit_length() > _MOST_BITS:
        raise OverflowError(f"m must have at most {_MOST_BITS:,} bits")
    try:
        return lcm(*(_of_prime_power(p, k) for p, k in factorize(modulus).items()))
    except TooHard as left:
        raise OverflowError(
            f"the period of m needs the factors of a number of {left} bits, which were not found; "
            "beyond 2**64, all primes but the largest must be below about 2**36, "
            "or less in a long number"
        ) from None


def _of_prime_power(prime: int, exponent: int) -> int:
    period = _of_prime(prime)
    # Wall: the period stays the same up to some power of the prime, and then grows with each.
    same = 1
    while same < exponent and _is_period(period, prime ** (same + 1)):
        same += 1
    return period * int(prime ** (exponent - same))


def _of_prime(prime: int) -> int:
    if prime in (2, 5):
        return 3 if prime == 2 else 20
    # It divides p - 1 where 5 is a square modulo p, and 2(p + 1) where it is not.
    neighbour = prime - 1 if prime % 5 in (1, 4) else prime + 1
    period = neighbour if neighbour < prime else 2 * neighbour
    for factor in factorize(neighbour):
        while period % factor == 0 and _is_period(period // factor, prime):
            period //= factor
    return period


def _is_period(k: int, modulus: int) -> bool:
    return fib2(k, mod=modulus) == (0, 1)

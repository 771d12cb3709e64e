"""How the time of each known contender grows, as the decimal logarithm of a multiple of it."""

from collections.abc import Callable
from math import log10

__all__ = ["GROWTH", "REFERENCES", "Growth"]

Growth = Callable[[int], float]


def _by_transforms(n: int) -> float:
    return log10(n * log10(n + 10))


def _by_karatsuba(n: int) -> float:
    return 1.585 * log10(n)


def _by_additions(overhead: int) -> Growth:
    """Each step costs what an addition at index `overhead` does, beside its own addition."""
    return lambda n: log10(n * (n + 2 * overhead))


# Each is slower than the one before it.
REFERENCES: dict[str, Growth] = {
    "doubling_fib": _by_karatsuba,
    "matrix_fib": _by_karatsuba,
    "iterative_fib": _by_additions(1000),
    "tail_fib": _by_additions(6000),
    "naive_fib": lambda n: n * log10((1 + 5**0.5) / 2),
}
GROWTH = dict.fromkeys(["fastfib", "gmpy2", "python-flint"], _by_transforms) | REFERENCES

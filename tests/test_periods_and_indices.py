"""pisano_period, is_fib and fib_index."""

import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

import oracles
from fastfib import fib_index, is_fib, pisano_period

CHECKSUM_PRIME = 2**59 - 18681


def walked_period(m):
    a, b, steps = 1 % m, 1 % m, 1
    while (a, b) != (0, 1 % m):
        a, b, steps = b, (a + b) % m, steps + 1
    return steps


def test_small_periods_by_walking():
    for m in [*range(1, 700), 28657, 3628800]:
        assert pisano_period(m) == walked_period(m), m


@given(st.integers(1, 2**64))
@example(2**33)
@example(4294967291 * 4294967279)
@example(2**64 - 59)
@example(10**100)
@example(2**127 - 1)
@example((2**61 - 1) ** 3 * 65537 * 1_000_000_007)
def test_it_is_a_period_and_no_divisor_of_it_is(m):
    def is_period(k):
        return (oracles.fib_mod(k, m), oracles.fib_mod(k + 1, m)) == (0, 1 % m)

    period = pisano_period(m)
    assert is_period(period)
    assert not any(is_period(period // int(prime)) for prime in sympy.primefactors(period))


def test_a_modulus_out_of_reach():
    for m in [0, -5]:
        with pytest.raises(ValueError, match="m must be positive"):
            pisano_period(m)
    for m in [(2**127 - 1) * (2**89 - 1), 3**5000 + 2, 1 << 10**7]:
        with pytest.raises(OverflowError, match="bits"):
            pisano_period(m)


def test_every_small_number():
    nearest = {oracles.fib(n): n for n in sorted(range(-25, 26), key=lambda n: (-abs(n), n))}
    for x in range(-11_000, 11_000):
        assert is_fib(x) is (x in nearest)
    assert {x: fib_index(x) for x in nearest} == nearest


@pytest.mark.parametrize("indices", [range(7, 1600), range(10**6, 10**6 + 6)], ids=str)
def test_terms_and_their_neighbours(indices):
    for n in indices:
        x = oracles.fib(n)
        assert fib_index(x) == n and is_fib(-x) is (n % 2 == 0)
        assert n % 2 or fib_index(-x) == -n
        assert not is_fib(x + 1) and not is_fib(x - 1)


def test_the_right_checksum_is_not_enough():
    with pytest.raises(ValueError, match="x is not a Fibonacci number"):
        fib_index(oracles.fib(10**5) + CHECKSUM_PRIME)

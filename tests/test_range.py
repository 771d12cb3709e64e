"""fib_range."""

from itertools import islice
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracles
from fastfib import MAX_INDEX, _core, fib_range
from strategies import moduli, wide_integers

bounds = st.integers(-200, 200)
steps = st.sampled_from([1, -1]) | st.integers(-60, 60).filter(bool)


@given(bounds, bounds, steps, st.none() | moduli)
def test_indices_are_those_of_range(start, stop, step, mod):
    exact = [oracles.fib(n) for n in range(start, stop, step)]
    assert list(fib_range(start, stop, step, mod=mod)) == [x % mod if mod else x for x in exact]


def test_one_argument_is_the_stop():
    assert list(fib_range(7)) == [0, 1, 1, 2, 3, 5, 8]
    assert list(fib_range(7, step=3)) == [0, 2, 8]
    assert list(fib_range(0)) == list(fib_range(-3)) == []


@given(wide_integers, steps | wide_integers.filter(bool), moduli)
def test_a_range_longer_than_any_list(start, step, mod):
    terms = fib_range(start, start + step * 10**30, step, mod=mod)
    assert list(islice(terms, 5)) == [oracles.fib_mod(start + i * step, mod) for i in range(5)]


def test_large_terms_and_steps():
    arguments = -(10**6), 10**6, 333_333
    assert list(fib_range(*arguments)) == [oracles.fib(n) for n in range(*arguments)]


def test_only_the_terms_asked_for_are_computed():
    assert list(islice(fib_range(10**100), 4)) == [0, 1, 1, 2]
    assert list(fib_range(10, 11, 10**100)) == [55]
    assert list(fib_range(10**100, 0)) == []
    assert iter(terms := fib_range(MAX_INDEX, 0, -1)) is terms


@pytest.mark.parametrize(("step", "calls"), [(1, 1), (-1, 1), (7, 3)])
def test_the_jumps_do_not_grow_with_the_range(step, calls):
    with mock.patch("fastfib._terms._core", wraps=_core, MAX_INDEX=MAX_INDEX) as core:
        assert len(list(fib_range(50, 50 + 100 * step, step))) == 100
    assert core.fib.call_count + core.fib2.call_count + core.lucas.call_count == calls


def test_a_term_beyond_the_limit_is_refused_when_reached():
    terms = fib_range(10, 10**30, 10**20)
    assert next(terms) == 55
    with pytest.raises(OverflowError, match="MAX_INDEX"):
        next(terms)


@pytest.mark.parametrize(
    ("arguments", "mod", "error", "message"),
    [
        ((1.5,), None, TypeError, "stop"),
        ((0, 5, 0), None, ValueError, "step"),
        ((0,), 0, ValueError, "mod"),
        ((-MAX_INDEX - 1, 0), None, OverflowError, "start.*MAX_INDEX"),
    ],
)
def test_bad_arguments_are_refused_before_the_first_term(arguments, mod, error, message):
    with pytest.raises(error, match=message):
        fib_range(*arguments, mod=mod)

"""The rest of the family: pairs, residues, Lucas sequences and linear recurrences."""

import random
from collections.abc import Iterator
from typing import Any

import flint
import gmpy2
import numpy as np
from measure import race
from report import row, table

import fastfib
from fastfib.bench._format import format_index, format_seconds
from fastfib.bench._timing import Call

WORD_MODULUS = 10**9 + 7
LOOP_SAMPLE = 20  # the peer's loop runs over one index in this many

Case = tuple[str, str, list[float]]  # call, peer, their two times


def against_peers(largest: int) -> None:
    table(
        "The family",
        f"The loop that `fib_array` races is timed on one index in {LOOP_SAMPLE}, and scaled.",
        *("call", "peer", "fastfib", "peer's time", "ratio"),
    )
    for cases in (_exact, _residues, _recurrences):
        for name, peer, (a, b) in cases(largest):
            row(name, peer, format_seconds(a), format_seconds(b), f"{b / a:.2f}")


def _exact(largest: int) -> Iterator[Case]:
    for n in (n for n in (10**6, 10**8) if n <= largest):
        times = race(Call(fastfib.lucas, n), Call(gmpy2.lucas, n, then=int))
        yield f"`lucas({format_index(n)})`", "gmpy2, to int", times
        peer = Call(gmpy2.fib2, n, then=lambda pair: tuple(map(int, pair)))
        yield f"`fib2({format_index(n)})`", "gmpy2, to int", race(Call(fastfib.fib2, n), peer)
    times = race(Call(fastfib.lucas_u, 2, -1, 10**6), Call(gmpy2.lucasu, 2, -1, 10**6))
    yield "`lucas_u(2, -1, 10^6)`", "`gmpy2.lucasu`", times


def _residues(largest: int) -> Iterator[Case]:
    generator = random.Random(0)
    big_n, big_modulus = (generator.getrandbits(2048) | 1 << 2047 for _ in range(2))
    for name, n, mod in (
        ("`fib(10^18, mod=10^9+7)`", 10**18, WORD_MODULUS),
        ("`fib`, 2048-bit index and odd modulus", big_n, big_modulus | 1),
        ("`fib`, 2048-bit index and even modulus", big_n, big_modulus & ~1),
    ):
        times = race(Call(fastfib.fib, n, mod=mod), Call(gmpy2.lucasu_mod, 1, -1, n, mod))
        yield name, "`gmpy2.lucasu_mod`", times

    indices = np.random.default_rng(0).integers(2**59, 2**60, min(10**6, largest // 10))
    for label, mod in (("10^9+7", WORD_MODULUS), ("2^61-1", 2**61 - 1), ("10^9", 10**9)):
        ours, loop = race(
            Call(fastfib.fib_array, indices, mod=mod),
            Call(_lucasu_loop, indices[::LOOP_SAMPLE].tolist(), mod),
            agree=lambda array, sample: array[::LOOP_SAMPLE].tolist() == sample,
        )
        name = f"`fib_array`, {format_index(len(indices))} 60-bit indices, mod {label}"
        yield name, "a loop over `gmpy2.lucasu_mod`", [ours, loop * LOOP_SAMPLE]


def _lucasu_loop(indices: list[int], mod: int) -> list[Any]:
    lucasu_mod = gmpy2.lucasu_mod
    return [lucasu_mod(1, -1, n, mod) for n in indices]


def _recurrences(largest: int) -> Iterator[Case]:
    n = min(10**7, largest)
    times = race(Call(fastfib.linear_recurrence, [1, 1, 1], [0, 0, 1], n), Call(_tribonacci, n))
    yield f"tribonacci at {format_index(n)}", "the same powering on `gmpy2.mpz`", times

    order, mod, n = 10_000, 998244353, 10**18
    generator = random.Random(0)
    coeffs, initial = ([generator.randrange(1, mod) for _ in range(order)] for _ in range(2))
    characteristic = flint.nmod_poly([-c % mod for c in reversed(coeffs)] + [1], mod)

    def agree(term: int, remainder: Any) -> bool:
        return term == sum(int(remainder[i]) * a for i, a in enumerate(initial)) % mod

    times = race(
        Call(fastfib.linear_recurrence, coeffs, initial, n, mod=mod),
        Call(flint.nmod_poly([0, 1], mod).pow_mod, n, characteristic),
        agree=agree,
    )
    yield f"order {order:,}, n = 10^18, mod {mod}", "`nmod_poly.pow_mod`", times


def _tribonacci(n: int) -> int:
    """T(n) from 0, 0, 1: the a in x^n = a x² + b x + c, where x³ = x² + x + 1."""
    a, b, c = gmpy2.mpz(0), gmpy2.mpz(0), gmpy2.mpz(1)
    for bit in f"{n:b}":
        x4, x3 = a * a, 2 * (a * b)
        x3 += x4
        a, b, c = b * b + 2 * (a * c) + x4 + x3, 2 * (b * c) + x4 + x3, c * c + x3
        if bit == "1":
            a, b, c = a + b, a + c, a
    return int(a)

"""The main table: fib(n) against its peers."""

import flint
import gmpy2
from measure import for_backend, gmpy2_fib, mean_fib_ratio, race
from report import at_least, row, table

import fastfib
from fastfib.bench._format import format_index, format_seconds
from fastfib.bench._timing import Call
from fastfib.reference import doubling_fib

SIZES = [10**k for k in range(1, 10)]
TARGETS = for_backend(
    avx512=dict(zip(SIZES, [1.5, 1.5, 1.5, 1.2, 1.6, 4, 6, 8, 8], strict=True)),
    avx2=dict(zip(SIZES, [1.5, 1.5, 1.5, 1.2, 1.2, 3, 4.5, 6, 6], strict=True)),
)
RANDOM_INDICES = {10**8: 8, 10**9: 4}  # and 16 for the rest
PURE_PYTHON_UP_TO = 10**7


def against_peers(largest: int) -> None:
    table(
        "fib(n)",
        "Ratios are against `int(gmpy2.fib(n))`: at n itself, and as a geometric mean over "
        "random indices from 0.7 n to 1.4 n.",
        *("n", "fastfib", "int(gmpy2)", "ratio", "ratio, random", "target"),
        *("bare gmpy2", "python-flint", "pure Python"),
    )
    for n in (n for n in SIZES if n <= largest):
        others = [Call(gmpy2.fib, n), Call(flint.fmpz.fib_ui, n, then=int)]
        if n <= PURE_PYTHON_UP_TO:
            others.append(Call(doubling_fib, n))
        ours, peer, *rest = race(Call(fastfib.fib, n), gmpy2_fib(n), *others)
        mean = mean_fib_ratio(n, RANDOM_INDICES.get(n, 16))
        row(
            *(format_index(n), format_seconds(ours), format_seconds(peer)),
            *(f"{peer / ours:.2f}", f"{mean:.2f}", at_least(TARGETS.get(n), peer / ours, mean)),
            *[*map(format_seconds, rest), ""][:3],
        )

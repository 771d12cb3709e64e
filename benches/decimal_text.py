"""Decimal digits: all of them, and just the ends."""

import random

import gmpy2
from measure import race
from report import at_least, at_most, row, table

import fastfib
from fastfib._display import abbreviate
from fastfib.bench._format import format_index, format_seconds
from fastfib.bench._timing import Call, best_times

FIB_STR_TARGETS = {10**3: None, 10**4: None, 10**5: None, 10**6: 8, 10**7: 12, 10**8: 20}
ABOUT_LEVEL = 0.9
TO_STR_TARGETS = {
    **dict.fromkeys([100, 10**3, 10**4, 10**5, 10**6], ABOUT_LEVEL),
    **dict.fromkeys([2 * 10**6, 10**7], 2),
}


def all_digits(largest: int) -> None:
    table(
        "Decimal text",
        "Against `gmpy2.fib(n).digits()` and `gmpy2.mpz(x).digits()`.",
        *("call", "fastfib", "gmpy2", "ratio", "target"),
    )
    for n, target in FIB_STR_TARGETS.items():
        if n <= largest:
            peer = Call(gmpy2.fib, n, then=gmpy2.mpz.digits)
            _compare(f"`fib_str({format_index(n)})`", Call(fastfib.fib_str, n), peer, target)
    for digits, ratio in TO_STR_TARGETS.items():
        if digits <= largest // 10:
            low = int(gmpy2.mpz(10) ** (digits - 1))
            x = random.Random(digits).randrange(low, 10 * low)
            peer = Call(gmpy2.mpz, x, then=gmpy2.mpz.digits)
            name = f"`to_str`, {format_index(digits)} digits"
            _compare(name, Call(fastfib.to_str, x), peer, ratio)


def _compare(name: str, ours: Call, peer: Call, target: float | None) -> None:
    a, b = race(ours, peer)
    row(name, format_seconds(a), format_seconds(b), f"{b / a:.2f}", at_least(target, b / a))


def few_digits(largest: int) -> None:
    table("First and last digits", "Best of several calls.", "call", "time", "target")
    n = min(10**8, largest)
    digits = n // 5
    power_of_ten = int(gmpy2.mpz(10) ** digits)
    for name, call, target_ms in (
        (f"showing F({format_index(n)})", Call(abbreviate, fastfib.fib(n)), 50),
        # The hardest case: only the whole number decides its leading digits.
        (f"showing 10^{digits:,} - 1", Call(abbreviate, power_of_ten - 1), None),
        ("`fib_digits(10**18)`", Call(fastfib.fib_digits, 10**18), 1),
        ("`fib_digits(10**1000)`", Call(fastfib.fib_digits, 10**1000), None),
        ("`fib_digits(10**1000, 10_000)`", Call(fastfib.fib_digits, 10**1000, 10_000), None),
    ):
        [seconds] = best_times([call], rounds=3)
        row(name, format_seconds(seconds), at_most(target_ms, 1e3 * seconds, " ms"))

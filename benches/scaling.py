"""How the time of fib(n) changes with the thread count, and with a small step in n."""

import math
from itertools import pairwise

from measure import for_backend, gmpy2_fib, rounds_for
from report import at_least, at_most, row, table

import fastfib
from fastfib.bench._format import format_index, format_seconds
from fastfib.bench._timing import Call, best_times

THREAD_SIZES = [m * 10**k for k in range(4, 8) for m in (1, 2, 5)] + [10**8, 10**9]
ONE_THREAD_TARGETS = for_backend(avx512={10**6: 3, 10**8: 4}, avx2={10**6: 2.5, 10**8: 3.2})
SPEED_UP_TARGETS = for_backend(avx512={10**8: 1.7}, avx2={10**8: 1.7})
PEER_UP_TO = 10**8

CLIFF_STEP = 1.02
CLIFF_TARGET_PERCENT = 25
NEIGHBOURS = 8  # timed in turns: few enough that the machine's mood is the same for all


def threads(largest: int) -> None:
    table(
        "Threads",
        "The ratio is one thread against `int(gmpy2.fib(n))`. The speed-up is two threads against "
        "one, judged to one decimal. The serial share is what Amdahl's law makes of it.",
        *("n", "1 thread", "ratio", "target", "2 threads", "speed-up", "target", "serial share"),
    )
    for n in (n for n in THREAD_SIZES if n <= largest):
        one, two, peer = _one_two_and_peer(n)
        speed_up = one / two
        target = SPEED_UP_TARGETS.get(n)
        row(
            *(format_index(n), format_seconds(one), f"{peer / one:.2f}" if n <= PEER_UP_TO else ""),
            *(at_least(ONE_THREAD_TARGETS.get(n), peer / one), format_seconds(two)),
            f"{speed_up:.2f}",
            at_least(target, speed_up) if target else at_least(1, round(speed_up, 1)),
            f"{max(2 / speed_up - 1, 0):.0%}" if n >= 10**7 else "",
        )


def _one_two_and_peer(n: int) -> list[float]:
    ours = Call(fastfib.fib, n)
    turns = [(1, ours), (2, ours)] + ([(1, gmpy2_fib(n))] if n <= PEER_UP_TO else [])
    best = [math.inf] * 3
    default = fastfib.get_num_threads()
    for _ in range(rounds_for(ours.seconds(1))):
        for i, (count, call) in enumerate(turns):
            fastfib.set_num_threads(count)
            best[i] = min(best[i], *best_times([call], rounds=1))
    fastfib.set_num_threads(default)
    return best


def cliffs(largest: int) -> None:
    table(
        "Cliffs",
        "The most that an index 2% larger costs, over every such step in the range.",
        *("range", "steps", "steepest from n", "extra time", "target"),
    )
    for low in (low for low in (10**5, 10**6, 10**7) if 10 * low <= largest):
        steps = math.ceil(math.log(10, CLIFF_STEP))
        indices = [round(low * CLIFF_STEP**i) for i in range(steps + 1)]
        rises: dict[tuple[int, int], float] = {}
        for start in range(0, steps, NEIGHBOURS):
            rises |= _rises(indices[start : start + NEIGHBOURS + 1], rounds=4)
        # Noise makes false cliffs, so keep retiming until the steepest is a retimed one.
        retimed: set[tuple[int, int]] = set()
        while (steepest := max(rises, key=rises.__getitem__)) not in retimed:
            rises |= _rises(list(steepest), rounds=15)
            retimed.add(steepest)
        percent = 100 * rises[steepest]
        row(
            *(f"{format_index(low)} to {format_index(10 * low)}", str(steps), f"{steepest[0]:,}"),
            *(f"{percent:.0f}%", at_most(CLIFF_TARGET_PERCENT, percent, "%")),
        )


def _rises(indices: list[int], rounds: int) -> dict[tuple[int, int], float]:
    times = best_times([Call(fastfib.fib, n) for n in indices], rounds=rounds)
    return dict(zip(pairwise(indices), (b / a - 1 for a, b in pairwise(times)), strict=True))

"""The race itself: every contender at every index, with the answers checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import SupportsIndex

import fastfib
from fastfib._core import index
from fastfib.bench._comparison import Comparison, Row
from fastfib.bench._contenders import Contender, line_up
from fastfib.bench._format import format_index
from fastfib.bench._progress import Progress, reporting
from fastfib.bench._runner import Dropped, Runner
from fastfib.bench._timing import best_times

__all__ = ["DEFAULT_BUDGET", "compare"]

DEFAULT_BUDGET = 2.0
_DEFAULT_INDICES = (10, 30, 10**3, 10**4, 10**5, 10**6, 10**7)
_ROUNDS = 5
_BATCH_SECONDS = 0.002
# The most of its remaining budget that a contender spends on repeats at one index.
_REPEAT_SHARE = 0.3


def compare(
    indices: Iterable[SupportsIndex] | None = None,
    *,
    extra: Mapping[str, Callable[[int], object]] | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress = True,
) -> Comparison:
    """Time fastfib against pure Python, and gmpy2, python-flint and SymPy if installed.

    `indices` defaults to seven from 10 to 10**7. `extra` adds your own functions of n,
    by name; they are also called at smaller indices, to forecast their cost. Each
    contender has `budget` seconds for the whole race, and is dropped before a call
    that would overrun them. `progress` is as for `fib`. A wrong answer is a ValueError.

    >>> race = compare([10, 20], progress=False)
    >>> [row["n"] for row in race.rows if row["contender"] == "fastfib"]
    [10, 20]
    """
    course = _checked_indices(_DEFAULT_INDICES if indices is None else indices)
    _check_budget(budget)
    if not isinstance(extra, Mapping | None):
        raise TypeError("extra must map names to functions of n, as in {'mine': fib}")
    contenders = line_up(extra or {})
    runners = {name: Runner(each, budget) for name, each in contenders.items()}
    batch_seconds = min(_BATCH_SECONDS, budget / (10 * _ROUNDS * len(course)))
    rows: list[Row] = []
    dropped: dict[str, str] = {}

    with reporting(progress) as report:
        for done, n in enumerate(course):
            times = {}
            for position, (name, runner) in enumerate(list(runners.items())):
                report((done + position / len(contenders)) / len(course))
                try:
                    answer, times[name] = runner.reach(n)
                except Dropped as reason:
                    dropped[name] = f"{reason} at n = {format_index(n)}"
                    del runners[name]
                    continue
                if answer != fastfib.fib(n):
                    raise ValueError(f"{name} disagrees with fastfib at n = {n}")
            times |= _retime(n, times, contenders, runners, batch_seconds)
            rows += (Row(contender=name, n=n, seconds=times[name]) for name in times)
        report(1.0)
    return Comparison(course, list(contenders), rows, dropped)


def _retime(
    n: int,
    times: dict[str, float],
    contenders: dict[str, Contender],
    runners: dict[str, Runner],
    batch_seconds: float,
) -> dict[str, float]:
    """Steadier times, taken in turns, for the contenders that can afford them."""
    calls = {
        name: contenders[name](n)
        for name, seconds in times.items()
        if _ROUNDS * (seconds + batch_seconds) < _REPEAT_SHARE * runners[name].remaining
    }
    best = best_times([*calls.values()], rounds=_ROUNDS, batch_seconds=batch_seconds)
    for name, call in calls.items():
        runners[name].remaining -= call.spent
    return dict(zip(calls, best, strict=True))


def _checked_indices(indices: Iterable[SupportsIndex]) -> list[int]:
    if not isinstance(indices, Iterable):
        kind = type(indices).__name__
        raise TypeError(f"indices must be an iterable of integers, not {kind}")
    course = {index(n, "each of indices") for n in indices}
    if not course:
        raise ValueError("indices must not be empty")
    if max(map(abs, course)) > fastfib.MAX_INDEX:
        raise OverflowError(f"indices must be within MAX_INDEX = {fastfib.MAX_INDEX:,}")
    return sorted(course, key=lambda n: (abs(n), n))


def _check_budget(budget: object) -> None:
    if not isinstance(budget, Real):
        raise TypeError(f"budget must be a number, not {type(budget).__name__}")
    if not float(budget) > 0:
        raise ValueError(f"budget must be a positive number of seconds, not {budget}")

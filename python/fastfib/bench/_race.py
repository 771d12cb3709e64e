"""The race itself: every contender at every index, with the answers checked."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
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
# Far enough for floats and fixed-width integers to go wrong.
_SCREENED_UP_TO, _SCREENING_SECONDS = 500, 0.1


def compare(
    indices: Iterable[SupportsIndex] | SupportsIndex | None = None,
    *,
    extra: Mapping[str, Callable[[int], object]] | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress = True,
) -> Comparison:
    """Time fastfib against pure Python, and gmpy2, python-flint and SymPy if installed.

    `indices` is one or many, by default seven from 10 to 10**7. `extra` adds your own
    functions of n, by name; they are also called at smaller indices, to check them and to
    forecast their cost. Each contender has `budget` seconds for the whole race, and is
    dropped before a call that would overrun them. `progress` is as for `fib`. A wrong
    answer is a ValueError.

    >>> race = compare([10, 20], progress=False)
    >>> [row["n"] for row in race.rows if row["contender"] == "fastfib"]
    [10, 20]
    """
    course = _checked_indices(_DEFAULT_INDICES if indices is None else indices)
    _check_budget(budget)
    if not isinstance(extra, Mapping | None):
        raise TypeError("extra must map names to functions of n, as in {'mine': fib}")
    contenders = line_up(extra or {})
    for name in extra or ():
        _screen(name, contenders[name], course[-1], budget)
    runners = {
        name: Runner(each, budget, partial(_check, name)) for name, each in contenders.items()
    }
    batch_seconds = min(_BATCH_SECONDS, budget / (10 * _ROUNDS * len(course)))
    rows: list[Row] = []
    dropped: dict[str, str] = {}
    estimates: dict[str, dict[int, float]] = {}

    with reporting(progress) as report:
        for done, n in enumerate(course):
            times = {}
            for position, (name, runner) in enumerate(list(runners.items())):
                report((done + position / len(contenders)) / len(course))
                try:
                    _, times[name] = runner.reach(n)
                except Dropped as reason:
                    dropped[name] = f"{reason} at n = {format_index(n)}"
                    if reason.__cause__ is None:  # for time, and not for an error
                        logs = ((later, runner.estimate(later)) for later in course[done:])
                        estimates[name] = {later: log for later, log in logs if log is not None}
                    del runners[name]
            times |= _retime(n, times, contenders, runners, batch_seconds)
            rows += (Row(contender=name, n=n, seconds=times[name]) for name in times)
        report(1.0)
    return Comparison(course, list(contenders), rows, dropped, estimates)


def _screen(name: str, contender: Contender, farthest: int, budget: float) -> None:
    """Find a wrong answer now, if a small index shows it, and not after the others have run."""
    n = max(-_SCREENED_UP_TO, min(farthest, _SCREENED_UP_TO))
    with suppress(Dropped):
        Runner(contender, min(budget, _SCREENING_SECONDS), partial(_check, name)).reach(n)


def _check(name: str, n: int, answer: object) -> None:
    if answer != (expected := fastfib.fib(n)):
        shown = fastfib.abbreviate(answer) if isinstance(answer, int) else reprlib.repr(answer)
        raise ValueError(
            f"{name} disagrees with fastfib at n = {n}: "
            f"it gives {shown}, but F({n}) is {fastfib.abbreviate(expected)}"
        )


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


def _checked_indices(indices: Iterable[SupportsIndex] | SupportsIndex) -> list[int]:
    if isinstance(indices, Iterable):
        course = {index(n, "each of indices") for n in indices}
    else:
        course = {index(indices, "indices")}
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

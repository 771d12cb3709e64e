"""The race itself: every contender at every index, with the answers checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from math import log10
from numbers import Real
from typing import SupportsIndex

import fastfib
from fastfib._core import index
from fastfib.bench._comparison import Comparison, Row
from fastfib.bench._contenders import Contender, line_up
from fastfib.bench._format import format_index
from fastfib.bench._growth import GROWTH, REFERENCES
from fastfib.bench._progress import Progress, reporting
from fastfib.bench._runner import Dropped, Runner
from fastfib.bench._screening import remembers, takes_negative_indices
from fastfib.bench._timing import Call, best_times

__all__ = ["DEFAULT_BUDGET", "compare"]

DEFAULT_BUDGET = 2.0
_DEFAULT_INDICES = (10, 30, 10**3, 10**4, 10**5, 10**6, 10**7)
_ROUNDS = 5
_BATCH_SECONDS = 0.002
# The most of its remaining budget that a contender spends on repeats at one index.
_REPEAT_SHARE = 0.3
# Far enough for floats and fixed-width integers to go wrong.
_SCREENED_UP_TO, _SCREENING_SECONDS = 500, 0.1


_Function = Callable[[int], object]
_UNSIGNED = "right only for n ≥ 0, so it is raced at |n|"
_REMEMBERS = "remembers its results; to time a first call, use functools.cache or add cache_clear()"


def compare(
    indices: Iterable[SupportsIndex] | SupportsIndex | _Function | None = None,
    *,
    extra: Mapping[str, _Function] | None = None,
    budget: float = DEFAULT_BUDGET,
    progress: Progress = True,
) -> Comparison:
    """Time fastfib against pure Python, and gmpy2, python-flint and SymPy if installed.

    `indices` is one or many, by default seven from 10 to 10**7. `extra` adds your own
    functions of n, by name, and `compare(mine)` adds one under its own. They are also called at
    smaller indices, to check them and to forecast their cost. Each contender has `budget`
    seconds for the whole race, and is dropped before a call that would overrun them.
    `progress` is as for `fib`. A wrong answer is a ValueError.

    >>> race = compare([10, 20], progress=False)
    >>> [row["n"] for row in race.rows if row["contender"] == "fastfib"]
    [10, 20]
    """
    _check_budget(budget)
    if not isinstance(extra, Mapping | None):
        raise TypeError("extra must map names to functions of n, as in {'mine': fib}")
    own = dict(extra or {})
    if callable(indices):
        name = str(getattr(indices, "__name__", type(indices).__name__))
        own[f"{name} (yours)" if name in line_up(own) else name], indices = indices, None
    course = _checked_indices(_DEFAULT_INDICES if indices is None else indices)
    contenders = line_up(own)
    unsigned = [name for name in own if min(course) < 0 and not takes_negative_indices(own[name])]
    for name in own:
        _screen(name, contenders[name], abs(course[-1]) if name in unsigned else course[-1], budget)
    runners = {
        name: Runner(each, budget, partial(_check, name)) for name, each in contenders.items()
    }
    batch_seconds = min(_BATCH_SECONDS, budget / (10 * _ROUNDS * len(course)))
    rows: list[Row] = []
    dropped: dict[str, str] = {}
    remembered: list[tuple[str, int]] = []
    estimates: dict[str, dict[int, float]] = {}

    with reporting(progress) as report:
        for done, n in enumerate(course):
            times, calls = {}, {}
            for position, (name, runner) in enumerate(list(runners.items())):
                report((done + position / len(contenders)) / len(course))
                at = abs(n) if name in unsigned else n
                try:
                    _, seconds = runner.reach(at)
                except Dropped as reason:
                    dropped[name] = f"{reason} at n = {format_index(n)}"
                    if reason.__cause__ is None:  # for time, and not for an error
                        logs = ((k, runner.estimate(k, GROWTH.get(name))) for k in course[done:])
                        estimates[name] = {k: log for k, log in logs if log is not None}
                    del runners[name]
                    continue
                if name in own and remembers(own[name], at, is_cheap=seconds < runner.cheap):
                    remembered.append((name, n))
                else:
                    times[name], calls[name] = seconds, contenders[name](at)
            times |= _retime(times, calls, runners, batch_seconds)
            rows += (Row(contender=name, n=n, seconds=times[name]) for name in times)
        report(1.0)
    # The growth that was measured of these is that of cache hits.
    keepers = [
        name
        for name in own
        if name in dict(remembered) or (name in dropped and remembers(own[name], 0, is_cheap=True))
    ]
    estimates = {name: logs for name, logs in estimates.items() if name not in keepers}
    race = Comparison(course, list(contenders), rows, dropped, _in_known_order(estimates, rows))
    race._remembered = remembered
    race._notes = [(name, _UNSIGNED) for name in unsigned] + [
        (name, _REMEMBERS) for name in keepers
    ]
    return race


def _in_known_order(
    estimates: dict[str, dict[int, float]], rows: list[Row]
) -> dict[str, dict[int, float]]:
    """Noise must not put a reference ahead of one that does the same work with less overhead."""
    least: dict[int, float] = {}
    for name in REFERENCES:
        logs = estimates.get(name, {})
        logs |= {n: max(log, least.get(n, log)) for n, log in logs.items()}
        least |= logs | {
            row["n"]: log10(row["seconds"]) for row in rows if row["contender"] == name
        }
    return estimates


def _screen(name: str, contender: Contender, farthest: int, budget: float) -> None:
    """Find a wrong answer now, if a small index shows it, and not after the others have run."""
    n = max(-_SCREENED_UP_TO, min(farthest, _SCREENED_UP_TO))
    with suppress(Dropped):
        Runner(contender, min(budget, _SCREENING_SECONDS), partial(_check, name)).reach(n)


def _check(name: str, n: int, answer: object) -> None:
    if answer != (expected := fastfib.fib(n)):
        shown = fastfib.abbreviate(answer)
        if not isinstance(answer, int) and len(shown) > 80:
            shown = f"{shown[:77]}..."
        raise ValueError(
            f"{name} disagrees with fastfib at n = {n}: "
            f"it gives {shown}, but F({n}) is {fastfib.abbreviate(expected)}"
        )


def _retime(
    times: dict[str, float],
    offered: dict[str, Call],
    runners: dict[str, Runner],
    batch_seconds: float,
) -> dict[str, float]:
    """Steadier times, taken in turns, for the contenders that can afford them."""
    calls = {
        name: offered[name]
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

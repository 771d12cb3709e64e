"""Time calls fairly: they take turns, and each gets its best of several rounds."""

from __future__ import annotations

import math
import timeit
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any

__all__ = ["Call", "best_times"]

# Copies of the call in one turn of the loop, whose own cost would show at 30 ns.
_UNROLL = 20


class Call:
    """`then(function(*args, **kwargs))`, timed with no Python frame around it.

    `reset` runs before each call, off the clock: it is for emptying caches.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        /,
        *args: object,
        then: Callable[[Any], Any] | None = None,
        reset: Callable[[], object] | None = None,
        **kwargs: object,
    ) -> None:
        self.spent = 0.0  # wall-clock seconds in all runs so far
        self._reset = reset
        positional = {f"arg{i}": arg for i, arg in enumerate(args)}
        arguments = [*positional, *(f"{name}={name}" for name in kwargs)]
        self._source = f"function({', '.join(arguments)})"
        if then is not None:
            self._source = f"then({self._source})"
        self._names = {"function": function, "then": then, **positional, **kwargs}
        self._timers: dict[str, timeit.Timer] = {}
        self._results: list[Any] = []

    def followed_by(self, last: Callable[[Any], Any]) -> Call:
        """Pass the result through one more function."""
        self._source, self._names["last"] = f"last({self._source})", last
        return self

    def run(self) -> tuple[Any, float]:
        """Make the call once, and return its result and its seconds."""
        seconds = self._time(f"keep({self._source})", 1)
        return self._results.pop(), seconds

    def seconds(self, repeats: int) -> float:
        """The mean time of about `repeats` calls in a row."""
        if self._reset is not None:
            return sum(self._time(self._source, 1) for _ in range(repeats)) / repeats
        copies = _UNROLL if repeats >= 10 * _UNROLL else 1
        loops = repeats // copies
        return self._time(f"{self._source};" * copies, loops) / (loops * copies)

    def _time(self, statement: str, loops: int) -> float:
        if statement not in self._timers:
            names = {**self._names, "keep": self._results.append}
            as_locals = f"{', '.join(names)} = values"
            scope = {"values": tuple(names.values())}
            self._timers[statement] = timeit.Timer(statement, as_locals, globals=scope)
        start = perf_counter()
        try:
            if self._reset is not None:
                self._reset()
            return self._timers[statement].timeit(loops)
        finally:
            self.spent += perf_counter() - start


def best_times(
    calls: Sequence[Call], *, rounds: int = 5, batch_seconds: float = 0.002
) -> list[float]:
    """The seconds that each call takes. Short ones run in batches that fill a turn."""
    best = [math.inf] * len(calls)
    repeats = [1] * len(calls)
    for turn in range(rounds):
        for i, call in enumerate(calls):
            if turn == 0:
                repeats[i], best[i] = _fill_batch(call, batch_seconds)
            else:
                best[i] = min(best[i], call.seconds(repeats[i]))
    return best


def _fill_batch(call: Call, batch_seconds: float) -> tuple[int, float]:
    """How many repeats take about `batch_seconds`, and the time of one of them."""
    repeats = 1
    while True:
        before = call.spent
        seconds = call.seconds(repeats)
        elapsed = call.spent - before
        if elapsed >= batch_seconds / 2:
            return repeats, seconds
        shortfall = batch_seconds / max(elapsed, batch_seconds / 10)
        repeats = math.ceil(repeats * shortfall)

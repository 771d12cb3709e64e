"""Keep one contender inside its time budget.

A Python call cannot be stopped from outside, so the only safe way to an index is to
approach it in steps, and to take each step only if the last ones say that it will fit.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from fastfib.bench._contenders import Contender
from fastfib.bench._growth import Growth
from fastfib.bench._timing import Call

__all__ = ["Dropped", "Runner"]

Check = Callable[[int, object], None]

# Up to here an exponential cost can hide behind overhead, so steps stay short.
_CAUTIOUS_UP_TO = 40
_SHORT_STEP = 4
# A cost that grows faster than n**3 is taken to be exponential.
_STEEP_EXPONENT = 3
_MAX_EXPONENT = 50
_FORECAST_MARGIN = 1.5
# A trial below this share of the budget is repeated, lest a hiccup end the run.
_CHEAP_SHARE = 0.02


class Dropped(Exception):
    """The contender cannot go on; the message says why."""


class Runner:
    """A contender with a budget, to be asked for indices of rising magnitude."""

    def __init__(self, contender: Contender, budget: float, check: Check | None = None) -> None:
        """`check` is shown each index that is tried, and the answer."""
        self._check = check
        self.remaining = budget
        self._contender = contender
        self.cheap = budget * _CHEAP_SHARE
        self._trials: list[tuple[int, float]] = []  # (|n|, seconds)

    def reach(self, n: int) -> tuple[object, float]:
        """The contender's F(n) and the seconds it took, or `Dropped`."""
        while True:
            size = self._next_size(abs(n))
            if self._forecast(size) * _FORECAST_MARGIN > self.remaining:
                raise Dropped("over budget")
            index = size if n >= 0 else -size
            answer, seconds = self._try(self._contender(index))
            if self._check is not None:
                self._check(index, answer)
            self._trials.append((max(size, 1), max(seconds, 1e-9)))
            if size == abs(n):
                return answer, seconds

    def estimate(self, n: int, growth: Growth | None) -> float | None:
        """The decimal logarithm of the seconds at a larger n: by `growth`, or else as measured."""
        if len(self._trials) < 2:
            return None
        size, seconds = self._trials[-1]
        if growth is not None:
            return math.log10(seconds) + growth(max(abs(n), size)) - growth(size)
        # A longer stretch than a forecast takes, for less noise.
        earlier = [trial for trial in self._trials if trial[0] <= max(size / 4, min(size - 8, 24))]
        before, seconds_before = earlier[-1] if earlier else self._trials[0]
        if before == size:
            return None
        rise = math.log10(seconds / seconds_before)
        exponent = rise / math.log10(size / before)
        if exponent > _STEEP_EXPONENT:
            return math.log10(seconds) + rise * (abs(n) - size) / (size - before)
        return math.log10(seconds) + max(exponent, 1) * math.log10(max(abs(n) / size, 1))

    def _try(self, call: Call) -> tuple[object, float]:
        try:
            answer, seconds = call.run()
            if seconds < min(self.cheap, self.remaining - call.spent):
                seconds = min(seconds, call.seconds(1))
        except (RecursionError, MemoryError) as error:
            raise Dropped(type(error).__name__) from error
        self.remaining -= call.spent
        return answer, seconds

    def _next_size(self, target: int) -> int:
        size = self._trials[-1][0] if self._trials else _SHORT_STEP
        if size < _CAUTIOUS_UP_TO or self._exponent() > _STEEP_EXPONENT:
            return min(target, size + max(_SHORT_STEP, size // 10))
        # Halving down from the target makes the last, dearest steps full doublings.
        while target > 2 * size:
            target = (target + 1) // 2
        return target

    def _forecast(self, size: int) -> float:
        if not self._trials:
            return 0.0
        last_size, seconds = self._trials[-1]
        return seconds * math.pow(max(size / last_size, 1), self._exponent())

    def _exponent(self) -> float:
        """The k for which the latest trials cost about n**k; at least 1."""
        size, seconds = self._trials[-1]
        for earlier_size, earlier_seconds in reversed(self._trials):
            if size >= 1.08 * earlier_size:  # any closer, and the slope is all noise
                slope = math.log(seconds / earlier_seconds, size / earlier_size)
                return min(max(slope, 1), _MAX_EXPONENT)
        return 1

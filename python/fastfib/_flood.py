"""Without Python's limit on digits, printing a huge int does not fail, but takes hours."""

from __future__ import annotations

import gc
import sys
from collections import deque
from itertools import islice
from types import FunctionType, ModuleType
from typing import Any

from fastfib._ends import SLOW_BITS

__all__ = ["would_flood"]

# The search must not hold up a display, so it sees only this much.
_EACH_END, _MOST_OBJECTS = 1000, 10_000
_OPAQUE = (type, ModuleType, FunctionType, str, bytes, float)


def would_flood(value: object) -> bool:
    """Whether such an int is found in the value. No code of the value's is run."""
    found: list[Any] = [value]
    for part in islice(found, _MOST_OBJECTS):
        kind = type(part)
        if issubclass(kind, int):
            if int.bit_length(part) > SLOW_BITS:
                return True
        elif len(found) < _MOST_OBJECTS and not issubclass(kind, _OPAQUE):
            found += _parts(part)
    return False


def _parts(value: Any) -> list[object]:
    numpy = sys.modules.get("numpy")
    if numpy and issubclass(type(value), numpy.ndarray):
        # The collector cannot see into an array.
        flat = numpy.asarray(value).flat
        if flat.base.dtype != object:
            return []
        return [*flat[:_EACH_END], *flat[max(_EACH_END, len(flat) - _EACH_END) :]]
    if type(value) in (set, frozenset):
        return [*islice(value, _EACH_END)]
    parts = value.items() if type(value) is dict else value
    if type(value) not in (list, tuple, deque, dict):
        parts = gc.get_referents(value)
    first = [*islice(parts, _EACH_END)]
    return [*first, *islice(reversed(parts), min(_EACH_END, len(parts) - len(first)))]

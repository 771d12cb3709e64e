"""What must be known of a user's function before its times can be believed."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from itertools import islice
from numbers import Integral
from types import FrameType, FunctionType, ModuleType
from typing import Any

import fastfib

__all__ = ["remembers", "takes_negative_indices"]

# Below this index, a term is among the small ints that Python shares, or that any code may hold.
_LEAST_PROBE = 20
_MOST_OBJECTS = 300_000
_MOST_LINES = 20_000


class _Endless(BaseException):
    """It passes through the function's own `except Exception`."""


def takes_negative_indices(function: Callable[[int], object]) -> bool:
    """A loop that counts down to zero never ends there, so it is stopped after a while."""
    lines, previous = 0, sys.gettrace()

    def count(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal lines
        if (lines := lines + 1) > _MOST_LINES:
            raise _Endless
        return count

    expected = [fastfib.fib(n) for n in range(-1, -7, -1)]
    sys.settrace(count)
    try:
        return all(function(-1 - i) == term for i, term in enumerate(expected))
    except (Exception, _Endless):
        return False
    finally:
        sys.settrace(previous)


def remembers(function: Callable[[int], object], n: int, *, is_cheap: bool) -> bool:
    """Whether a call at n, which has been made, would now be answered from memory.

    It would if the function can reach a term about as far out, or gives the same object twice.
    """
    clear = getattr(function, "cache_clear", lambda: None)
    if abs(n) < _LEAST_PROBE:
        n, is_cheap = _LEAST_PROBE, True
    if is_cheap:
        first = function(n)
        clear()
        if function(n) is first:
            return True
    clear()
    least = fastfib.fib(max(abs(n) // 2 - 1, _LEAST_PROBE - 1))
    found: list[Any] = [function]
    seen = set()
    for part in islice(found, _MOST_OBJECTS):
        if issubclass(type(part), Integral):
            if abs(part) >= least and fastfib.is_fib(abs(part)):
                return True
        elif id(part) not in seen:
            seen.add(id(part))
            found += _within_reach(part)
    return False


def _within_reach(part: Any) -> list[object]:
    """The last of a long memo come first. Of a function's globals, only those that it names."""
    if issubclass(type(part), FunctionType):
        named = (part.__globals__.get(name) for name in part.__code__.co_names)
        return [part.__defaults__, part.__kwdefaults__, part.__closure__, vars(part), *named]
    if issubclass(type(part), type | ModuleType | FrameType):
        return []
    return gc.get_referents(part)[: -_MOST_OBJECTS // 10 : -1]

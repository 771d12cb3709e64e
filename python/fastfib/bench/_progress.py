"""The race's `progress` argument, as a function that takes the fraction done."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from fastfib._bar import Bar

__all__ = ["Progress", "reporting"]

Progress = bool | Callable[[float], object] | None


@contextmanager
def reporting(progress: Progress) -> Iterator[Callable[[float], object]]:
    if callable(progress):
        yield progress
    elif progress is None or progress is False:
        yield lambda fraction: None
    elif progress is True:
        with closing(Bar("racing", leave=False)) as bar:
            yield bar
    else:
        kind = type(progress).__name__
        raise TypeError(f"progress must be a bool, a callable or None, not {kind}")

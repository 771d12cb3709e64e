"""A progress bar that appears only on a terminal, and only once a run has proved long."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

__all__ = ["progress_bar"]

_DELAY_SECONDS = 0.3


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None] | None]:
    """The `progress` argument for one call."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    due = monotonic() + _DELAY_SECONDS
    bar = None

    def show(fraction: float) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(fraction - bar.n)
        elif monotonic() >= due:
            from tqdm import tqdm  # slower to import than most runs are to finish

            layout = "{l_bar}{bar}| {remaining} left"
            bar = tqdm(total=1.0, initial=fraction, bar_format=layout, leave=False)
            cleanup.enter_context(bar)

    with ExitStack() as cleanup:
        yield show

"""A progress bar that appears only on a terminal, and only once a run has proved long."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, closing, nullcontext

from fastfib._bar import Bar

__all__ = ["progress_bar"]

_DELAY_SECONDS = 0.3


def progress_bar() -> AbstractContextManager[Bar | None]:
    """The `progress` argument for one call."""
    if sys.stderr is None or not sys.stderr.isatty():
        return nullcontext()
    return closing(Bar(delay=_DELAY_SECONDS, leave=False))

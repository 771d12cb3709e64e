"""The race's `progress` argument, as a function that takes the fraction done."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

__all__ = ["Progress", "reporting"]

Progress = bool | Callable[[float], object] | None


@contextmanager
def reporting(progress: Progress) -> Iterator[Callable[[float], object]]:
    if callable(progress):
        yield progress
    elif progress is None or progress is False:
        yield lambda fraction: None
    elif progress is True:
        with warnings.catch_warnings():
            # In a notebook without ipywidgets, the text bar does fine.
            warnings.filterwarnings("ignore", "IProgress not found")
            from tqdm.auto import tqdm
        layout = "{l_bar}{bar}| {elapsed}"
        with tqdm(desc="racing", total=1.0, bar_format=layout, leave=False) as bar:
            yield lambda fraction: bar.update(fraction - bar.n)
    else:
        kind = type(progress).__name__
        raise TypeError(f"progress must be a bool, a callable or None, not {kind}")

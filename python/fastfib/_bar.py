"""The progress bar: behind `progress=True`, the race and the command line."""

from __future__ import annotations

import warnings
from time import monotonic
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

__all__ = ["Bar"]

_LAYOUT = "{l_bar}{bar}| {elapsed}<{remaining}"


class Bar:
    """A progress callback that draws a tqdm bar, in a terminal or a notebook.

    The bar appears after `delay` seconds, and stays once closed if `leave` is true.
    """

    def __init__(self, label: str = "fastfib", *, delay: float = 0, leave: bool = True) -> None:
        self._label = label
        self._leave = leave
        self._due = monotonic() + delay
        self._bar: tqdm[NoReturn] | None = None
        self(0.0)

    def __call__(self, fraction: float) -> None:
        if self._bar is not None:
            self._bar.update(fraction - self._bar.n)
        elif monotonic() >= self._due:
            self._bar = self._open(fraction)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _open(self, fraction: float) -> tqdm[NoReturn]:
        with warnings.catch_warnings():
            # In a notebook without ipywidgets, the text bar does fine.
            warnings.filterwarnings("ignore", "IProgress not found")
            from tqdm.auto import tqdm  # slower to import than most runs are to finish

        return tqdm(
            desc=self._label, total=1.0, initial=fraction, bar_format=_LAYOUT, leave=self._leave
        )

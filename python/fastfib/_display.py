"""Abbreviate, at a prompt or in a notebook, the ints that Python cannot print, or not soon.

Whatever displays values keeps doing so. Where it would fail, it is given a stand-in to display.
"""

from __future__ import annotations

import builtins
import os
import sys

from fastfib._core import index, to_str
from fastfib._ends import digit_limit, ends, prints_in_full, respell

TYPE_CHECKING = False  # importing typing would cost more than all of `import fastfib`
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, SupportsIndex

__all__ = ["abbreviate", "install"]

_FORMATTERS = "IPython.core.formatters"


def abbreviate(x: SupportsIndex) -> str:
    """Return x as a notebook shows it: in full if Python can print it, or else its ends and length.

    >>> abbreviate(-10**20)
    '-100000000000000000000'
    >>> print(f"F(10**6) = {abbreviate(fib(10**6))}")
    F(10**6) = 19532821287077577316…68996526838242546875 (208,988 digits)
    """
    value = index(x, "x")
    return to_str(value) if prints_in_full(value) else ends(value)


def install() -> None:
    """Hook into IPython, now or once it is imported, and into the plain prompt."""
    setting = os.environ.get("FASTFIB_DISPLAY", "")
    if setting not in ("", "0", "1"):
        raise ValueError(f"FASTFIB_DISPLAY must be 0 or 1, not {setting!r}")
    if setting == "0":
        return
    if not _hook_ipython() and not any(map(_is_ours, sys.meta_path)):
        sys.meta_path = [_IPythonWatcher(), *sys.meta_path]
    # While a cell runs, sys.displayhook is IPython's own and must stay so.
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    if not (get_ipython and get_ipython()) and not _is_ours(sys.displayhook):
        sys.displayhook = _prompt_hook(sys.displayhook)


def _is_ours(hook: object) -> bool:
    # By name, because a reload makes new functions.
    return getattr(hook, "__module__", None) == __name__


class _IPythonWatcher:
    """Finds no module. It only looks, at each import, whether IPython has come."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name.startswith("IPython") and _hook_ipython():
            # A new list, since the import is going through the old one.
            sys.meta_path = [finder for finder in sys.meta_path if finder is not self]


def _hook_ipython() -> bool:
    """Go in front of every formatter: a library may replace those for single types at any time."""
    formatter = getattr(sys.modules.get(_FORMATTERS), "DisplayFormatter", None)
    if formatter is None:
        return False
    previous = formatter.format

    def format(self: object, obj: object, *arguments: Any, **options: Any) -> Any:
        from fastfib._stand_in import for_notebook

        with for_notebook(obj) as shown:
            return previous(self, shown, *arguments, **options)

    if not _is_ours(previous):
        format.__doc__, formatter.format = previous.__doc__, format
    return True


def _prompt_hook(previous: Callable[[object], object]) -> Callable[[object], None]:
    def display(value: object) -> None:
        if 0 < digit_limit() <= 4300 or not _print_stand_in(value, only_if_slow=True):
            try:
                previous(value)
            except (ValueError, OverflowError):
                if not _print_stand_in(value, only_if_slow=False):
                    raise

    return display


def _print_stand_in(value: object, *, only_if_slow: bool) -> bool:
    from fastfib._stand_in import abbreviated_repr

    text = abbreviated_repr(value, only_if_slow=only_if_slow)
    if text is not None:
        sys.__displayhook__(_Verbatim(respell(text, getattr(sys.stdout, "encoding", None))))
        vars(builtins)["_"] = value
    return text is not None


class _Verbatim:
    """An object whose repr is the given text."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

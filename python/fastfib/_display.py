"""Abbreviate, at a prompt or in a notebook, the ints that Python cannot print, or not soon.

Whatever displays values keeps doing so. Only where it fails, or would flood the screen, is it given
a stand-in. The modules for that are imported then, and not before.
"""

from __future__ import annotations

import builtins
import os
import sys
from _thread import get_ident

from fastfib._core import index, to_str
from fastfib._ends import ends, is_digit_limit, may_flood, prints_in_full, respell

TYPE_CHECKING = False  # importing typing would cost more than all of `import fastfib`
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

__all__ = ["abbreviate", "install"]

_FORMATTERS = "IPython.core.formatters"


def abbreviate(x: object) -> str:
    """Return the text that a prompt shows for x, in which a long int has just its ends and length.

    That is the digits of an integer that Python can print, and otherwise `repr(x)` if that works.

    >>> print(f"F(10**6) = {abbreviate(fib(10**6))}")
    F(10**6) = 19532821287077577316…68996526838242546875 (208,988 digits)
    >>> print(abbreviate({"short": -10**20, "long": [10**5000]}))
    {'short': -100000000000000000000, 'long': [10000000000000000000…00000000000000000000 (5,001 digits)]}
    """  # noqa: E501
    try:
        value = index(x, "x")
    except TypeError:
        texts: list[str] = []
    else:
        return to_str(value) if prints_in_full(value) else ends(value)
    text = _text_unless_shown(x, lambda x: texts.append(repr(x)))
    return texts[0] if text is None else text


def _text_unless_shown(value: object, show: Callable[[object], object]) -> str | None:
    """Let `show` have the value. If it cannot show it, return the text for that."""
    if (shown := _against_a_flood(value)) is None:
        try:
            show(value)
            return None
        except ValueError as error:
            if not is_digit_limit(error):
                raise
    from fastfib._stand_in import stand_in, text_of

    return text_of(value, stand_in(value) if shown is None else shown)


def _against_a_flood(value: object) -> object | None:
    """A stand-in, if the value needs one although Python would not refuse it."""
    if not may_flood():
        return None
    from fastfib._flood import would_flood

    if not would_flood(value):
        return None
    from fastfib._stand_in import stand_in

    shown: object = stand_in(value)
    return shown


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

    def format(self: Any, obj: object, *arguments: Any, **options: Any) -> Any:
        def attempt(value: object) -> tuple[Any, bool]:
            return _noting_the_limit(lambda: previous(self, value, *arguments, **options))

        nothing: Any = {}, {}
        formats = nothing
        if (shown := _against_a_flood(obj)) is None:
            formats, has_failed = attempt(obj)
            if not has_failed:
                return formats
        from fastfib._stand_in import Text, room_in_tables, stand_in, why_not

        with room_in_tables():
            shown = stand_in(obj) if shown is None else shown
            later = nothing if shown is None else attempt(shown)[0]
        last, _ = attempt(Text(lambda: why_not(obj)))
        # Whatever the value itself could give stands.
        return tuple({**c, **b, **a} for a, b, c in zip(formats, later, last, strict=True))

    if not _is_ours(previous):
        format.__doc__, formatter.format = previous.__doc__, format
    return True


def _noting_the_limit(format: Callable[[], object]) -> tuple[Any, bool]:
    """The formats, and whether one met the limit. IPython catches that, and would report it."""
    shell = sys.modules[_FORMATTERS].get_ipython()
    if shell is None:
        return format(), False
    report, is_own = shell.showtraceback, "showtraceback" in vars(shell)
    threads, has_failed = [get_ident()], False

    def showtraceback(*arguments: Any, **options: Any) -> None:
        nonlocal has_failed
        if get_ident() in threads and is_digit_limit(sys.exc_info()[1]):
            has_failed = True
        else:
            report(*arguments, **options)

    shell.showtraceback = showtraceback
    try:
        return format(), has_failed
    finally:
        threads.clear()
        vars(shell).pop("showtraceback", None)
        if is_own:
            shell.showtraceback = report


def _prompt_hook(previous: Callable[[object], object]) -> Callable[[object], None]:
    def display(value: object) -> None:
        if (text := _text_unless_shown(value, previous)) is not None:
            from fastfib._stand_in import Text

            sys.__displayhook__(Text(lambda: respell(text, getattr(sys.stdout, "encoding", None))))
            vars(builtins)["_"] = value

    return display

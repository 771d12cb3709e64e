"""The result of a race, as rows, text and HTML."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from html import escape
from math import log10
from shutil import get_terminal_size
from textwrap import fill
from types import MappingProxyType
from typing import TYPE_CHECKING, TypedDict

from fastfib.bench._chart import draw
from fastfib.bench._format import format_estimate, format_index, format_ratio, format_seconds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Comparison", "Row"]

_WIDTH = 100


class Row(TypedDict):
    contender: str
    n: int
    seconds: float


class Comparison:
    """What `compare` returns. It prints as a table, and shows as one in a notebook.

    `rows` has a dict of contender, n and seconds for each timing, ready for
    `pandas.DataFrame`. `dropped` says why each contender that stopped early did.
    """

    # A race that an earlier release pickled lacks some of these. The estimates are the decimal
    # logarithms of seconds, and the others pair a contender with a note, or with an index.
    _estimates: Mapping[str, Mapping[int, float]] = MappingProxyType({})
    _notes: Sequence[tuple[str, str]] = ()
    _remembered: Sequence[tuple[str, int]] = ()

    def __init__(
        self,
        indices: list[int],
        names: list[str],
        rows: list[Row],
        dropped: dict[str, str],
        estimates: dict[str, dict[int, float]] | None = None,
    ) -> None:
        self.rows = rows
        self.dropped = dropped
        self._indices = indices
        self._names = names
        self._estimates = estimates or {}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw time against |n|, or bars for one index, on new axes by default; return them."""
        return draw(self._series(), self._indices, self._reasons(), ax)

    def __repr__(self) -> str:
        room = min(_WIDTH, get_terminal_size().columns) if _is_terminal() else _WIDTH
        names, *columns = zip(*self._table(), strict=True)
        names = tuple(name.ljust(max(map(len, names))) for name in names)
        # Columns that do not fit go on in another block.
        blocks = [names]
        for column in columns:
            cells = [cell.rjust(2 + max(map(len, column))) for cell in column]
            if blocks[-1] is not names and len(blocks[-1][0] + cells[0]) > room:
                blocks.append(names)
            blocks[-1] = tuple(map(str.__add__, blocks[-1], cells))
        notes = [fill(note, room, subsequent_indent="  ") for note in self._footnotes()]
        return "\n\n".join(map("\n".join, [*blocks, notes]))

    def _repr_html_(self) -> str:
        # Some notebooks give a table no style of their own.
        def cell(tag: str, text: str, align: str = "right") -> str:
            style = f"padding: 0.2em 0.7em; text-align: {align}; white-space: nowrap"
            if tag == "td" and not text[0].isdigit():
                style += "; font-style: italic; opacity: 0.7"
            time, _, ratio = escape(text).partition(" (")
            content = f"{time}<br/><b>{ratio[:-1]}</b>" if ratio and tag == "td" else escape(text)
            return f'<{tag} style="{style}">{content}</{tag}>'

        (corner, *indices), *body = self._table()
        head = cell("th", corner, "left") + "".join(cell("th", n) for n in indices)
        caption = "<br/>".join(map(escape, self._footnotes()))
        lines = [
            '<table style="border-collapse: collapse; table-layout: auto">',
            f'<caption style="caption-side: bottom; text-align: left">{caption}</caption>',
            f"<thead><tr>{head}</tr></thead>\n<tbody>",
        ]
        for name, *cells in body:
            row = cell("th", name, "left") + "".join(cell("td", text) for text in cells)
            lines.append(f'<tr style="border-top: 1px solid #8884">{row}</tr>')
        return "\n".join([*lines, "</tbody>\n</table>"])

    def _footnotes(self) -> list[str]:
        estimates = " ~ marks an estimate." * any(self._estimates.values())
        notes = (f"{name}: {note}" for name, note in [*self.dropped.items(), *self._notes])
        return [f"× is how many times faster fastfib is.{estimates}", *notes]

    def _reasons(self) -> dict[str, str]:
        """What the chart says of a contender, in a few words."""
        notes = [
            *((name, note.partition(";")[0]) for name, note in self._notes),
            *self.dropped.items(),
        ]
        return {
            name: "; ".join(note for other, note in notes if other == name) for name, _ in notes
        }

    def _series(self) -> dict[str, dict[int, float]]:
        series: dict[str, dict[int, float]] = {name: {} for name in self._names}
        for row in self.rows:
            series[row["contender"]][row["n"]] = row["seconds"]
        return series

    def _table(self) -> list[list[str]]:
        series = self._series()

        def text(name: str, n: int) -> str:
            if n in series[name]:
                time, logarithm, mark = format_seconds(series[name][n]), log10(series[name][n]), ""
            elif n not in self._estimates.get(name, {}):
                return "remembered" if (name, n) in self._remembered else "-"
            elif rough := format_estimate(self._estimates[name][n]):
                time, logarithm, mark = rough, self._estimates[name][n], "~"
            else:
                return "over a century"
            if name == "fastfib" or n not in series.get("fastfib", ()):
                return mark + time
            ratio = format_ratio(logarithm - log10(series["fastfib"][n]), 1 if mark else 2)
            return f"{mark}{time} ({mark}{ratio})"

        header = ["n", *map(format_index, self._indices)]
        return [header, *([name, *(text(name, n) for n in self._indices)] for name in series)]


def _is_terminal() -> bool:
    return bool(getattr(sys.stdout, "isatty", bool)())

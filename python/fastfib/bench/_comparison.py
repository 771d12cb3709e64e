"""The result of a race, as rows, text and HTML."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from math import log10
from types import MappingProxyType
from typing import TYPE_CHECKING, TypedDict

from fastfib.bench._chart import draw
from fastfib.bench._format import format_index, format_log_seconds, format_ratio, format_seconds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Comparison", "Row"]


class Row(TypedDict):
    contender: str
    n: int
    seconds: float


class Comparison:
    """What `compare` returns. It prints as a table, and shows as one in a notebook.

    `rows` has a dict of contender, n and seconds for each timing, ready for
    `pandas.DataFrame`. `dropped` says why each contender that stopped early did.
    """

    # Decimal logarithms of seconds. A race that an early release pickled has none.
    _estimates: Mapping[str, Mapping[int, float]] = MappingProxyType({})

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
        return draw(self._series(), ax)

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
            for name, *cells in table
        ]
        notes = [f"{name}: {reason}" for name, reason in self.dropped.items()]
        return "\n".join([*lines, "", self._legend(), *notes])

    def _repr_html_(self) -> str:
        # Some notebooks give a table no style of their own.
        def cell(tag: str, text: str, align: str = "right") -> str:
            style = f"padding: 0.2em 0.7em; text-align: {align}; white-space: nowrap"
            if text.startswith("~"):
                style += "; font-style: italic; opacity: 0.7"
            time, _, ratio = escape(text).partition(" (")
            content = f"{time}<br/><b>{ratio[:-1]}</b>" if ratio and tag == "td" else escape(text)
            return f'<{tag} style="{style}">{content}</{tag}>'

        (corner, *indices), *body = self._table()
        head = cell("th", corner, "left") + "".join(cell("th", n) for n in indices)
        notes = [self._legend(), *(f"{name}: {why}" for name, why in self.dropped.items())]
        caption = "<br/>".join(map(escape, notes))
        lines = [
            '<table style="border-collapse: collapse; table-layout: auto">',
            f'<caption style="caption-side: bottom; text-align: left">{caption}</caption>',
            f"<thead><tr>{head}</tr></thead>\n<tbody>",
        ]
        for name, *cells in body:
            row = cell("th", name, "left") + "".join(cell("td", text) for text in cells)
            lines.append(f'<tr style="border-top: 1px solid #8884">{row}</tr>')
        return "\n".join([*lines, "</tbody>\n</table>"])

    def _legend(self) -> str:
        estimates = " ~ marks an estimate from the measured growth." * any(self._estimates.values())
        return f"× is how many times faster fastfib is.{estimates}"

    def _series(self) -> dict[str, dict[int, float]]:
        series: dict[str, dict[int, float]] = {name: {} for name in self._names}
        for row in self.rows:
            series[row["contender"]][row["n"]] = row["seconds"]
        return series

    def _table(self) -> list[list[str]]:
        series = self._series()

        def text(name: str, n: int) -> str:
            if n in series[name]:
                mark, logarithm, time = "", log10(series[name][n]), format_seconds(series[name][n])
            elif (estimate := self._estimates.get(name, {}).get(n)) is not None:
                mark, logarithm, time = "~", estimate, format_log_seconds(estimate)
            else:
                return "-"
            if name == "fastfib" or n not in series.get("fastfib", ()):
                return mark + time
            return f"{mark}{time} ({mark}{format_ratio(logarithm - log10(series['fastfib'][n]))})"

        header = ["n", *map(format_index, self._indices)]
        return [header, *([name, *(text(name, n) for n in self._indices)] for name in series)]

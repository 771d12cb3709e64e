"""The result of a race, as rows, text and HTML."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, TypedDict

from fastfib.bench._chart import draw
from fastfib.bench._format import format_index, format_seconds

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

    def __init__(
        self,
        indices: list[int],
        names: list[str],
        rows: list[Row],
        dropped: dict[str, str],
    ) -> None:
        self.rows = rows
        self.dropped = dropped
        self._indices = indices
        self._names = names

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw time against |n| on log-log axes (new ones by default); return them."""
        return draw(self._series(), ax)

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
            for name, *cells in table
        ]
        notes = [f"{name}: {reason}" for name, reason in self.dropped.items()]
        return "\n".join([*lines, "", *notes]).rstrip()

    def _repr_html_(self) -> str:
        header, *body = self._table()
        head = "".join(f"<th>{cell}</th>" for cell in header)
        lines = [f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>"]
        for name, *cells in body:
            reason = escape(self.dropped.get(name, ""))
            timed = [f"<td>{cell}</td>" for cell in cells if cell != "-"]
            if missing := len(cells) - len(timed):
                style = "text-align: left; opacity: 0.6"
                timed.append(f'<td colspan="{missing}" style="{style}">{reason}</td>')
            lines.append(f"<tr><th>{escape(name)}</th>{''.join(timed)}</tr>")
        return "\n".join([*lines, "</tbody>\n</table>"])

    def _series(self) -> dict[str, dict[int, float]]:
        series: dict[str, dict[int, float]] = {name: {} for name in self._names}
        for row in self.rows:
            series[row["contender"]][row["n"]] = row["seconds"]
        return series

    def _table(self) -> list[list[str]]:
        table = [["n", *map(format_index, self._indices)]]
        for name, times in self._series().items():
            cells = (format_seconds(times[n]) if n in times else "-" for n in self._indices)
            table.append([name, *cells])
        return table

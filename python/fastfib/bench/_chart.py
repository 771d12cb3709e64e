"""The chart of a race."""

from __future__ import annotations

from math import log10
from typing import TYPE_CHECKING

from fastfib.bench._format import format_index, format_ratio, format_seconds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["FIGURE_SIZE", "draw", "require_matplotlib"]

FIGURE_SIZE = (8.0, 4.5)
_MARKERS = "osD^vP<>X"  # so that the lines differ by more than colour


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        message = "the chart needs matplotlib: pip install matplotlib"
        raise ImportError(message, name="matplotlib") from error


def draw(series: dict[str, dict[int, float]], ax: Axes | None) -> Axes:
    """One line for each contender's {n: seconds}; or for one index, one bar."""
    require_matplotlib()
    from matplotlib.ticker import EngFormatter

    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=FIGURE_SIZE, layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    if len({n for times in series.values() for n in times}) == 1:
        _draw_bars(series, ax)
        ax.xaxis.set_major_formatter(EngFormatter(unit="s"))
        return ax
    for i, (name, times) in enumerate(series.items()):
        points = [(abs(n), seconds) for n, seconds in times.items() if n != 0]
        if not points:
            continue
        ours = name == "fastfib"
        ax.plot(
            *zip(*points, strict=True),
            label=name.replace("$", r"\$"),
            marker=_MARKERS[i % len(_MARKERS)],
            markersize=5,
            # Hollow marks and dashes let two contenders that tie both show.
            fillstyle="full" if ours else "none",
            linestyle="-" if ours or i % 2 else "--",
            linewidth=2.6 if ours else 1.3,
            zorder=3 if ours else 2,
        )
    ax.set(xscale="log", yscale="log", xlabel="index |n|", ylabel="time for one call")
    ax.set_title("Time to compute F(n): lower is faster")
    ax.yaxis.set_major_formatter(EngFormatter(unit="s"))
    ax.grid(alpha=0.25)
    if ax.lines:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def _draw_bars(series: dict[str, dict[int, float]], ax: Axes) -> None:
    timed = sorted((s, name, n) for name, times in series.items() for n, s in times.items())
    ours = {name: seconds for seconds, name, _ in timed}.get("fastfib")
    for place, (seconds, name, _) in enumerate(timed):
        label = format_seconds(seconds)
        if ours and name != "fastfib":
            label += f" ({format_ratio(log10(seconds / ours))})"
        bar = ax.barh(place, seconds, color="C0" if name == "fastfib" else "silver")
        ax.bar_label(bar, [label], padding=4)
    fastest, slowest = timed[0][0], timed[-1][0]
    ax.set_yticks(range(len(timed)), [name.replace("$", r"\$") for _, name, _ in timed])
    ax.set(xscale="log", xlabel="time for one call")
    ax.set_xlim(fastest / 3, slowest * (9 * slowest / fastest) ** 0.3)
    ax.invert_yaxis()
    ax.set_title(f"Time to compute F({format_index(timed[0][2])}): shorter is faster")

"""The chart of fastfib's speed against gmpy2's, across n."""

import math
from pathlib import Path

from matplotlib.figure import Figure
from measure import fib_ratio
from report import cpu_name

import fastfib

PATH = Path(__file__).resolve().parent.parent / "docs" / "ratio.png"
POINTS_PER_DECADE = 4


def draw(largest: int) -> None:
    last = round(POINTS_PER_DECADE * math.log10(largest))
    indices = [round(10 ** (i / POINTS_PER_DECADE)) for i in range(POINTS_PER_DECADE, last + 1)]
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    ax = figure.subplots()
    default = fastfib.get_num_threads()
    for count in sorted({default, 1}, reverse=True):
        fastfib.set_num_threads(count)
        label = "1 thread" if count == 1 else f"{count} threads"
        ax.plot(indices, [fib_ratio(n) for n in indices], marker="o", markersize=3, label=label)
    fastfib.set_num_threads(default)

    ax.axhline(1, color="grey", linestyle="--", linewidth=1, label="level with gmpy2")
    ax.set(xscale="log", xlabel="index n", ylabel="times as fast as int(gmpy2.fib(n))")
    ax.set_ylim(bottom=0)
    ax.set_title(f"fastfib.fib(n), {fastfib.info()['backend']} backend, {cpu_name()}")
    ax.grid(alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    figure.savefig(PATH, dpi=120)
    print("\nWrote docs/ratio.png.")

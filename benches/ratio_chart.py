"""The chart of fastfib's speed against gmpy2's, across n."""

import re
from pathlib import Path

from matplotlib.figure import Figure

import fastfib
from fastfib._cpu import cpu_name

PATH = Path(__file__).resolve().parent.parent / "docs" / "ratio.png"


def draw(report: str) -> None:
    """From the table of threads in a report."""
    section = report.split("## Threads")[1].split("##")[0].replace(",", "")
    rows = re.findall(r"\| (\d+) \| ([\d.]+) \| ([\d.]+) \|", section)
    indices, *columns = zip(*(map(float, cells) for cells in rows), strict=True)
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    ax = figure.subplots()
    labels = f"{fastfib.get_num_threads()} threads", "1 thread"
    for ratios, label in zip(columns, labels, strict=True):
        ax.plot(indices, ratios, marker="o", markersize=3, label=label)
    ax.axhline(1, color="grey", linestyle="--", linewidth=1, label="level with gmpy2")
    ax.set(xscale="log", xlabel="index n", ylabel="times as fast as int(gmpy2.fib(n))")
    ax.set_ylim(bottom=0)
    ax.set_title(f"fastfib.fib(n), {fastfib.info()['backend']} backend, {cpu_name()}")
    ax.grid(alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    figure.savefig(PATH, dpi=120)

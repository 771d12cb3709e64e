"""Markdown output, a row at a time, so that a long run shows its figures as they come."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

import fastfib


def describe_machine() -> None:
    info = fastfib.info()
    peers = ", ".join(f"{name} {version(name)}" for name in ("gmpy2", "python-flint"))
    print(
        f"fastfib {info['version']}, backend {info['backend']}, threads: {info['threads']}. "
        f"{cpu_name()}; CPython {platform.python_version()}, {peers}."
    )


def cpu_name() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = cpuinfo.exists() and re.search(r"model name\s*: (.+)", cpuinfo.read_text())
    return found[1] if found else platform.machine()


def table(title: str, note: str, *columns: str) -> None:
    print(f"\n## {title}\n\n{note}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def at_least(target: float | None, *figures: float) -> str:
    """The target cell for figures that should all reach it."""
    return "" if target is None else _verdict(f"≥ {target:g}", min(figures) >= target)


def at_most(target: float | None, figure: float, unit: str = "") -> str:
    return "" if target is None else _verdict(f"≤ {target:g}{unit}", figure <= target)


def _verdict(target: str, met: bool) -> str:
    return target if met else f"{target} **missed**"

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
    """With its family and model where Linux tells them, since cloud CPUs hide their names."""
    cpuinfo = Path("/proc/cpuinfo")
    text = cpuinfo.read_text() if cpuinfo.exists() else ""
    fields = dict(re.findall(r"(?m)^(.+?)\s*: (.+)", text))
    if "cpu family" not in fields:
        return platform.processor() or platform.machine()
    return f"{fields['model name']} (family {fields['cpu family']}, model {fields['model']})"


def table(title: str, note: str, *columns: str) -> None:
    print(f"\n## {title}\n\n{note}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)

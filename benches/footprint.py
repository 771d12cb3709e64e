"""What only a fresh process shows: the first call, the import and peak memory."""

import subprocess
import sys
from statistics import median

from report import at_least, at_most, row, table

from fastfib.bench._format import format_index, format_seconds

PROCESSES = 15

STOPWATCH = """
from time import perf_counter
{setup}
start = perf_counter()
{statement}
print(perf_counter() - start)
"""

PEAK_OVER_RESULT = """
import resource, sys, {module}

def peak():
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Linux's ru_maxrss starts at the parent's peak.
    with open("/proc/self/status") as status:
        return 1024 * int(status.read().split("VmHWM:")[1].split()[0])

n = {n}
before = peak()
result = {expression}
growth = peak() - before
print(growth / (len(result) if isinstance(result, str) else result.bit_length() / 8))
"""


def first_call(largest: int) -> None:
    table(
        "First call",
        f"F(-10^6) right after the import, in {PROCESSES} fresh processes each.",
        *("", "fastfib", "int(gmpy2)", "ratio", "target"),
    )
    scripts = [
        STOPWATCH.format(setup="import fastfib", statement="x = fastfib.fib(-10**6)"),
        STOPWATCH.format(setup="import gmpy2", statement="x = int(gmpy2.fib(10**6))"),
    ]
    turns = [[_figure_from(script) for script in scripts] for _ in range(PROCESSES)]
    ours, peer = zip(*turns, strict=True)
    for name, a, b in (("best", min(ours), min(peer)), ("median", median(ours), median(peer))):
        row(name, format_seconds(a), format_seconds(b), f"{b / a:.2f}", at_least(1.5, b / a))


def import_time(largest: int) -> None:
    table("Import", f"In {PROCESSES} fresh processes.", "", "best", "median", "target")
    script = STOPWATCH.format(setup="", statement="import fastfib")
    times = [_figure_from(script) for _ in range(PROCESSES)]
    row(
        *("`import fastfib`", format_seconds(min(times)), format_seconds(median(times))),
        at_most(10, 1e3 * median(times), " ms"),
    )


def peak_memory(largest: int) -> None:
    table(
        "Peak memory",
        "Growth of the peak resident size, over the size of the result: its bits over 8, or a "
        "byte a digit.",
        *("call", "n", "fastfib", "target", "gmpy2"),
    )
    sizes = [n for n in (10**8, 10**9) if n <= largest] or [largest]
    for call, peer, target, peer_up_to in (
        ("fib(n)", "int(gmpy2.fib(n))", 6, 10**9),
        ("fib_str(n)", "gmpy2.fib(n).digits()", 5, 10**8),
    ):
        for n in sizes:
            ours = _peak("fastfib", f"fastfib.{call}", n)
            row(
                *(f"`{call}`", format_index(n), f"{ours:.2f}"),
                at_most(target if n >= 10**8 else None, ours),
                f"{_peak('gmpy2', peer, n):.2f}" if n <= peer_up_to else "",
            )


def _peak(module: str, expression: str, n: int) -> float:
    return _figure_from(PEAK_OVER_RESULT.format(module=module, expression=expression, n=n))


def _figure_from(script: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", script]))

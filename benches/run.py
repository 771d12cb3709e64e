"""Print fastfib's speed and memory figures as Markdown, each beside its target.

A ratio is the peer's time over ours, from one process: the two take turns, and each
gets its best of several rounds. FASTFIB_BACKEND and FASTFIB_NUM_THREADS apply.
"""

import argparse
import time

import decimal_text
import family
import footprint
import interrupt
import one_second
import ratio_chart
import scaling
import speed
from report import describe_machine

SECTIONS = {
    "speed": speed.against_peers,
    "threads": scaling.threads,
    "cliffs": scaling.cliffs,
    "first-call": footprint.first_call,
    "import": footprint.import_time,
    "memory": footprint.peak_memory,
    "interrupt": interrupt.latency,
    "record": one_second.records,
    "text": decimal_text.all_digits,
    "digits": decimal_text.few_digits,
    "family": family.against_peers,
}
ON_REQUEST = {"chart": ratio_chart.draw}  # rewrites a file in docs/


def main() -> None:
    known = SECTIONS | ON_REQUEST
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sections",
        nargs="*",
        metavar="SECTION",
        help=f"any of {', '.join(known)} (default: all but {', '.join(ON_REQUEST)})",
    )
    parser.add_argument(
        "--up-to",
        type=int,
        choices=range(6, 10),
        default=9,
        metavar="K",
        help="leave out sizes above 10^K, for a quick run (6 to 9)",
    )
    options = parser.parse_args()
    for name in options.sections:
        if name not in known:
            parser.error(f"unknown section {name!r}: choose from {', '.join(known)}")

    start = time.perf_counter()
    describe_machine()
    for name in options.sections or SECTIONS:
        known[name](10**options.up_to)
    print(f"\nMeasured in {time.perf_counter() - start:.0f} s.")


if __name__ == "__main__":
    main()

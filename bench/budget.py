#!/usr/bin/python3
"""How long and how large can a call be under `auto`, on one thread, beside what --dry-run says?

usage: budget.py [DESIGNS [FIRST_SEED]]   (default 300; about half an hour)

Each design is a test of hundreds of values, one of thousands, a scan of thousands, or a power.
It fails if a call goes beyond its limit of time, or takes far more memory than was estimated.
"""

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from statistics import median
from typing import Any

from lopsided_data import Case, draw_case
from measure import PROGRAM

KINDS = ["binary", "mostly zero", "zero or any", "five points", "rounded", "untied"]
# Each job has its command, its largest group, its most groups, and its limit in seconds.
JOBS = [("test", 400, 8, 18), ("test", 4000, 4, 25), ("scan", 4000, 4, 6), ("power", 40, 3, 120)]


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    estimate: Any
    limit: float
    method: str
    name: str

    @property
    def ratio(self) -> float:
        """Times below a second count as one, since nobody waits for those."""
        return max(1.0, self.seconds) / max(1.0, float(self.estimate["seconds"]))

    @property
    def breaks_budget(self) -> bool:
        most_megabytes = 400 + 4 * float(self.estimate["bytes"]) / 1e6
        return (self.method == "failed" or self.megabytes > most_megabytes
                or self.seconds > max(self.limit, 3 * self.estimate["seconds"]))

    def __str__(self) -> str:
        return (f"{self.seconds:5.1f} s, estimated {self.estimate['seconds']:4.1f}; "
                f"{self.megabytes:4.0f} MB, {self.method}: {self.name}")


def arguments(command: str, case: Case) -> list[str]:
    blocks = len(case.cells)
    own = {"test": ["-"],
           "scan": ["-", "--group", "group", *["--block", "block"] * (blocks > 1)],
           "power": ["--pilot", "-", "--precision", "0.02",
                     *(["--blocks", str(blocks)] if blocks > 1
                       else ["--sizes", ",".join(map(str, case.cells[0]))])]}[command]
    return [PROGRAM, command, case.statistic, *own, "--format", "json", "--threads", "1",
            *["--peak", "2"] * (case.statistic == "mack-wolfe")]


def measure(seed: int) -> Timing | None:
    """Returns nothing for a design that the command refuses."""
    command, largest, most_groups, limit = JOBS[seed % 7 % len(JOBS)]
    case = draw_case(seed, KINDS, largest, most_groups)
    line = arguments(command, case)
    plan = subprocess.run([*line, "--dry-run"], input=case.table, capture_output=True, text=True,
                          check=False)
    if plan.returncode != 0:
        return None
    start = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", "timeout", "300", *line], input=case.table,
                          capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    result = json.loads(done.stdout) if done.returncode == 0 else {}
    method = result.get("rows", [result])[0].get("method") or "failed"
    return Timing(seconds, int(done.stderr.split()[-1]) / 1000, json.loads(plan.stdout), limit,
                  method, f"seed {seed}, {command} {case}")


def main() -> int:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    timings = []
    for timing in filter(None, map(measure, range(first, first + count))):
        timings.append(timing)
        print(timing, file=sys.stderr)
    print(f"{len(timings)} designs; median {median(timing.seconds for timing in timings):.2f} s")
    print(f"Slowest: {max(timings, key=lambda timing: timing.seconds)}")
    print(f"Largest: {max(timings, key=lambda timing: timing.megabytes)}")
    print(f"Most above its estimate: {max(timings, key=lambda timing: timing.ratio)}")
    print(f"{sum(timing.method == 'asymptotic' for timing in timings)} gave a large-sample p")
    broken = [timing for timing in timings if timing.breaks_budget]
    print(f"{len(broken)} broke their budget", *broken, sep="\n")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())

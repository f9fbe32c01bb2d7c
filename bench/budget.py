#!/usr/bin/python3
"""How long can a test take under `auto`, on one thread, and how far off can --dry-run be?

usage: budget.py [DESIGNS [FIRST_SEED]]   (default 300; about ten minutes)
It fails if a call takes more than 18 s, or gives a large-sample p.
"""

import sys
import time
from dataclasses import dataclass
from statistics import median

from lopsided_data import draw_case

KINDS = ["binary", "mostly zero", "zero or any", "five points", "rounded", "untied"]


@dataclass(frozen=True)
class Timing:
    seconds: float
    estimate: float
    method: str
    name: str

    @property
    def ratio(self) -> float:
        """Times below a second count as one, since nobody waits for those."""
        return max(1, self.seconds) / max(1, self.estimate)

    def __str__(self) -> str:
        return f"{self.seconds:5.1f} s, estimated {self.estimate:4.1f}, {self.method}: {self.name}"


def main() -> int:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    timings = []
    for seed in range(first, first + count):
        case = draw_case(seed, KINDS, 400, 8)
        estimate = case.ask("--threads", "1", "--dry-run")
        if estimate is None:
            print(f"refused: {case}", file=sys.stderr)
            continue
        start = time.perf_counter()
        result = case.ask("--threads", "1", timeout=60)
        timings.append(Timing(time.perf_counter() - start, estimate["seconds"],
                              result["method"] if result else "failed", f"seed {seed}, {case}"))
        print(timings[-1], file=sys.stderr)
    slowest = max(timings, key=lambda timing: timing.seconds)
    print(f"{len(timings)} designs; median {median(timing.seconds for timing in timings):.2f} s")
    print(f"Slowest: {slowest}")
    print(f"Most above its estimate: {max(timings, key=lambda timing: timing.ratio)}")
    print(f"Most below its estimate: {min(timings, key=lambda timing: timing.ratio)}")
    fell = [timing for timing in timings if timing.method in ("asymptotic", "failed")]
    print(f"{len(fell)} failed or gave a large-sample p")
    return int(slowest.seconds > 18 or bool(fell))


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Time scans of made-up counts, which are full of ties, and of untied measurements.

Beside each is the time that SciPy takes to read the same file and give its large-sample p.
"""

import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import stats

from measure import PROGRAM, measure

DRAW = random.Random(1)
VALUES: dict[str, Callable[[], str]] = {
    "counts": lambda: str(int(DRAW.expovariate(0.2))),
    "untied": lambda: f"{DRAW.random():.9f}",
}
# The statistic, the values, the groups, their size and the outcomes.
SCANS = [
    ("mann-whitney", "counts", 2, 15, 20_000),
    ("mann-whitney", "counts", 2, 15, 200_000),
    ("mann-whitney", "counts", 2, 200, 2_000),
    ("signed-rank", "counts", 2, 20, 20_000),
    ("kruskal-wallis", "untied", 3, 8, 20_000),
    ("kruskal-wallis", "counts", 3, 8, 2_000),
    ("kruskal-wallis", "counts", 4, 25, 2_000),
    ("friedman", "counts", 4, 10, 20_000),
]


def seconds_in_scipy(statistic: str, path: Path, groups: int) -> float:
    start = time.perf_counter()
    samples = np.split(np.loadtxt(path, delimiter=",", skiprows=1)[:, 2:], groups)
    if statistic == "mann-whitney":
        stats.mannwhitneyu(*samples, method="asymptotic")
    elif statistic == "signed-rank":
        stats.wilcoxon(*samples, method="approx")
    elif statistic == "kruskal-wallis":
        stats.kruskal(*samples)
    else:
        for outcome in np.transpose(samples, (2, 0, 1)):
            stats.friedmanchisquare(*outcome)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "outcomes.csv"
        for statistic, kind, groups, size, outcomes in SCANS:
            with path.open("w") as out:
                print("group,block", *(f"y{i}" for i in range(outcomes)), sep=",", file=out)
                for sample in range(groups * size):
                    print(*divmod(sample, size), *(VALUES[kind]() for _ in range(outcomes)),
                          sep=",", file=out)
            used = measure([PROGRAM, "scan", statistic, str(path), "--format", "csv"], 2)
            print(f"{statistic:15} {kind} {groups} groups of {size:<4} {outcomes:7} outcomes "
                  f"{used.seconds:6.2f} s {used.bytes / 2**20:5.0f} MiB, "
                  f"SciPy {seconds_in_scipy(statistic, path, groups):6.2f} s", flush=True)


if __name__ == "__main__":
    main()

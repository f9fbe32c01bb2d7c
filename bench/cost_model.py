#!/usr/bin/env python3
"""Check --dry-run against real time and memory, and `auto` against every forced algorithm.

usage: cost_model.py [LIST [WORD]]   (default: bench/designs.txt; only the designs that hold WORD)

It ends with each algorithm's mean ratio of real to estimated time, on a log scale: the factor by
which to multiply the weights in that algorithm's cost.cpp.
"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from measure import ALGORITHMS, PROGRAM, ROOT, measure, plan, read_designs


def best_rival(arguments: list[str], chosen: str, seconds: float) -> float:
    """The time of the quickest other algorithm, of those that might come near `seconds`."""
    times = [float("inf")]
    for algorithm in ALGORITHMS:
        forced = [*arguments, "--algorithm", algorithm]
        estimate = plan(forced)
        if algorithm != chosen and estimate and estimate["seconds"] < min(4 * seconds, 60):
            times.append(measure([PROGRAM, *forced]).seconds)
    return min(times)


def main() -> int:
    word = sys.argv[2] if len(sys.argv) > 2 else ""
    misses = 0
    factors = defaultdict(list)
    print("seconds     MiB  estimate/real: time memory  auto/best  algorithm       command")
    designs = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "bench" / "designs.txt"
    for arguments in read_designs(designs):
        command = " ".join(arguments).split(" --alpha")[0]
        if word not in command:
            continue
        estimate = plan(arguments)
        if estimate is None:
            sys.exit(f"refused: {command}")
        real = measure([PROGRAM, *arguments], 3 if estimate["seconds"] < 0.5 else 1)
        time_ratio = estimate["seconds"] / real.seconds
        memory_ratio = estimate["bytes"] / real.bytes
        regret = max(1, real.seconds / best_rival(arguments, estimate["algorithm"], real.seconds))
        missed = (not 1 / 3 <= time_ratio <= 3 or not 1 / 1.5 <= memory_ratio <= 1.5
                  or (regret > 2 and real.seconds > 0.1))
        misses += missed
        if real.seconds > 0.1:
            factors[estimate["algorithm"]].append(1 / time_ratio)
        print(f"{real.seconds:7.2f} {real.bytes / 2**20:7.0f} {time_ratio:20.2f} "
              f"{memory_ratio:6.2f} {regret:10.2f}  {estimate['algorithm']:15} {command[:90]}"
              f"{'  MISS' * missed}", flush=True)
    for algorithm, own in factors.items():
        print(f"{algorithm:15} real/estimated time {geometric_mean(own):.2f}, from {len(own)}")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())

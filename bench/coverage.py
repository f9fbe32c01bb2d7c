#!/usr/bin/python3
"""How often do simulations' 99% intervals hold the exact tail?

usage: coverage.py [SEEDS [DATA_SETS]]   (default 25 and 3,000; about half an hour)
Each listed design is simulated with so many seeds at several depths, to the precision that `auto`
asks there. Then so many lopsided data sets are drawn, whose tails have several modes, and those
that can be counted are simulated once, from tilted or tempered laws.
It fails if under 98% hold, or any misses by twice its error.
"""

import json
import math
import subprocess
import sys
from collections import defaultdict
from typing import Any

from lopsided_data import draw_case
from measure import PROGRAM

FIVE_POINTS = "--ties 9,14,17,12,8"
DESIGNS = [
    "kruskal-wallis --sizes 16,20,24",
    "kruskal-wallis --sizes 3,4,50",
    "kruskal-wallis --sizes 6,7,5,8",
    f"kruskal-wallis --sizes 15,20,25 {FIVE_POINTS}",
    f"jonckheere --sizes 15,20,25 {FIVE_POINTS}",
    "mack-wolfe-unknown --sizes 7,9,8",
    "damico-wolfe --sizes 12,16,20",
    "steel-dwass --sizes 5,7,6 --ties 2,1,3,1,1,4,2,1,1,2",
    "hayter-stone --sizes 6,9,7",
    "friedman --treatments 4 --blocks 100",
    "nemenyi --treatments 5 --blocks 20",
    "mack-skillings --treatments 3 --blocks 6 --replicates 2",
    "page --treatments 6 --blocks 12",
]
# The log10 of a tail, and the precision asked there.
DEPTHS = {-1: 0.02, -2.5: 0.02, -5: 0.05, -10: 0.05, -18: 0.05, -50: 0.2, -110: 0.5}


def ask(line: str) -> Any:
    return json.loads(subprocess.run([PROGRAM, *line.split(), "--format", "json"], check=True,
                                     capture_output=True).stdout)


def miss(exact: Any, tail: Any) -> float:
    """Returns how far the exact tail is from the simulated one, in stated errors."""
    ratio = math.exp(min(700, (exact["log10_p"] - tail["log10_p"]) * math.log(10)))
    gap = max(0, ratio - 1) if tail["hits"] == 0 else abs(ratio - 1)
    return float(gap / tail["relative_error"])


def misses(design: str, row: Any, precision: float, seeds: int) -> list[float]:
    line = f"pvalue {design} --at {row['printed_long']} --method monte-carlo"
    return [miss(row, ask(f"{line} --precision {precision} --seed {seed}"))
            for seed in range(1, seeds + 1)]


def lopsided_misses(seed: int) -> tuple[str, list[float]]:
    """Returns the kind of data, and the miss of each distinct tail that was tempered."""
    case = draw_case(seed, ["binary", "mostly zero", "mostly central"], 200, 5)
    estimate = case.ask("--method", "exact", "--dry-run")
    exact = estimate and estimate["seconds"] < 1 and case.ask("--method", "exact", timeout=10)
    if not exact or exact["p"] > 1e-3:
        return case.kind, []
    found = case.ask("--method", "monte-carlo", "--precision", "0.2", "--seed", str(seed))
    tails = zip([exact, *exact.get("pairs", [])], [found, *found.get("pairs", [])])
    own = {truth["log10_p"]: miss(truth, tail) for truth, tail in tails
           if tail.get("sampler") in ("tilting", "tempering")}
    for log10_p, amount in own.items():
        if amount > 1:
            print(f"seed {seed}, {case} at 1e{log10_p:.0f}: {amount:.2f} errors", file=sys.stderr)
    return case.kind, list(own.values())


def print_table(title: str, by_name: dict[str, list[float]]) -> bool:
    """Returns whether the promise was kept."""
    every = [amount for own in by_name.values() for amount in own]
    print(f"| {title} | Intervals | Held the exact value | Worst miss, in stated errors |")
    print("|---|--:|--:|--:|")
    held = 1.0
    for name, own in [*by_name.items(), ("all", every)]:
        if own:
            held = sum(amount <= 1 for amount in own) / len(own)
            print(f"| {name} | {len(own):,} | {held:.1%} | {max(own):.2f} |")
    return held >= 0.98 and max(every, default=0) <= 2


def main() -> int:
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 25
    by_depth: dict[str, list[float]] = defaultdict(list)
    for design in DESIGNS:
        alphas = ",".join(f"{10.0 ** depth:.3e}" for depth in DEPTHS)
        rows = ask(f"table {design} --alpha {alphas}")["rows"]
        for (depth, precision), row in zip(DEPTHS.items(), rows):
            if row["critical"] is None:
                continue
            own = misses(design, row, precision, seeds)
            by_depth[f"1e{depth}"] += own
            outside = sum(amount > 1 for amount in own)
            print(f"{design} at 1e{depth}: {outside} outside", file=sys.stderr)
    by_kind: dict[str, list[float]] = defaultdict(list)
    for seed in range(int(sys.argv[2]) if len(sys.argv) > 2 else 3000):
        kind, own = lopsided_misses(seed)
        by_kind[kind] += own
    return int(not all([print_table("Tail", by_depth), print_table("Lopsided data", by_kind)]))


if __name__ == "__main__":
    sys.exit(main())

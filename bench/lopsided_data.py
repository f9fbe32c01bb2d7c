"""Seeded data that are hard on a simulation and on an estimate of time.

Tiny groups stand beside large ones, most values can be equal, and the effect lies in one or two
groups of any size.
"""

import json
import random
import subprocess
from dataclasses import dataclass
from typing import Any

from measure import PROGRAM

ONE_WAY = ["kruskal-wallis", "jonckheere", "mack-wolfe", "mack-wolfe-unknown", "fligner-wolfe",
           "steel-dwass", "hayter-stone", "damico-wolfe", "dunn", "dunn-control", "steel",
           "conover", "ansari-bradley", "mann-whitney-pairs"]
TWO_GROUPS = ["mann-whitney", "brunner-munzel"]
BLOCKS = ["friedman", "nemenyi", "page", "nemenyi-control", "conover-blocks", "quade",
          "skillings-mack", "cochran-q", "mack-skillings", "mack-skillings-pairs", "signed-rank",
          "sign", "signed-rank-pairs"]
STATISTICS = [*ONE_WAY, *TWO_GROUPS, *BLOCKS, "van-elteren"]


@dataclass(frozen=True)
class Case:
    statistic: str
    kind: str
    cells: list[list[int]]  # For each block, these are the groups' sizes.
    table: str

    def __str__(self) -> str:
        sizes = [sum(sizes) for sizes in zip(*self.cells)]
        blocks = f" in {len(self.cells)} blocks" * (len(self.cells) > 1)
        return f"{self.statistic}, {self.kind}, {','.join(map(str, sizes))}{blocks}"

    def ask(self, *options: str, timeout: float = 120) -> Any:
        """Returns the result of the test, or None if it is refused or takes too long."""
        peak = ["--peak", "2"] * (self.statistic == "mack-wolfe")
        command = [PROGRAM, "test", self.statistic, "-", "--format", "json", *peak, *options]
        try:
            done = subprocess.run(command, input=self.table, capture_output=True, text=True,
                                  check=False, timeout=timeout)
        except subprocess.TimeoutExpired:
            return None
        return json.loads(done.stdout) if done.returncode == 0 else None


def draw_cells(statistic: str, rng: random.Random, largest: int,
               most_groups: int) -> list[list[int]]:
    groups = rng.randint(3, most_groups)
    if statistic in [*TWO_GROUPS, "signed-rank", "sign"]:
        groups = 2

    def sizes(most: int) -> list[int]:
        own = [round(2 * (most / 2) ** rng.random()) for _ in range(groups)]
        tiny, large = rng.sample(range(groups), 2)
        own[tiny], own[large] = rng.randint(2, 5), rng.randint(most // 2, most)
        return own

    if statistic == "van-elteren":
        groups = rng.randint(2, 3)
        return [sizes(largest // 4) for _ in range(rng.randint(2, 5))]
    if statistic not in BLOCKS:
        return [sizes(largest)]
    blocks = rng.randint(10, largest // 4)
    if statistic == "skillings-mack":
        chances = [rng.choice([0.15, 0.5, 1]) for _ in range(groups - 2)] + [1, 1]
        return [[int(b < 2 or rng.random() < chance) for chance in chances] for b in range(blocks)]
    return [[2 if statistic.startswith("mack-skillings") else 1] * groups] * blocks


def draw_case(seed: int, kinds: list[str], largest: int, most_groups: int) -> Case:
    """Successive seeds go through the statistics in turn."""
    rng = random.Random(seed)
    statistic = STATISTICS[seed % len(STATISTICS)]
    kind = "binary" if statistic == "cochran-q" else rng.choice(kinds)
    cells = draw_cells(statistic, rng, largest, most_groups)
    groups = len(cells[0])
    usual = rng.choice([0, 0.01, 0.05, 0.2])
    rates = [usual] * groups
    for group in rng.sample(range(groups), rng.randint(1, min(2, groups - 1))):
        rates[group] = min(1, usual + rng.choice([0.1, 0.25, 0.6, 1]))

    def value(rate: float) -> float:
        if kind == "five points":
            return min(5, max(1, round(rng.gauss(2 + 3 * rate, 1))))
        if kind in ("rounded", "untied"):
            return round(rng.gauss(2 * rate, 1), 1 if kind == "rounded" else 9)
        others: dict[str, list[float]] = {
            "binary": [1], "mostly zero": [1, 1, 2, 3], "mostly central": [-1, 1, 1],
            "zero or any": [rng.random()]}
        return rng.choice(others[kind]) if rng.random() < rate else 0

    rows = ["value,group" + ",block" * (len(cells) > 1)]
    for block, sizes in enumerate(cells):
        label = f",b{block}" * (len(cells) > 1)
        rows += [f"{value(rates[group])},g{group}{label}"
                 for group, size in enumerate(sizes) for _ in range(size)]
    return Case(statistic, kind, cells, "\n".join(rows))

#!/usr/bin/python3
"""How often do the 95% intervals of effects hold the truth, and how often are claims false?

usage: effects.py [STUDIES]   (default 1000; a few minutes)
"""

import json
import math
import random
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from measure import PROGRAM

Draw = Callable[[random.Random], str]
Event = Callable[[Any], bool]


def groups(sizes: Sequence[int], value: Callable[[random.Random, int], float]) -> Draw:
    return lambda rng: "group,value\n" + "".join(
        f"g{j},{value(rng, j)}\n" for j, size in enumerate(sizes) for _ in range(size))


def grades(sizes: Sequence[int], chances: Sequence[Sequence[float]]) -> tuple[Draw, float]:
    """Also returns the second group's superiority."""
    truth = sum(p * q * (1 if b > a else 0.5 * (a == b))
                for a, p in enumerate(chances[0]) for b, q in enumerate(chances[1]))
    return groups(sizes, lambda rng, j: rng.choices(range(len(chances[j])), chances[j])[0]), truth


def normal(sizes: Sequence[int], shift: float, spread: float = 1) -> tuple[Draw, float]:
    draw = groups(sizes, lambda rng, j: rng.gauss(shift * (j == 1), spread if j == 0 else 1))
    return draw, (1 + math.erf(shift / math.sqrt(2 + 2 * spread**2))) / 2


def binary_pairs(units: int, same: float) -> Draw:
    """Both correlations are 2·same − 1."""
    return lambda rng: "x,y\n" + "".join(
        f"{x},{x if rng.random() < same else 1 - x}\n" for x in rng.choices([0, 1], k=units))


def normal_pairs(units: int, r: float) -> Draw:
    return lambda rng: "x,y\n" + "".join(
        f"{x},{r * x + rng.gauss(0, math.sqrt(1 - r * r))}\n"
        for x in [rng.gauss(0, 1) for _ in range(units)])


def holds(truth: float, prefix: str = "") -> Event:
    def event(result: Any) -> bool:
        low, high = result[prefix + "low"], result[prefix + "high"]
        return bool(low is not None and low <= truth <= high)
    return event


def cases() -> list[tuple[str, str, Draw, Event]]:
    chances = {
        "normal, 6 and 6, shift 1": normal((6, 6), 1),
        "normal, 15 and 15, shift 0.3": normal((15, 15), 0.3),
        "normal, 20 and 20, shift 2": normal((20, 20), 2),
        "normal, 10 and 30, spreads 3 to 1, shift 1": normal((10, 30), 1, 3),
        "five grades, 15 and 18": grades((15, 18), [[.3, .3, .2, .1, .1], [.1, .2, .2, .2, .3]]),
        "rare, 10 and 100, 10% and 20%": grades((10, 100), [[.9, .1], [.8, .2]]),
        "rare, 10 and 100, 20% and 5%": grades((10, 100), [[.8, .2], [.95, .05]])}
    found = [(f"superiority: {name}", "mann-whitney", draw, holds(truth, "superiority_"))
             for name, (draw, truth) in chances.items()]
    for name, truth in (("kendall", 2 / math.pi * math.asin(0.6)),
                        ("spearman", 6 / math.pi * math.asin(0.3))):
        found += [(f"{name}: 25 normal pairs", name, normal_pairs(25, 0.6), holds(truth)),
                  (f"{name}: 60 binary pairs", name, binary_pairs(60, 0.7), holds(0.4))]
    wide, _ = normal((8, 24, 24), 0, 4)
    return found + [(f"false claims: {name}", f"{name} --method asymptotic" if name != "tukey"
                     else name, wide, lambda result: bool(result["claims"]))
                    for name in ("steel-dwass", "dunn", "jonckheere", "tukey")]


def share_of(line: str, draw: Draw, event: Event, studies: int) -> float:
    def study(seed: int) -> bool:
        command = [PROGRAM, "test", *line.split(), "-", "--threads", "1", "--format", "json"]
        done = subprocess.run(command, input=draw(random.Random(seed)), capture_output=True,
                              text=True, check=True)
        return event(json.loads(done.stdout))

    with ThreadPoolExecutor() as pool:
        return sum(pool.map(study, range(studies))) / studies


def main() -> None:
    studies = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    for name, line, draw, event in cases():
        print(f"{name:58} {share_of(line, draw, event, studies):6.1%}", flush=True)


if __name__ == "__main__":
    main()

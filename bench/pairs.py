#!/usr/bin/env python3
"""Time signed-rank tests of made-up values with two decimals, so that the differences have ties."""

import random
import tempfile
from pathlib import Path

from measure import PROGRAM, measure

# The statistic, the treatments, the blocks and the method.
TESTS = [
    ("signed-rank", 2, 500, "exact"),
    ("signed-rank", 2, 100_000, "numerical"),
    ("signed-rank-pairs", 8, 128, "exact"),
]


def main() -> None:
    draw = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pairs.csv"
        for statistic, treatments, blocks, method in TESTS:
            path.write_text("block,treatment,value\n" + "".join(
                f"b{i},t{j},{draw.gauss(0.02 * j, 1):.2f}\n"
                for i in range(blocks) for j in range(treatments)))
            used = measure([PROGRAM, "test", statistic, str(path), "--method", method], 3)
            print(f"{statistic:17} {treatments} in {blocks:<6} {method:9} {used.seconds:6.2f} s")


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Time and peak memory per process of one large design, over single-threaded MPI processes.

usage: cluster.py [ARGUMENTS]   (of exactrank-mpi, in place of the sweep below)
"""

import os
import sys

from measure import PROGRAM, measure

COMMAND = "table kruskal-wallis --sizes 35,35,35 --threads 1 --algorithm rank-sum-sweep".split()


def main() -> None:
    launcher = ["mpirun", "--oversubscribe", *["--allow-run-as-root"] * (os.geteuid() == 0)]
    command = [PROGRAM + "-mpi", *(sys.argv[1:] or COMMAND)]
    usages = {count: measure([*launcher, "-n", str(count), *command], 3)
              for count in (1, 2, 4)}
    print("processes  seconds  speed-up  MiB each  share of one's")
    for count, usage in usages.items():
        print(f"{count:9} {usage.seconds:8.2f} {usages[1].seconds / usage.seconds:9.2f} "
              f"{usage.bytes / 2**20:9.0f} {usage.bytes / usages[1].bytes:15.2f}")


if __name__ == "__main__":
    main()

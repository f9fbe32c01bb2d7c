#!/usr/bin/env python3
"""Time each command of bench/commands.txt, or those that contain TEXT.

usage: commands.py [TEXT]
"""

import sys

from measure import PROGRAM, ROOT, measure, read_designs

for arguments in read_designs(ROOT / "bench" / "commands.txt"):
    line = " ".join(arguments)
    if " ".join(sys.argv[1:]) in line:
        used = measure([PROGRAM, *arguments], 2)
        print(f"{used.seconds:7.2f} s {used.bytes / 2**20:6.0f} MiB  {line}", flush=True)

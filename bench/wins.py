#!/usr/bin/env python3
"""For each design of bench/wins.txt, time the algorithm that `auto` takes and its best rival."""

from measure import ALGORITHMS, PROGRAM, ROOT, measure, plan, read_designs

PATIENCE = 60  # A rival that is estimated to take more seconds is not run.

for arguments in read_designs(ROOT / "bench" / "wins.txt"):
    chosen = plan(arguments)
    assert chosen is not None
    own = measure([PROGRAM, *arguments], 3).seconds
    plans = {name: plan([*arguments, "--algorithm", name]) for name in ALGORITHMS
             if name != chosen["algorithm"]}
    estimates = sorted((found["seconds"], name) for name, found in plans.items() if found)
    times = [(measure([PROGRAM, *arguments, "--algorithm", name]).seconds, name)
             for seconds, name in estimates[:2] if seconds < PATIENCE]
    rival = "no rival is within the limits"
    if estimates:
        seconds, name = min(times or estimates)
        rival = f"{name} {seconds:.3g} s{'' if times else ' (estimated)'}"
    print(f"{chosen['algorithm']} {own:.3g} s; {rival}: {' '.join(arguments)[:70]}", flush=True)

#!/usr/bin/python3
"""Fit the models of the state sweeps' sizes to counted work, and rewrite their fits.hpp.

usage: fit_states.py [COUNTS.jsonl]   (default: run build/exactrank_count_states; 15 minutes)
A fit that has no counts is left as it is.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from measure import ROOT
from scipy.optimize import least_squares

FOLDERS = {"tail_sweep": ["untied_pairs", "tied_pairs", "untied_control", "tied_control"],
           "sparse_sweep": ["whole_summary", "several_forms", "placements"]}
START = np.array([0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5])
RIDGE = 5  # holds near the start whatever the designs do not determine
LOW_PENALTY = 3  # an estimate that is too low does more harm than one as much too high


class Sweeps:
    """The sweeps of one fit; `errors` is engine/exact/shared/states/state_cost.cpp's model."""

    def __init__(self, rows: list[dict[str, Any]]) -> None:
        nodes = [(i, node) for i, row in enumerate(rows) for node in row["nodes"]]
        self.sweep = np.array([i for i, _ in nodes])
        self.node = {key: np.array([node[key] for _, node in nodes]) for key in nodes[0][1]}
        self.row = {key: np.array([row[key] for row in rows]) for key in (
            "counted", "finished", "deal_operations", "transition_operations")}

    def errors(self, weights: Any) -> Any:
        """ln(estimated/counted), which is 0 where both are beyond what was counted."""
        features, tables = self.node["features"], self.node["log_tables"]
        lattice, paths = features @ weights[:6], tables + features @ weights[6:12]
        least = -np.logaddexp(-weights[12] * lattice, -weights[12] * paths) / weights[12]
        states = np.exp(np.minimum(np.clip(least, 0, tables), 150))
        held = np.maximum(self.node["orbits"], self.node["share"] * states)
        transition = self.row["transition_operations"][self.sweep] + np.minimum(25, states / 6000)
        work = self.node["deals"] * (self.row["deal_operations"][self.sweep] * self.node["orbits"]
                                     + transition * held)
        fixed = 1e5
        estimated = fixed + np.bincount(self.sweep, work, len(self.row["counted"]))
        errors = np.log(estimated / (fixed + self.row["counted"]))
        return np.where(self.row["finished"], errors, np.minimum(errors, 0))

    def fit(self) -> Any:
        def residuals(weights: Any) -> Any:
            errors = self.errors(weights)
            return np.append(errors * np.where(errors < 0, LOW_PENALTY, 1),
                             RIDGE * (weights - START))

        return least_squares(residuals, START, bounds=([-np.inf] * 12 + [0.1], np.inf)).x.round(3)


def definition(name: str, rows: list[dict[str, Any]], old: str) -> str:
    rows = [row for row in rows if row["fit"] == name]
    if not rows:
        return str(re.findall(rf"(?:///.*\n)*inline constexpr StateFit {name}_fit[^;]*;\n", old)[0])
    sweeps = Sweeps(rows)
    weights = sweeps.fit()
    large = sweeps.row["counted"] > 1e6
    ratios = np.exp(sweeps.errors(weights))
    low, high = np.quantile(ratios[sweeps.row["finished"] & large], [0.05, 0.95])
    lattice, paths = (", ".join(map(str, part)) for part in (weights[:6], weights[6:12]))
    least = ratios[large].min()
    return (f"/// From {len(rows)} sweeps. Above 10⁶ operations, estimated over counted work "
            f"is {low:.2f} to {high:.2f} in nine of ten, and at least {least:.2f}.\n"
            f"inline constexpr StateFit {name}_fit{{{{{lattice}}}, {{{paths}}}, {weights[12]}}};\n")


def main() -> None:
    lines = (Path(sys.argv[1]).read_text() if len(sys.argv) > 1 else
             subprocess.check_output([ROOT / "build" / "exactrank_count_states"], text=True))
    rows = [json.loads(line) for line in lines.splitlines()]
    for folder, names in FOLDERS.items():
        path = ROOT / "engine" / "exact" / folder / "fits.hpp"
        old = path.read_text()
        path.write_text("\n".join([
            "// Written by bench/fit_states.py.\n#pragma once\n",
            '#include "engine/exact/shared/states/state_cost.hpp"\n',
            "namespace exactrank::engine {\n", *(definition(name, rows, old) for name in names),
            "}  // namespace exactrank::engine\n"]))
        subprocess.run(["clang-format", "-i", path], check=True)
        print(path.read_text())


if __name__ == "__main__":
    main()

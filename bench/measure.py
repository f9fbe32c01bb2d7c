"""Running the program and measuring it, for the scripts in this folder."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("EXACTRANK", str(ROOT / "build" / "exactrank"))
SIX_ALPHAS = "0.1,0.05,0.025,0.01,0.005,0.001"
ALGORITHMS = ["product", "count-sweep", "rank-sum-sweep", "block-sweep", "interpolation",
              "split-up", "few-runs", "halves", "permanents", "enumerate", "tail-sweep",
              "sparse-sweep", "network"]


@dataclass(frozen=True, order=True)
class Usage:
    seconds: float
    bytes: float


def measure(command: list[str], repeats: int = 1) -> Usage:
    """The wall time of the quickest run, and the peak memory of its largest process."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, text=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        runs.append(Usage(time.perf_counter() - start, 1024 * int(done.stderr.split()[-1])))
    return min(runs)


def plan(arguments: list[str]) -> dict[str, Any] | None:
    """What --dry-run says, or None if the work is refused."""
    done = subprocess.run([PROGRAM, *arguments, "--dry-run", "--format", "json"],
                          capture_output=True, text=True, check=False)
    return json.loads(done.stdout) if done.returncode == 0 else None


def read_designs(path: Path) -> list[list[str]]:
    """The commands in a list of designs; a table gets six alphas unless it names its own."""
    lines = path.read_text().splitlines()
    commands = [line.split() for line in lines if line and not line.startswith("#")]
    return [words + ["--alpha", SIX_ALPHAS] * (words[0] == "table" and "--alpha" not in words)
            for words in commands]

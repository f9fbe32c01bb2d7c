import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "exactrank"
MPIRUN = ["mpirun", "--oversubscribe", *["--allow-run-as-root"] * (os.geteuid() == 0)]


def run(line, *more, **options):
    return subprocess.run([PROGRAM, *line.split(), *more], capture_output=True, text=True,
                          timeout=300, check=False, **options)


def output(line, *more, **options):
    done = run(line, *more, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

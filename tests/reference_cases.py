"""The reference cases, and holding a result against one."""

import hashlib
import json

import pytest
from conftest import ROOT

FOLDER = ROOT / "tests" / "reference"
CASES = [json.loads(line) for path in sorted(FOLDER.glob("*.jsonl"))
         for line in path.read_text().splitlines()]


def assert_holds(expected, found, tolerance):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(value, found[key], tolerance)
    elif isinstance(expected, list):
        for pair in zip(expected, found, strict=True):
            assert_holds(*pair, tolerance)
    elif isinstance(expected, (int, float)):
        assert found == pytest.approx(expected, rel=tolerance, abs=0 if expected else 1e-12)
    else:
        assert found == expected


def assert_meets(case, found):
    counts = ",".join(row.get("count", "") for row in found.get("rows", []))
    found["counts_sha256"] = hashlib.sha256(counts.encode()).hexdigest()
    assert_holds(case["expect"], found, case.get("tolerance", 1e-9))

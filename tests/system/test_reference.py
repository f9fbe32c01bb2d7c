import json

import pytest
from conftest import run
from reference_cases import CASES, FOLDER, assert_meets


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"]))
def test_reference_case(case):
    done = run("", *case["args"], "--format", "json", cwd=FOLDER / "data")
    if words := case.get("refuse", done.returncode and case.get("or_refuse")):
        assert done.returncode == 2
        assert all(word in done.stderr for word in words)
        return
    assert done.returncode == 0, done.stderr
    assert_meets(case, json.loads(done.stdout))

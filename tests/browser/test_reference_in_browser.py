"""The WebAssembly gives the native program's counts."""

import csv
import gzip
import json

import pytest
from conftest import output
from reference_cases import CASES, FOLDER, assert_meets
from site_fixtures import SITE, Page, served

CALL = """const [request, files, done] = arguments;
for (const name in files) files[name] = new Uint8Array(files[name]);
exactrank.call(request, files)
  .then((reply) => done(JSON.stringify(reply)), (error) => done(JSON.stringify(error.failure)));"""
LISTS = {"sizes", "ties", "range_ties", "alpha", "order", "select", "levels", "missing", "contrast"}
MOST_SECONDS = 1
LEAST_SHARE = 0.97


@pytest.fixture(name="page", scope="module")
def fixture_page(browser):
    browser.set_script_timeout(300)
    with served() as address:
        yield Page(browser, address)


def request_of(page, words):
    """A command line as the C interface takes it, and the files that it names."""
    words = [part for word in words
             for part in (word.split("=", 1) if word.startswith("--") else [word])]
    first = next((i for i, word in enumerate(words) if word.startswith("--")), len(words))
    names = ["command", "file"] if words[0] == "estimate" else ["command", "statistic", "file"]
    request = dict(zip(names, words[:first]))
    for word, following in zip(words[first:], [*words[first + 1:], "--"]):
        if word.startswith("--"):
            name = word[2:].replace("-", "_")
            value = True if following.startswith("--") else following
            request[name] = (next(csv.reader([value])) if name in LISTS
                             else [*request.get(name, []), value] if name == "where" else value)
    (info,) = call(page, {"command": "statistics",
                          "statistic": request.get("statistic", "dunn")}).get("rows", [{}])
    in_blocks = info.get("two_way") and not info["paired"]
    for typed, meant in [("sizes", "cells"), ("ties", "block_ties")]:
        if typed in request and (in_blocks or "/" in "".join(request[typed])):
            request[meant] = ",".join(request.pop(typed)).split("/")
    files = {}
    for name in {"file", "samples", "layout"} & set(request):
        files[name] = list((FOLDER / "data" / request[name]).read_bytes())
        request[name] = name
    return request, files


def call(page, request, files=None):
    return json.loads(page.browser.execute_async_script(CALL, request, files or {}))


def is_quick(page, request, files):
    return call(page, request | {"dry_run": True}, files).get("seconds", 0) <= MOST_SECONDS


def test_nearly_all_reference_cases_are_quick_enough_to_run(page):
    quick = sum(is_quick(page, *request_of(page, case["args"])) for case in CASES)
    assert quick >= LEAST_SHARE * len(CASES), f"{quick} of {len(CASES)}"


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"]))
def test_reference_case(page, case):
    request, files = request_of(page, case["args"])
    if not is_quick(page, request, files):
        pytest.skip("it would be slow on one thread")
    found = call(page, request, files)
    if "refuse" in case or ("or_refuse" in case and "error" in found):
        assert found["kind"] == "input"
    else:
        assert_meets(case, found)


@pytest.mark.parametrize("line", [
    "pvalue kruskal-wallis --sizes 9,9,9,9 --at 8 --method monte-carlo --seed 7",
    "pvalue kruskal-wallis --sizes 20,20,20 --at 40 --precision 0.2 --method monte-carlo",
    "pvalue mann-whitney --sizes 400,500 --at 120000 --method numerical",
    "pvalue kruskal-wallis --sizes 15,16,17 --at 6 --algorithm interpolation"])
def test_every_method_agrees_with_the_native_program(page, line):
    native = json.loads(output(line, "--format", "json"))
    found = call(page, *request_of(page, line.split()))
    assert found["p"] == pytest.approx(native["p"], rel=1e-8, abs=0)
    assert [found.get(key) for key in ("hits", "tail_count")] == [
        native.get(key) for key in ("hits", "tail_count")]


def test_the_webassembly_is_small():
    assert len(gzip.compress((SITE / "exactrank.wasm").read_bytes())) < 2_500_000

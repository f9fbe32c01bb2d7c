"""Includes run one way: a folder uses only itself and those before it."""

import re
import subprocess

import pytest
from conftest import ROOT

CORE = ["include", "platform", "engine/arithmetic", "engine/model", "engine/runtime",
        "engine/tally", "engine/exact", "engine/numerical", "engine/simulation", "engine/planning",
        "laws", "kernels", "inference", "tables", "analysis"]
OUTER = ["schema", "io", "report", "api", "cli", "bindings"]
LAYERS = CORE + OUTER
LIBRARIES = r"(boost|tbb|oneapi|fast_float|fmt|nlohmann|CLI|minizip|R_ext)/.*|" \
            r"(zlib|utf8proc|uchardet|iconv|mpi|Python|R|Rinternals)\.h|pugixml\.hpp"


def layer_of(path):
    (layer,) = [layer for layer in LAYERS if path.startswith(layer + "/")]
    return layer


def found(pattern):
    """Each match in the product's C++, with its file."""
    for top in {layer.split("/")[0] for layer in LAYERS}:
        for path in (ROOT / top).rglob("*.[ch]pp"):
            source = path.relative_to(ROOT).as_posix()
            if not source.startswith("bindings/r/src/core"):
                for match in re.findall(pattern, path.read_text(), re.M):
                    yield source, match


def includes():
    for source, used in found(r'^#include "(.+/.+)"'):
        yield source, "include/" * used.startswith("exactrank/") + used


def test_includes_run_one_way():
    edges = list(includes())
    assert {layer_of(source) for source, _ in edges} == set(LAYERS)
    for source, used in edges:
        own, other = layer_of(source), layer_of(used)
        assert LAYERS.index(other) <= LAYERS.index(own), (source, used)
        assert own in CORE or other in ["include", "platform", *OUTER], (source, used)
        assert (own, other) != ("bindings", "cli"), (source, used)


def test_no_algorithm_uses_another():
    for source, used in includes():
        if source.startswith("engine/exact/") and re.match(r"engine/exact/\w+/", used):
            assert used.split("/")[2] in {"shared", source.split("/")[2]}, (source, used)


def test_only_the_platform_includes_system_headers():
    system = [source for source, header in found(r"^#include <(.+\..+|csignal)>")
              if not re.fullmatch(LIBRARIES, header)]
    assert {layer_of(source) for source in system} == {"platform"}


def test_only_the_command_line_speaks_of_flags():
    speakers = {layer_of(source) for source, _ in found(r'"[^"\n]*(?<![\w-])--[a-z]{3}')}
    assert speakers & set(OUTER) == {"cli"}


@pytest.mark.parametrize("flag", ["-ffast-math", "-Ofast", "-funsafe-math-optimizations",
                                  "-ffinite-math-only", "-O3"])
def test_the_build_refuses_unsafe_floating_point(flag):
    done = subprocess.run(["g++", flag, "-E", "-o/dev/null", ROOT / "platform" / "processor.hpp"],
                          capture_output=True, text=True, check=False)
    assert ("cannot be built with -ffast-math" in done.stderr) == (flag != "-O3")

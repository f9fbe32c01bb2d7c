"""Builds the extension module, with the C++ library inside it. It needs oneTBB and Boost."""

import os
import re
from pathlib import Path

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import setup

LIBRARY = ["analysis", "engine", "inference", "kernels", "laws", "platform", "tables"]
INTERFACE = ["bindings/common", "schema"]
BATCH = int(os.environ.get("EXACTRANK_BATCH", 48))


def batched_sources(folders: list[str]) -> list[str]:
    """Files that each include many sources, which compiles several times as fast."""
    sources = sorted(str(path) for folder in folders for path in Path(folder).rglob("*.cpp"))
    batches = []
    for first in range(0, len(sources), BATCH):
        batch = Path("build/python-batches") / f"{folders[-1]}-{first}.cpp"
        batch.parent.mkdir(parents=True, exist_ok=True)
        batch.write_text("".join(f'#include "{path}"\n' for path in sources[first:first + BATCH]))
        batches.append(str(batch))
    return batches


ParallelCompile("CMAKE_BUILD_PARALLEL_LEVEL").install()
setup(
    version=re.findall(r'version = "(.+)"', Path("include/exactrank/version.hpp").read_text())[0],
    ext_modules=[Pybind11Extension(
        "exactrank._core",
        ["bindings/python/module.cpp", *batched_sources(LIBRARY), *batched_sources(INTERFACE)],
        include_dirs=[".", "include"], libraries=["tbb"], cxx_std=20,
        # As in cmake/targets.cmake.
        extra_compile_args=["-ffp-contract=off", "-fopenmp-simd", "-fno-math-errno",
                            "-fno-trapping-math"])],
)

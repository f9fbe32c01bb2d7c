"""Builds the extension module, with all of the C++ inside it. build.conf says what that needs."""

import os
import re
import subprocess
import sys
from pathlib import Path

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import setup

CONFIG = {name: words.split()
          for name, words in re.findall(r'^(\w+)="(.*)"', Path("build.conf").read_text(), re.M)}
BATCH = int(os.environ.get("EXACTRANK_BATCH", 48))
GENERATED = Path("build/python-batches")


def batched_sources(folders: list[str]) -> list[str]:
    """Files that each include many sources, which compiles several times as fast."""
    sources = sorted(str(path) for folder in folders for path in Path(folder).rglob("*.cpp"))
    batches = []
    for first in range(0, len(sources), BATCH):
        batch = GENERATED / f"{folders[0]}-{first}.cpp"
        batch.write_text("".join(f'#include "{path}"\n' for path in sources[first:first + BATCH]))
        batches.append(str(batch))
    return batches


def package_flags(kind: str) -> list[str]:
    command = ["pkg-config", kind, "tbb", *CONFIG["packages"]]
    return subprocess.check_output(command, text=True).split()


GENERATED.mkdir(parents=True, exist_ok=True)
for asset in map(Path, CONFIG["assets"]):
    (GENERATED / f"{asset.name}.inc").write_bytes(b'R"asset(' + asset.read_bytes() + b')asset"')

ParallelCompile("CMAKE_BUILD_PARALLEL_LEVEL").install()
setup(
    version=re.findall(r'version = "(.+)"', Path("include/exactrank/version.hpp").read_text())[0],
    ext_modules=[Pybind11Extension(
        "exactrank._core",
        ["bindings/python/module.cpp", *batched_sources(CONFIG["library"]),
         *batched_sources([*CONFIG["interface"], "bindings/common"])],
        include_dirs=[".", "include", str(GENERATED)], cxx_std=20,
        extra_compile_args=CONFIG["flags"] + package_flags("--cflags"),
        extra_link_args=package_flags("--libs") + ["-liconv"] * (sys.platform == "darwin"))],
)

"""Builds the extension module, with all of the C++ inside it. build.conf says what that needs."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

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


def extension() -> Extension:
    GENERATED.mkdir(parents=True, exist_ok=True)
    for asset in map(Path, CONFIG["assets"]):
        text = b'R"asset(' + asset.read_bytes() + b')asset"'
        (GENERATED / f"{asset.name}.inc").write_bytes(text)
    # Earlier releases of macOS cannot write a double with std::to_chars.
    system = ["-mmacosx-version-min=13.3"] if sys.platform == "darwin" else []
    return Extension(
        "exactrank._core",
        ["bindings/python/module.cpp", *batched_sources(CONFIG["library"]),
         *batched_sources(CONFIG["interface"])],
        include_dirs=[".", "include", str(GENERATED)], language="c++", py_limited_api=True,
        extra_compile_args=["-std=c++20", "-fvisibility=hidden", "-g0", *system, *CONFIG["flags"],
                            *package_flags("--cflags")],
        extra_link_args=system + package_flags("--libs") + (["-liconv"] if system else []))


class ParallelBuild(build_ext):  # type: ignore[misc]
    """By itself, setuptools compiles one source at a time."""

    def build_extensions(self) -> None:
        compile_some = self.compiler.compile

        def compile_all(sources: list[str], **options: Any) -> list[str]:
            jobs = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", 0)) or os.cpu_count()
            with ThreadPoolExecutor(jobs) as pool:
                parts = [pool.submit(compile_some, [own], **options) for own in sources]
            return [part.result()[0] for part in parts]

        self.compiler.compile = compile_all
        super().build_extensions()


setup(
    cmdclass={"build_ext": ParallelBuild},
    version=re.findall(r'version = "(.+)"', Path("include/exactrank/version.hpp").read_text())[0],
    license="MIT",
    # scripts/release adds a module that it has built itself.
    ext_modules=[] if "EXACTRANK_NO_MODULE" in os.environ else [extension()],
    options={"bdist_wheel": {"py_limited_api": "cp310"}},
)

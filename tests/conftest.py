import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build" / "exactrank"
# The stages for the released programs name theirs here, with Wine before it if need be.
COMMAND = os.environ.get("EXACTRANK_COMMAND", str(PROGRAM)).split("\n")
MPIRUN = ["mpirun", "--oversubscribe", *["--allow-run-as-root"] * (os.geteuid() == 0)]


def run(line, *more, **options):
    return subprocess.run([*COMMAND, *line.split(), *more], capture_output=True, text=True,
                          timeout=300, check=False, **options)


def output(line, *more, **options):
    done = run(line, *more, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(name="as_user")
def fixture_as_user(monkeypatch):
    """Runs the program without root's privileges, in a folder that anyone may write to."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        monkeypatch.chdir(folder)
        program = shutil.copy(PROGRAM, folder)
        nobody = {"user": 65534, "group": 65534} if os.geteuid() == 0 else {}
        yield lambda line, before=(): subprocess.run(
            [*before, program, *line.split()], capture_output=True, text=True, timeout=300,
            check=False, **nobody)


@pytest.fixture(name="browser", scope="module")
def fixture_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument("--" + flag)
    service = Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as browser:
        yield browser

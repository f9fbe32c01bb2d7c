"""Signals, terminals, kills and full disks."""

import contextlib
import os
import pty
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import PROGRAM, output, run

LONG = "table kruskal-wallis --sizes 9,9,8 --algorithm enumerate"


@contextlib.contextmanager
def at_work(command, on_interrupt):
    """Once it shows its progress on a terminal. What is left of it at the end is killed."""
    terminal, its_end = pty.openpty()
    with subprocess.Popen(command, stderr=its_end, start_new_session=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, on_interrupt)) as job:
        os.close(its_end)
        try:
            shown = b""
            while b"left" not in shown:
                shown += os.read(terminal, 100)
            yield job
        finally:
            if job.poll() is None:
                os.killpg(job.pid, signal.SIGKILL)
            os.close(terminal)


def test_ctrl_c_leaves_no_file_and_stops_a_shell_loop():
    loop = f"for i in 1 2; do {PROGRAM} {LONG} --output out.txt; touch on; done"
    with at_work(["bash", "-c", loop], signal.SIG_DFL) as job:
        os.killpg(job.pid, signal.SIGINT)
        assert job.wait(timeout=60) == -signal.SIGINT
    assert os.listdir() == []


def test_an_ignored_interrupt_stays_ignored():
    with at_work([PROGRAM, *LONG.split()], signal.SIG_IGN) as job:
        job.send_signal(signal.SIGINT)
        time.sleep(0.2)
        job.terminate()
        assert job.wait(timeout=60) == -signal.SIGTERM


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_work_is_planned_within_the_limits_of_the_process(limit):
    def confine():
        resource.setrlimit(limit, (400 << 20, 400 << 20))

    line = "table kruskal-wallis --sizes 30,30,30 --threads 2"
    refused = run(line + " --algorithm rank-sum-sweep", preexec_fn=confine)
    assert refused.returncode == 3 and "would take" in refused.stderr
    assert output(line, preexec_fn=confine) == output(line)


def test_a_run_goes_on_without_the_threads_that_the_system_refuses(as_user):
    line = "table kruskal-wallis --sizes 15,15,15"
    done = as_user(line, before=["prlimit", "--nproc=0"])
    assert (done.returncode, done.stdout) == (0, output(line))


def saves():
    """How many there have been: the checkpoint's fourth word."""
    path = Path("saved/process-0.checkpoint")
    if not path.exists():
        return 0
    with path.open("rb") as file:
        return int.from_bytes(file.read(32)[24:], sys.byteorder)


@pytest.mark.parametrize("line", [
    "table kruskal-wallis --groups 3 --max-size 14",
    "table friedman --treatments 4..5 --blocks 2..20",
    "table hayter-stone --sizes 7,7,7,7 --alpha 0.05",
    "table mann-whitney --sizes 16,16 --algorithm enumerate",
])
def test_a_killed_run_goes_on_to_the_same_bytes(line):
    saving = f"{line} --format csv --output out.csv --checkpoint saved --checkpoint-every 0"
    output(saving)
    expected, unbroken_saves = Path("out.csv").read_text(), saves()
    os.remove("out.csv")
    shutil.rmtree("saved")

    for wanted in sorted({2, unbroken_saves // 3, unbroken_saves // 2} - {0, 1}):
        with subprocess.Popen([PROGRAM, *saving.split()]) as job:
            while job.poll() is None and saves() < wanted:
                time.sleep(0.0005)
            job.kill()
        assert job.returncode == -signal.SIGKILL
        assert not Path("out.csv").exists()
    assert 1 < saves() < unbroken_saves
    output(saving)
    assert Path("out.csv").read_text() == expected
    assert saves() == unbroken_saves  # so no step was taken twice


def with_small_files():
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))


def test_a_full_disk_is_reported_and_spoils_no_checkpoint():
    line = "table kruskal-wallis --sizes 12,12,12"
    saving = line + " --checkpoint saved --checkpoint-every 0"
    full = run(saving, preexec_fn=with_small_files)
    assert (full.returncode, full.stdout) == (1, "")
    assert "cannot write the checkpoint" in full.stderr
    assert output(saving) == output(line)


def test_a_full_disk_leaves_no_partial_output():
    full = run("dist kruskal-wallis --sizes 8,8,8 --output out.txt", preexec_fn=with_small_files)
    assert full.returncode == 1 and "out.txt" in full.stderr
    assert os.listdir() == []
    with open("/dev/full", "w", encoding="ascii") as device:
        assert subprocess.run([PROGRAM, "list"], stdout=device, check=False).returncode == 1


def test_a_foreign_checkpoint_exits_2():
    output("table friedman --treatments 3 --blocks 4 --checkpoint saved")
    foreign = run("table friedman --treatments 3 --blocks 5 --checkpoint saved")
    assert foreign.returncode == 2 and "another job" in foreign.stderr

import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import MPIRUN, PROGRAM, output


def launch(processes, line):
    return subprocess.Popen([*MPIRUN, "-n", str(processes), f"{PROGRAM}-mpi", *line.split()],
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(job):
    out, err = job.communicate(timeout=200)
    return job.returncode, out, err


def kill_one_process(job):
    """Once the first checkpoint shows that all are at work."""
    while job.poll() is None and not Path("saved/process-0.checkpoint").exists():
        time.sleep(0.01)
    time.sleep(random.Random(1).uniform(0.2, 0.5))
    children = subprocess.check_output(["pgrep", "-P", str(job.pid)], text=True).split()
    os.kill(int(children[-1]), signal.SIGKILL)


@pytest.mark.parametrize("processes, line", [
    (3, "table kruskal-wallis --groups 3..4 --max-size 7"),
    (4, "table kruskal-wallis --sizes 20,20,20 --format json"),
    (2, "table kruskal-wallis --sizes 6,6,6 --algorithm enumerate"),
    (3, "table friedman --treatments 3..5 --blocks 2..9 --format csv"),
    (3, "table jonckheere --groups 3 --max-size 9"),
    (3, "table kruskal-wallis --sizes 7,8,8,9 --algorithm interpolation --verify"),
    (2, "table friedman --treatments 8 --blocks 3"),
    (2, "table steel-dwass --sizes 6,7,7,8"),
    (2, "dist mack-wolfe-unknown --sizes 3,4,3,2"),
])
def test_processes_write_the_same_bytes_once(processes, line):
    assert finish(launch(processes, line))[:2] == (0, output(line))


def test_bad_arguments_are_reported_once():
    status, out, err = finish(launch(3, "table kruskal-wallis --sizes 0,3"))
    assert (status, out, err.count("has size 0")) == (2, "", 1)


def test_a_failure_of_one_process_ends_the_job():
    status, _, err = finish(launch(2, "table kruskal-wallis --sizes 9,9,9 --output absent/out"))
    assert status == 2 and "process 0 failed" in err


def test_a_killed_process_ends_the_job_and_the_next_goes_on():
    line = "table kruskal-wallis --sizes 28,28,28 --algorithm rank-sum-sweep"
    saving = line + " --checkpoint saved --checkpoint-every 0.3"
    job = launch(2, saving)
    kill_one_process(job)
    status, out, err = finish(job)
    assert status != 0 and out == "" and "signal 9" in err
    assert finish(launch(2, saving))[:2] == (0, output(line))


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core confines nobody")
def test_a_process_that_is_confined_to_one_core_says_so():
    def notes(options, *more, **variables):
        return subprocess.run([*MPIRUN, "-n", "1", *options.split(), f"{PROGRAM}-mpi", "table",
                               "jonckheere", "--sizes", "2,2", *more], capture_output=True,
                              text=True, check=True, env={**os.environ, **variables}).stderr

    assert "confined to 1 of its" in notes("--bind-to hwthread")
    assert "confined" not in notes("--bind-to none") + notes("--bind-to hwthread", "--threads=1")
    assert "of its 4096 cores" in notes("--bind-to none", SLURM_CPUS_PER_TASK="4096")

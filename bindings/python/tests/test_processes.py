import multiprocessing
import subprocess
import sys

import exactrank


def tail(size):
    return exactrank.pvalue("kruskal-wallis", 5, [size] * 3).fraction


def test_forked_workers_count_before_and_after_a_call():
    for size in range(5, 10):
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map_async(tail, [size] * 2).get(timeout=200) == [tail(size)] * 2


def test_no_thread_outlives_a_call_to_be_caught_by_a_fork():
    script = """if True:
        import os, time, numpy, exactrank
        before = len(os.listdir("/proc/self/task"))
        groups = [[1, 4, 4, 7, 9], [2, 5, 8, 8, 11], [3, 6, 10, 12, 12]]
        for method in ("exact", "monte-carlo", "asymptotic"):
            for name in ("kruskal-wallis", "steel-dwass", "mann-whitney-pairs", "friedman"):
                exactrank.test(name, *groups, method=method)
        exactrank.mann_whitney(*groups[:2], method="numerical")
        exactrank.dunnett(*groups)
        exactrank.estimate(*groups)
        exactrank.table("kruskal-wallis", groups=3, max_size=6)
        exactrank.scan("mann-whitney", numpy.arange(6000.0).reshape(6, -1) % 7, list("aaabbb"))
        time.sleep(0.2)  # a joined thread leaves the list a moment later
        print(len(os.listdir("/proc/self/task")) - before)"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"0\n"


def test_counts_can_be_verified():
    assert "Verified" in exactrank.kruskal_wallis([1, 2], [3, 5], [4, 6], verify=True).notes[-1]

"""Objects whose type changes what their numbers mean."""

import json
import math
import pickle
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import exactrank

DOSES = pd.DataFrame({"y": range(9), "dose": np.repeat(["Vehicle", "Low", "Mid"], 3)})


def test_a_scan_orders_numpy_integers_by_size():
    doses = list(np.repeat([2, 0, 1], 3))
    result = exactrank.scan("jonckheere", np.array([[7, 8, 9, 1, 2, 3, 4, 5, 6]]).T, doses)
    assert result.pvalue == pytest.approx([1 / 1680])


def test_a_list_of_masked_arrays_keeps_its_masks():
    rows = [np.ma.array([x, x], mask=[x == 3, False]) for x in range(6)]
    result = exactrank.scan("mann-whitney", rows, list("aaabbb"))
    assert result.sizes.tolist() == [[3, 2], [3, 3]]


def test_a_crosstab_is_not_ranked_in_silence():
    table = pd.crosstab(DOSES.dose, DOSES.y // 4)
    with pytest.warns(UserWarning, match="shape='counts'"):
        exactrank.kruskal_wallis(table)
    expected = exactrank.kruskal_wallis((DOSES.y // 4).groupby(DOSES.dose))
    assert exactrank.kruskal_wallis(table, shape="counts").fraction == expected.fraction


def test_an_order_that_came_from_the_alphabet_gets_a_warning():
    groups = DOSES.groupby("dose").y
    with pytest.warns(UserWarning, match="alphabetical"):
        exactrank.jonckheere(groups)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = exactrank.jonckheere(groups, order=["Vehicle", "Low", "Mid"])
        assert result.pvalue == pytest.approx(1 / 1680)
        assert exactrank.steel(groups, control="Vehicle").labels == ["Vehicle", "Low", "Mid"]
        exactrank.kruskal_wallis(groups)


def test_ordered_categoricals_are_ranked_on_their_scale():
    scale = pd.CategoricalDtype(["poor", "fair", "good"], ordered=True)
    low, high = (pd.Series(own, dtype=scale) for own in (["poor", "fair"], ["good", "good"]))
    assert exactrank.mann_whitney(low, high).statistic == 0
    with pytest.raises(ValueError, match="same categories"):
        exactrank.mann_whitney(low, [1, 2])


def test_the_interpreter_exits_while_a_daemon_thread_is_in_a_call():
    script = """if True:
        import threading, time, exactrank
        def work():
            while True:
                exactrank.pvalue("kruskal-wallis", 5, [6, 7, 8])
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)"""
    for _ in range(3):
        subprocess.run([sys.executable, "-c", script], check=True, timeout=100)


def test_a_long_data_frame_is_read_by_its_columns():
    result = exactrank.jonckheere(data=DOSES, value="y", group="dose")
    assert (result.labels, result.total) == (["Vehicle", "Low", "Mid"], 1680)
    blocks = DOSES.assign(day=DOSES.y % 3)
    assert exactrank.page(data=blocks, value="y", group="dose", block="day").tail_count == 1
    with pytest.raises(ValueError, match="name columns"):
        exactrank.jonckheere(data=DOSES, value="z", group="dose")


def test_every_result_makes_a_frame_with_exact_counts():
    groups = [[1, 2, 4], [3, 5, 7], [6, 8, 9]]
    assert exactrank.kruskal_wallis(*groups).to_frame().total.tolist() == [1680]
    assert len(exactrank.dunn(*groups).to_frame()) == 3
    assert len(exactrank.estimate(*groups).to_frame()) == 3
    assert exactrank.distribution("mann-whitney", [3, 3]).to_frame()["count"].sum() == 20
    rows = exactrank.table("mann-whitney", [30, 30], alpha=[0.05, 1e-30])
    for frame in (rows.to_frame(), pd.DataFrame(rows)):
        assert int(frame.total[0]) == rows[0]["total"] == math.comb(60, 30) and frame.p.isna()[1]
        assert isinstance(frame.total[0], int)
    assert rows[1]["total"] is None
    assert json.dumps(rows) and pickle.loads(pickle.dumps(rows)) == rows


def test_counts_reach_the_library_as_counts():
    table = [[4_000_000, 3_000_000], [3_990_000, 3_010_000]]
    result = exactrank.mann_whitney(table, shape="counts", method="asymptotic", order=[2, 1])
    assert result.groups[0]["mean"] == pytest.approx(1.43)
    small = exactrank.estimate([[3, 1], [0, 4]], shape="counts")
    assert small.pairs == exactrank.estimate([1, 1, 1, 2], [2, 2, 2, 2]).pairs


def test_the_order_used_is_printed_and_what_it_leaves_out_is_named():
    groups = DOSES.groupby("dose").y
    result = exactrank.mann_whitney(groups, order=["Mid", "Low"])
    assert "['Mid', 'Low']" in repr(result) and "Vehicle" in result.notes[-1]
    scanned = exactrank.scan("mann-whitney", DOSES, "dose", order=["Mid", "Low"])
    assert "Vehicle" in scanned.notes[-1]
    with pytest.warns(UserWarning, match="alphabetical"):
        exactrank.estimate(groups, contrast=[-1, 0, 1])
    with pytest.raises(ValueError, match="independent groups"):
        exactrank.kruskal_wallis(data=DOSES, value="y", group="dose", block="y")


def test_a_result_is_whole_however_it_is_first_used():
    def fresh():
        x = [1.5, 2.5, 4.0, 0.5]
        result = exactrank.mann_whitney(x, [3.0, 5.0, 6.5, 7.0])
        x.clear()
        return result

    whole = exactrank.mann_whitney([1.5, 2.5, 4.0, 0.5], [3.0, 5.0, 6.5, 7.0],
                                   format="json", output="report.json")
    assert fresh().fraction == whole.fraction and fresh().sentence == whole.sentence
    assert fresh() == whole and whole == fresh() and repr(fresh()) == repr(whole)
    assert pickle.loads(pickle.dumps(fresh())) == whole and vars(fresh()) == vars(whole)
    assert fresh().win_odds == whole.win_odds and isinstance(fresh(), exactrank.TestResult)


def test_a_float_at_the_centre_has_a_two_sided_p_of_one():
    assert exactrank.pvalue("mann-whitney", 8.0, [4, 4], alternative="two-sided").pvalue == 1

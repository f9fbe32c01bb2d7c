import doctest
import math
import os
import signal
import threading
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactrank

FRAME = pd.DataFrame({"low": [1.0, 2, 4], "mid": [3.0, 5, 7], "high": [6.0, 8, 9]},
                     index=["x", "y", "z"])


def test_docstring_example():
    assert doctest.testmod(exactrank) == (0, 3)


@pytest.mark.parametrize("info", exactrank.statistics(), ids=lambda info: info["name"])
def test_every_statistic_has_a_function(info):
    function = getattr(exactrank, info["name"].replace("-", "_"))
    if info["of_categories"]:
        assert function([[9, 1], [12, 20]]).reject
        return
    two = info["two_groups"] or info["correlation"]
    data = FRAME[["low", "high"]] if two else FRAME > 5 if info["name"] == "cochran-q" else FRAME
    result = function(data, peak=3 if info["name"] == "mack-wolfe" else None)
    assert result.labels == list(data.columns)
    weak = info["name"] in ("signed-rank-pairs", "ansari-bradley", "mood", "klotz")
    assert 0 < result.pvalue <= (0.75 if weak else 0.35)
    assert bool(result.pairs) == info["comparison"]
    assert info["title"] in function.__doc__


def test_containers_agree_and_keep_labels():
    expected = exactrank.jonckheere(*FRAME.to_numpy().T.tolist())
    groupby = FRAME.melt().groupby("variable", sort=False)["value"]
    for samples in ([FRAME], [FRAME.to_dict("list")], [groupby], [FRAME[c] for c in FRAME],
                    [FRAME.astype("Int64")]):
        result = exactrank.jonckheere(*samples)
        assert (result.fraction, result.labels) == (expected.fraction, ["low", "mid", "high"])


def test_replicates_are_a_third_axis():
    data = np.arange(12).reshape(2, 3, 2)
    assert exactrank.mack_skillings(data).fraction == Fraction(6, 90**2)
    assert [row["source"] for row in exactrank.anova(data, blocked=True).anova] == [
        "treatments", "blocks", "interaction", "residual"]


def test_nan_policy():
    x, y = pd.Series([1, None, 2], dtype="Int64"), [3, 4, math.nan]
    assert exactrank.mann_whitney(x, y, nan_policy="omit").fraction == Fraction(1, 3)
    assert math.isnan(exactrank.mann_whitney(x, y, nan_policy="propagate").pvalue)
    with pytest.warns(UserWarning, match="dropped"):
        assert exactrank.mann_whitney(x, y).groups[0]["dropped"] == 1
    with pytest.raises(ValueError, match="missing"):
        exactrank.mann_whitney(x, y, nan_policy="raise")


def test_errors_name_their_cause():
    with pytest.raises(ValueError, match="block 'y'.*skillings-mack"):
        exactrank.friedman(FRAME.replace(5, math.nan), nan_policy="omit")
    with pytest.raises(ValueError, match="'4'"):
        exactrank.kruskal_wallis([1, 2], [3, "4"])
    with pytest.raises(ValueError, match="whole number"):
        exactrank.distribution("jonckheere", [2.5, 3])
    with pytest.raises(TypeError, match="methd"):
        exactrank.kruskal_wallis(FRAME, methd="exact")
    with pytest.raises(exactrank.LimitExceeded, match="monte-carlo"):
        exactrank.table("kruskal-wallis", [300, 300, 300])


def test_distribution_has_integer_counts():
    null = exactrank.distribution("mann-whitney", [40, 40])
    assert sum(null.counts) == null.total == math.comb(80, 40)
    assert null.upper_tail(1600) == null.lower_tail(0) == Fraction(1, null.total)
    assert null.critical(0.05).fraction <= Fraction(1, 20)
    layout = [[1, 1, 0], [0, 1, 1], [1, 1, 1]]
    assert exactrank.distribution("skillings-mack", layout=np.array(layout, bool)).total == 24


def test_a_float_finds_the_value_it_came_from():
    null = exactrank.distribution("steel-dwass", [3, 4, 2])
    for i, value in enumerate(null.values):
        tail = Fraction(sum(null.counts[i:]), null.total)
        assert null.upper_tail(value) == tail
        assert exactrank.pvalue("steel-dwass", value, [3, 4, 2]).fraction == tail


def test_tables_and_pairs_make_data_frames():
    rows = pd.DataFrame(exactrank.table("friedman", treatments=3, blocks=range(2, 6), alpha=0.05))
    assert list(rows["blocks"]) == [2, 3, 4, 5]
    assert list(rows["critical"].fillna(0)) == [0, 6, 6.5, 6.4]
    assert len(pd.DataFrame(exactrank.table("kruskal-wallis", groups=3, max_size=4))) == 60
    assert list(pd.DataFrame(exactrank.estimate(FRAME).pairs)["b"]) == ["mid", "high", "high"]
    assert exactrank.estimate(FRAME, contrast=[-1, 0, 1]).contrast == pytest.approx(16 / 3)


def test_a_dict_of_dicts_gives_its_values_and_not_its_keys():
    frame = pd.DataFrame({"a": [9.0, 7, 8, 6], "b": [1.0, 3, 2, 8]}, index=[10, 20, 30, 40])
    for function in (exactrank.kruskal_wallis, exactrank.friedman):
        assert function(frame.to_dict()).fraction == function(frame).fraction < 1
    shuffled = {"a": frame["a"].to_dict(), "b": frame["b"][::-1].to_dict()}
    assert exactrank.friedman(shuffled).statistic == exactrank.friedman(frame).statistic
    with pytest.raises(ValueError, match="DataFrame itself"):
        exactrank.kruskal_wallis(frame.to_dict("split"))
    with pytest.raises(ValueError, match="set"):
        exactrank.friedman({1, 2}, {3, 4})
    assert exactrank.kruskal_wallis({1, 2}, {3, 4}).fraction == Fraction(1, 3)


def test_numbers_that_floats_cannot_tell_apart_never_tie():
    big = 2**60
    frame = pd.DataFrame({"a": [big, big + 1, big + 2], "b": [big + 3, big + 4, big + 5]})
    for function in (exactrank.kruskal_wallis, exactrank.friedman):
        assert function(frame).fraction == function(frame - big).fraction < 1
    thirds = [Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**30)]
    assert exactrank.mann_whitney(thirds[:1], thirds[1:]).statistic == 0
    with pytest.raises(ValueError, match="not as floats"):
        exactrank.anova(frame)
    assert exactrank.anova([2**60, 2**61], [2**62, 2**63]).pvalue > 0


def test_inexact_tails_state_their_errors():
    exact = exactrank.pvalue("mann-whitney", 850, [30, 30])
    near = exactrank.pvalue("mann-whitney", 850, [30, 30], method="numerical")
    assert exact.relative_error is None
    assert near.relative_error <= 1e-8
    assert near.pvalue == pytest.approx(exact.pvalue, rel=near.relative_error, abs=0)

    groups = [range(0, 8), range(6, 14), range(12, 20)]
    simulated = exactrank.kruskal_wallis(*groups, method="monte-carlo", precision=0.1)
    assert simulated.relative_error <= 0.1
    assert simulated.p_low < exactrank.kruskal_wallis(*groups).pvalue < simulated.p_high < 1e-5


def test_a_long_call_frees_the_gil_and_can_be_interrupted():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        exactrank.table("kruskal-wallis", [9, 9, 8], algorithm="enumerate")


def test_strata_pairs_and_their_designs():
    strata = {"drug": {"york": [5, 7, 9], "leeds": [4]}, "none": {"york": [1], "leeds": [2, 3]}}
    assert exactrank.van_elteren(strata, alternative="greater").fraction == Fraction(1, 12)
    assert exactrank.distribution("van-elteren", cells=[[3, 1], [1, 2]]).total == 12
    assert [row["critical"] for row in exactrank.table("signed-rank", blocks=[5, 6], alpha=0.05)
            ] == [15, 19]
    assert exactrank.pvalue("steel", 1.9, [3, 3, 3], one_sided=True).pvalue < exactrank.pvalue(
        "steel", 1.9, [3, 3, 3]).pvalue
    result = exactrank.signed_rank([1, 2, 4, 8, 16, 32])
    assert (result.low, result.estimate, result.high) == (1, 8.5, 32)


def test_a_file_is_read_in_the_form_that_tests_take(tmp_path):
    path = tmp_path / "data.csv"
    FRAME.to_csv(path, index_label="subject")
    groups = exactrank.read(path, select=["high", "low"])
    assert groups == {"high": [6, 8, 9], "low": [1, 2, 4]}
    blocks = exactrank.read(path, "friedman")
    assert blocks["mid"] == {"x": [3], "y": [5], "z": [7]}
    assert exactrank.friedman(blocks).fraction == exactrank.friedman(FRAME).fraction


def test_the_readers_advice_is_in_keywords_that_work(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("Treatment,I,II,III\na,1.5,2.5,7\nb,3,4.5,9999\n")
    with pytest.raises(ValueError, match="more than one way") as refusal:
        exactrank.read(path)
    advice = [line.strip() for line in str(refusal.value).splitlines() if line.startswith("    ")]
    assert advice[:3] == ['shape="wide"', "transpose=True", 'value="I", group="Treatment"']
    with pytest.warns(UserWarning, match="give missing=9999"):
        assert list(exactrank.read(path, transpose=True)) == ["a", "b"]
    with pytest.warns(UserWarning, match="1 cell"):
        assert math.isnan(exactrank.read(path, shape="wide", missing=9999)["III"][1])


def test_every_call_can_report_and_plot(tmp_path, capsys):
    result = exactrank.kruskal_wallis(FRAME, format="text", details=True, plot=tmp_path / "h.svg")
    assert f"(exact: {result.tail_count} of 1680 allocations)" in capsys.readouterr().out
    assert "Kruskal-Wallis" in (tmp_path / "h.svg").read_text()
    exactrank.table("friedman", treatments=3, blocks=4, format="html", output=tmp_path / "t.html")
    assert "<script>" in (tmp_path / "t.html").read_text()
    exactrank.scan("mann-whitney", FRAME, [1, 1, 2], format="csv")
    assert "\nhigh," in capsys.readouterr().out
    with pytest.raises(TypeError, match="sheet"):
        exactrank.kruskal_wallis(FRAME, sheet="Data")

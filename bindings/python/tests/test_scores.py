"""Scores, censored times and correlations, in the forms that Python has them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import exactrank

REMISSION = Path(__file__).resolve().parents[3] / "examples" / "remission.csv"
X = [2.1, 3.4, 1.9, 5.5, 4.2, 6.8, 0.7, 3.9]
Y = [10, 14, 13, 19, 11, 22, 9, 20]


def test_fisher_pitman_is_the_permutation_test_of_means():
    def gap(a, b):
        return np.mean(a) - np.mean(b)

    y = [value / 4 for value in Y]
    for blocked, kind in [(False, "independent"), (True, "samples")]:
        theirs = stats.permutation_test((X, y), gap, permutation_type=kind, n_resamples=np.inf,
                                        alternative="less", vectorized=False)
        ours = exactrank.fisher_pitman(X, y, blocked=blocked, alternative="less")
        assert ours.pvalue == pytest.approx(theirs.pvalue)


def test_every_form_of_censored_times_gives_one_count():
    frame = pd.read_csv(REMISSION)
    arms = [own for _, own in frame.groupby("arm", sort=False)]
    ours = exactrank.log_rank(data=frame, value="weeks", group="arm", event="event")
    assert [group["events"] for group in ours.groups] == [10, 6]
    assert exactrank.log_rank(exactrank.read(REMISSION, "log-rank")).fraction == ours.fraction
    assert exactrank.log_rank(*(arm.weeks for arm in arms),
                              event=[arm.event == 1 for arm in arms]).fraction == ours.fraction
    assert exactrank.log_rank(data=frame, value="weeks", group="arm", event="event",
                              order=["new drug", "usual care"]).fraction == ours.fraction
    assert exactrank.log_rank(*(arm.weeks for arm in arms)).fraction != ours.fraction


def test_censoring_is_never_passed_over():
    with pytest.raises(ValueError, match="no censored times"):
        exactrank.mann_whitney([1, exactrank.Censored(2)], [3, 4])
    with pytest.raises(ValueError, match="log-rank"):
        exactrank.savage([1, 2], [3, 4], event=[[1, 0], [1, 1]])
    with pytest.raises(ValueError, match="not 2"):
        exactrank.gehan([1, 2], [3, 4], event=[[1, 2], [1, 1]])
    with pytest.raises(ValueError, match="each value"):
        exactrank.gehan([1, 2], [3, 4], event=[[1], [1, 1]])


def test_correlations_agree_with_scipy():
    assert tuple(exactrank.kendall(X, Y)) == pytest.approx(stats.kendalltau(X, Y, method="exact"))
    tied = np.round(X)
    assert exactrank.kendall(tied, Y).statistic == pytest.approx(stats.kendalltau(tied, Y)[0])
    ours = exactrank.spearman(pd.DataFrame({"dose": tied, "gain": Y}))
    assert ours.statistic == pytest.approx(stats.spearmanr(tied, Y)[0])
    assert ours.low < ours.estimate < ours.high and "dose and gain" in ours.sentence
    assert exactrank.spearman(np.column_stack([tied, Y])).fraction == ours.fraction
    with pytest.raises(ValueError, match="indexes differ"):
        exactrank.spearman(pd.Series(X), pd.Series(Y).sort_values())


def test_a_scan_correlates_each_outcome_with_one_variable():
    frame = pd.DataFrame({"age": [*X, np.nan], "up": [*Y, 1], "down": [-y for y in [*Y, 1]]})
    result = exactrank.scan("spearman", frame, "age", alternative="greater")
    assert result.labels == ["age"] and result.sizes.tolist() == [[8], [8]]
    assert result.pvalue.tolist() == [exactrank.spearman(X, Y, alternative=side).pvalue
                                      for side in ("greater", "less")]


def test_a_direction_is_claimed_only_if_a_second_test_agrees():
    plain = exactrank.mann_whitney({"a": [19, 20, 21, 22, 23], "b": range(1, 19)})
    assert [(own["higher"], own["lower"]) for own in plain.claims] == [("a", "b")]
    wide = exactrank.mann_whitney({"a": [-30, 20, 21, 22, 23], "b": range(1, 19)})
    assert wide.reject and not wide.claims and wide.doubt_p > 0.05


def test_subjects_are_the_units():
    frame = pd.DataFrame({"y": [1, 2, 4, 3, 5, 6, 9, 8, 7], "arm": list("aaaabbbbb"),
                          "mouse": list("ppqqrrsst")})
    result = exactrank.mann_whitney(data=frame, value="y", group="arm", cluster="mouse")
    assert (result.pvalue, result.groups[1]["size"], result.groups[1]["values"]) == (0.2, 3, 5)
    assert exactrank.mann_whitney([1, 2, 4, 3], [5, 6, 9, 8, 7],
                                  cluster=[list("ppqq"), list("rrsst")]).pvalue == 0.2
    assert exactrank.scan("mann-whitney", frame, "arm", cluster="mouse").pvalue == [0.2]


def test_a_table_of_counts_has_its_headings_for_values():
    table = pd.DataFrame([[2, 1, 0], [0, 1, 3]], index=[1, 5], columns=[10, 2, 0])
    first, second = [10, 10, 2], [2, 0, 0, 0]
    assert (exactrank.fisher_pitman(table, shape="counts").statistic
            == exactrank.fisher_pitman(first, second).statistic)
    assert (exactrank.kendall(table, shape="counts").statistic
            == exactrank.kendall([1] * 3 + [5] * 4, first + second).statistic < 0)

"""Tests of categories and of whole distributions, beside SciPy's."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import exactrank

TABLE = [[9, 3], [2, 8]]
FRAME = pd.DataFrame({"arm": ["drug"] * 12 + ["sham"] * 10, "age": np.arange(22.0) * 7 % 23,
                      "state": ["cured"] * 9 + ["ill"] * 3 + ["cured"] * 2 + ["ill"] * 8})


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_fisher_is_scipys(alternative):
    result = exactrank.fisher(TABLE, alternative=alternative)
    assert result.pvalue == pytest.approx(stats.fisher_exact(TABLE, alternative)[1])
    assert result.odds_ratio == pytest.approx(stats.contingency.odds_ratio(TABLE).statistic)


def test_every_form_of_a_table_gives_one_p():
    expected = exactrank.fisher(TABLE).fraction
    for result in (
        exactrank.fisher(pd.crosstab(FRAME.arm, FRAME.state)),
        exactrank.fisher(FRAME.arm, FRAME.state),
        exactrank.fisher(FRAME[["arm", "state"]]),
        exactrank.fisher(FRAME.groupby("arm").state),
        exactrank.fisher(data=FRAME, value="state", group="arm"),
    ):
        assert (result.fraction, result.categories) == (expected, ["cured", "ill"])
        assert result.groups[0]["counts"] == [9, 3]
    with pytest.raises(ValueError, match="same labels"):
        exactrank.fisher([0, 1, 1], [1, 0, 0])


def test_pairs_and_strata():
    before, after = ["no"] * 9 + ["yes"] * 3, ["yes"] * 11 + ["no"]
    assert exactrank.mcnemar(before, after).pvalue == pytest.approx(22 / 1024)
    assert exactrank.mcnemar([[0, 9], [1, 2]]).pvalue == pytest.approx(22 / 1024)
    assert exactrank.mantel_haenszel([TABLE, TABLE]).odds_ratio == pytest.approx(12)


def test_distances_between_distributions_are_scipys():
    random = np.random.default_rng(39)
    x, y = random.normal(size=300), random.normal(0.2, size=420)
    assert exactrank.kolmogorov_smirnov(x, y).pvalue == pytest.approx(
        stats.ks_2samp(x, y, method="exact").pvalue)
    assert exactrank.kolmogorov_smirnov(y, x, alternative="greater").pvalue == pytest.approx(
        stats.ks_2samp(y, x, "less", method="exact").pvalue)


def test_describe_has_each_variables_own_test():
    table = exactrank.describe(FRAME, "arm")
    assert table.tests["state"].fraction == exactrank.fisher(TABLE).fraction
    assert table.tests["age"].pvalue == exactrank.mann_whitney(FRAME.groupby("arm").age).pvalue
    assert list(table.to_frame().iloc[2])[1:3] == ["9 (75%)", "2 (20%)"]

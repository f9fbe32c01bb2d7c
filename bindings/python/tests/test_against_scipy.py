import warnings

import numpy as np
import pytest
from scipy import stats

import exactrank


@pytest.fixture(name="rng")
def fixture_rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_mann_whitney(rng, alternative):
    x, y = rng.normal(size=9), rng.normal(0.5, size=13)
    expected = stats.mannwhitneyu(x, y, alternative=alternative, method="exact")
    assert tuple(exactrank.mann_whitney(x, y, alternative=alternative)) == pytest.approx(expected)


def test_kruskal_wallis_with_ties(rng):
    samples = [rng.integers(1, 5, size) for size in (3, 2, 3)]
    expected = stats.permutation_test(samples, lambda *s: stats.kruskal(*s).statistic,
                                      vectorized=False, alternative="greater")
    result = exactrank.kruskal_wallis(*samples)
    assert (result.statistic, result.pvalue) == pytest.approx((expected.statistic, expected.pvalue))
    assert result.asymptotic_p == pytest.approx(stats.kruskal(*samples).pvalue)


def test_friedman_with_ties():
    blocks = np.array([[1, 2, 2], [1, 3, 2], [2, 2, 5], [1, 4, 3]])
    expected = stats.permutation_test(blocks.T, lambda *s: stats.friedmanchisquare(*s).statistic,
                                      vectorized=False, alternative="greater",
                                      permutation_type="samples")
    assert exactrank.friedman(blocks).pvalue == pytest.approx(expected.pvalue)
    assert exactrank.friedman(*blocks.T).fraction == exactrank.friedman(blocks).fraction


@pytest.mark.parametrize("shape", [(3, 6), (10, 5), (7, 3), (4, 8)])
def test_page(rng, shape):
    blocks = rng.normal(size=shape) + 0.2 * np.arange(shape[1])
    expected = stats.page_trend_test(blocks, method="exact")
    result = exactrank.page(blocks)
    assert result.statistic == expected.statistic
    assert result.pvalue == pytest.approx(expected.pvalue, rel=1e-10)
    asymptotic = stats.page_trend_test(blocks, method="asymptotic")
    assert result.asymptotic_p == pytest.approx(asymptotic.pvalue)


def test_normal_theory(rng):
    samples = [rng.normal(j / 2, size=5 + j) for j in range(4)]
    assert tuple(exactrank.anova(*samples)) == pytest.approx(stats.f_oneway(*samples))
    expected = stats.tukey_hsd(*samples)
    for pair in exactrank.tukey(*samples).pairs:
        a, b = int(pair["a"]) - 1, int(pair["b"]) - 1
        assert pair["p"] == pytest.approx(expected.pvalue[b, a], rel=1e-7)
        assert pair["low"] == pytest.approx(expected.confidence_interval().low[b, a], rel=1e-7)


@pytest.mark.parametrize("groups", [3, 20, 200])
def test_normal_range(groups):
    for x in (2, 4.5, 6):
        tail = exactrank.pvalue("steel-dwass", x, [5] * groups, method="asymptotic")
        assert tail.pvalue == pytest.approx(stats.studentized_range.sf(x, groups, np.inf), rel=1e-8)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_brunner_munzel(rng, alternative):
    x, y = rng.integers(1, 9, 6), rng.integers(3, 7, 5)
    expected = stats.brunnermunzel(x, y, alternative=alternative)
    result = exactrank.brunner_munzel(x, y, alternative=alternative)
    assert (result.statistic, result.asymptotic_p) == pytest.approx(tuple(expected))

    def extremity(a, b):
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            w = np.nan_to_num(stats.brunnermunzel(a, b, distribution="normal").statistic)
        w = np.clip(w, -1e9, 1e9)
        return round({"two-sided": abs(w), "greater": -w, "less": w}[alternative], 9)

    permuted = stats.permutation_test((x, y), extremity, vectorized=False, alternative="greater")
    assert result.pvalue == pytest.approx(permuted.pvalue)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_signed_rank_and_sign(rng, alternative):
    x, y = rng.normal(0.4, size=(2, 18)) * [[1], [0.5]]
    expected = stats.wilcoxon(x, y, alternative=alternative, method="exact")
    for samples in [(x, y), (x - y,), (np.column_stack([x, y]),)]:
        result = exactrank.signed_rank(*samples, alternative=alternative)
        assert result.pvalue == pytest.approx(expected.pvalue)
    signs = stats.binomtest(int(sum(x > y)), 18, alternative=alternative)
    assert exactrank.sign(x, y, alternative=alternative).pvalue == pytest.approx(signs.pvalue)

    tied = rng.integers(-3, 6, 60)
    for zeros, name in [("pratt", "pratt"), ("drop", "wilcox")]:
        expected = stats.wilcoxon(tied, zero_method=name, alternative=alternative, method="approx")
        result = exactrank.signed_rank(tied, zeros=zeros, alternative=alternative)
        assert result.asymptotic_p == pytest.approx(expected.pvalue)

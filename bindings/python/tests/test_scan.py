import types

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import exactrank

RANDOM = np.random.default_rng(14)
COUNTS = RANDOM.poisson(3, (12, 40)).astype(float)
COUNTS[:6, :5] += 5
COUNTS[:, 5] = 1
COUNTS[:6, 6] = np.nan
COUNTS[2, 7] = np.nan
GROUPS = ["case"] * 6 + ["control"] * 6


def test_each_outcome_is_its_own_test():
    result = exactrank.scan("mann-whitney", COUNTS, GROUPS)
    for j in (0, 5, 7, 20):
        alone = exactrank.mann_whitney(COUNTS[:6, j], COUNTS[6:, j], nan_policy="omit")
        assert (result.statistic[j], result.pvalue[j]) == tuple(alone)
        assert result.effect[j] == alone.measures[result.effect_name]
    assert result.sizes[7].tolist() == [5, 6]
    assert (result.method[0], result.highest[0], result.error[0]) == ("exact", "case", None)
    assert np.isnan(result.pvalue[6]) and "no observations" in result.error[6]


def test_data_frames_keep_names_and_match_by_index():
    frame = pd.DataFrame(COUNTS, columns=[f"g{j}" for j in range(40)])
    expected = exactrank.scan("kruskal-wallis", COUNTS, GROUPS).pvalue
    shuffled = pd.Series(GROUPS).sample(frac=1, random_state=1)
    for result in (exactrank.scan("kruskal-wallis", frame.assign(arm=GROUPS), "arm"),
                   exactrank.scan("kruskal-wallis", frame.astype("Int64"), shuffled),
                   exactrank.scan("kruskal-wallis", frame.T, GROUPS, axis=1)):
        table = result.to_frame()
        assert list(table.index) == list(frame.columns)
        np.testing.assert_array_equal(table["pvalue"], expected)
        assert table.loc["g7", "n_case"] == 5


def test_sparse_and_masked_arrays():
    expected = exactrank.scan("mann-whitney", COUNTS, GROUPS).pvalue
    masked = np.ma.masked_equal(np.nan_to_num(COUNTS, nan=-1).astype(int), -1)
    for data in (sparse.csr_matrix(COUNTS), masked):
        np.testing.assert_array_equal(exactrank.scan("mann-whitney", data, GROUPS).pvalue, expected)


def test_order_selects_and_turns_the_groups():
    three = ["a", "b", "c"] * 4
    result = exactrank.scan("mann-whitney", COUNTS, three, order=["c", "a"], alternative="less")
    alone = exactrank.mann_whitney(COUNTS[2::3, 9], COUNTS[::3, 9], alternative="less")
    assert result.pvalue[9] == alone.pvalue


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_axis_is_scipys(axis):
    x, y = RANDOM.normal(size=(2, 5, 6, 7))
    statistic, pvalue = exactrank.mann_whitney(x, y, axis=axis)
    expected = stats.mannwhitneyu(x, y, axis=axis, method="exact")
    np.testing.assert_array_equal(statistic, expected.statistic)
    np.testing.assert_allclose(pvalue, expected.pvalue)
    kept = exactrank.mann_whitney(x, y, axis=axis, keepdims=True).pvalue
    np.testing.assert_array_equal(kept, np.expand_dims(pvalue, axis))
    paired = stats.wilcoxon(x, y, axis=axis, method="exact").pvalue
    np.testing.assert_allclose(exactrank.signed_rank(x, y, axis=axis).pvalue, paired)
    np.testing.assert_allclose(exactrank.signed_rank(x - y, axis=axis).pvalue, paired)


def test_axis_broadcasts_and_gives_scalars_for_vectors():
    x, y = RANDOM.normal(size=(3, 6)), RANDOM.normal(size=5)
    alone = exactrank.kruskal_wallis(x[1], y).pvalue
    assert exactrank.kruskal_wallis(x, y, axis=1).pvalue[1] == alone
    assert float(exactrank.kruskal_wallis(x[1], y, axis=0).pvalue) == alone


def test_nan_policy():
    result = exactrank.mann_whitney(COUNTS[:6], COUNTS[6:], axis=0, nan_policy="propagate")
    assert np.flatnonzero(np.isnan(result.pvalue)).tolist() == [6, 7]
    with pytest.raises(ValueError, match="missing"):
        exactrank.scan("mann-whitney", COUNTS, GROUPS, nan_policy="raise")


def test_a_missing_label_drops_its_sample_as_in_a_file():
    with pytest.warns(UserWarning, match="Dropped 1 sample with a missing label"):
        result = exactrank.scan("mann-whitney", COUNTS, [None] + GROUPS[1:])
    rest = exactrank.scan("mann-whitney", COUNTS[1:], GROUPS[1:])
    np.testing.assert_array_equal(result.pvalue, rest.pvalue)
    frame = pd.DataFrame({"y": ["lost", 1, 2, 3, 4], "g": [None, "a", "a", "b", "b"]})
    with pytest.warns(UserWarning, match="Dropped 1 row with a missing label"):
        assert exactrank.mann_whitney(data=frame, value="y", group="g").total == 6


@pytest.mark.parametrize("arguments, words", [
    (("mann-whitney", COUNTS, GROUPS[1:]), "12 samples"),
    (("steel-dwass", COUNTS, GROUPS), "one p for each outcome"),
    (("friedman", COUNTS, GROUPS), "block of each sample"),
    (("mann-whitney", pd.DataFrame({"a": ["1", "2"]}), [1, 2]), "must be numbers"),
    (("mann-whitney", np.array([[2**60], [2**60 + 1]]), [1, 2]), "large integers"),
])
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(ValueError, match=words):
        exactrank.scan(*arguments)


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csc_matrix, sparse.coo_matrix])
def test_a_sparse_matrix_is_never_made_dense(kind, monkeypatch):
    thin = np.where(COUNTS < 4, 0, COUNTS)
    matrix = kind(thin)
    for own in (sparse.csr_matrix, sparse.csc_matrix, sparse.coo_matrix):
        monkeypatch.setattr(own, "toarray", None)
    for policy in ("omit", "propagate"):
        dense = exactrank.scan("mann-whitney", thin, GROUPS, nan_policy=policy)
        for data, axis in ((matrix, 0), (matrix.T, 1)):
            result = exactrank.scan("mann-whitney", data, GROUPS, axis=axis, nan_policy=policy)
            np.testing.assert_array_equal(result.pvalue, dense.pvalue)
            np.testing.assert_array_equal(result.error, dense.error)
    three = ["a", "b", "c"] * 4
    np.testing.assert_array_equal(
        exactrank.scan("mann-whitney", matrix, three, order=["c", "a"]).pvalue,
        exactrank.scan("mann-whitney", thin, three, order=["c", "a"]).pvalue)


def test_each_group_against_the_rest():
    groups = np.array(["a", "b", "c"] * 4)
    frame = pd.DataFrame(COUNTS).add_prefix("gene")
    result = exactrank.scan("mann-whitney", frame, groups, each_against_rest=True)
    assert result.pvalue.shape == (40, 3)
    alone = exactrank.mann_whitney(COUNTS[groups == "b", 20], COUNTS[groups != "b", 20])
    row = result.to_frame().loc["gene20"].set_index("group").loc["b"]
    assert (row.pvalue, row.statistic, row.n_rest) == (alone.pvalue, alone.statistic, 8)
    assert set(result.highest[:, 1]) == {"b", "rest", None}


def test_an_annotated_matrix_gives_its_genes_and_undoes_its_logarithm():
    counts = np.random.default_rng(3).poisson([0.1, 1, 4], size=(300, 3)) * 1.0
    cells = pd.DataFrame({"type": pd.Categorical(["B", "T", "control"] * 100)})
    annotated = types.SimpleNamespace(
        X=sparse.csr_matrix(np.log1p(counts)), obs=cells, var_names=pd.Index(["a", "b", "c"]),
        layers={"counts": counts}, uns={"log1p": {"base": None}})
    logged = exactrank.scan("mann-whitney", annotated, "type", each_against_control=True)
    raw = exactrank.scan("mann-whitney", annotated, "type", each_against_control=True,
                         layer="counts").to_frame()
    assert list(raw.index) == list("aabbcc") and list(raw["group"][:2]) == ["B", "T"]
    assert logged.log2_fold_change.ravel() == pytest.approx(raw["log2_fold_change"])
    assert logged.log2_fold_change[2, 0] == pytest.approx(
        np.log2(counts[0::3, 2].mean() / counts[2::3, 2].mean()))
    assert logged.pvalue[1, 1] == pytest.approx(
        exactrank.mann_whitney(counts[1::3, 1], counts[2::3, 1]).pvalue, rel=0.01)

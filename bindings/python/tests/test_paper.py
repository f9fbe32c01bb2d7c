"""What a result brings for a paper."""

import pandas as pd
import pytest
from scipy import stats

import exactrank

X, Y = [1.1, 2.3, 3.2, 4.6, 5.5, 7.1], [0.2, 0.9, 1.4, 2.05, 2.6, 3.3]


def test_a_notebook_shows_the_figure_and_the_sentence(tmp_path):
    rows = pd.DataFrame({"Mass (g)": X + Y, "diet": ["<b>"] * 6 + ["oats"] * 6})
    result = exactrank.mann_whitney(data=rows, value="Mass (g)", group="diet")
    page = result._repr_html_()
    assert page.count("<circle") == 12 and ">Mass (g)<" in page and "<b>" not in page
    assert "Mann-Whitney" in result.sentence and "figure" not in result.to_frame()
    result.save_figure(tmp_path / "f.svg")
    assert (tmp_path / "f.svg").read_text(encoding="utf-8") == result.figure
    with pytest.raises(ValueError, match=".svg"):
        result.save_figure(tmp_path / "f.png")


def test_counts_are_drawn_as_bars_with_their_names():
    table = pd.DataFrame({"poor": [5, 1], "good": [2, 6]}, index=["a", "b"])
    figure = exactrank.mann_whitney(table, shape="counts").figure
    assert ">poor<" in figure and "<circle" not in figure


def test_a_null_shift_is_subtracted_from_the_first():
    shifted = stats.mannwhitneyu([x - 0.5 for x in X], Y, method="exact")
    result = exactrank.mann_whitney(X, Y, null_shift=0.5)
    assert result.pvalue == pytest.approx(shifted.pvalue)
    assert result.estimate == exactrank.mann_whitney(X, Y).estimate


def test_tables_and_tails_take_an_alternative():
    assert exactrank.pvalue("mann-whitney", 8.0, [8, 8], alternative="two-sided").tail_count == 134
    assert exactrank.pvalue("mann-whitney", 8.0, [8, 8], alternative="less").tail_count == 67
    (row,) = exactrank.table("mann-whitney", [8, 8], alpha=0.05, alternative="two-sided")
    assert (row["lower_critical"], row["critical"]) == (13, 51)

"""Power, beside SciPy's own test on NumPy's own samples."""

import numpy as np
import pytest
from scipy import stats

import exactrank


def test_the_power_is_that_of_scipys_exact_test():
    random = np.random.default_rng(1)
    x, y = random.logistic(size=(20000, 6)), random.logistic(np.pi / 3 ** 0.5, size=(20000, 8))
    theirs = np.mean(stats.mannwhitneyu(x, y, axis=1, method="exact").pvalue <= 0.05)
    ours = exactrank.power("mann-whitney", [6, 8], shifts=[0, 1], distribution="logistic")
    assert ours.method == "numerical" and ours.power == pytest.approx(theirs, abs=0.01)


def test_a_target_gives_sizes_neighbours_and_a_sentence():
    result = exactrank.power("mann-whitney", target=0.8, shifts=[0, 1.2])
    assert result.sizes == [14, 14] and "14 in each of 2 groups" in result.sentence
    assert list(result.to_frame()["power"] >= 0.8) == [False] * 3 + [True] * 4
    with pytest.raises(ValueError, match="sum to 1"):
        exactrank.power("mann-whitney", [5, 5], categories=[[0.5, 0.4], [0.5, 0.5]])


def test_a_pilot_is_groups_or_differences():
    graded = exactrank.power("mann-whitney", [8, 8], categories=[[0.75, 0.25], [0, 1]])
    drawn = exactrank.power("mann-whitney", [8, 8], pilot={"a": [1, 1, 1, 2], "b": [2]},
                            precision=0.02)
    assert drawn.power == pytest.approx(graded.power, abs=drawn.power_error)
    assert exactrank.power("sign", blocks=6, pilot=[1.5, 2], precision=0.02).power == 1

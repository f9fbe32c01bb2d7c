"""A figure's geometry, as Chromium lays it out."""

import itertools
import math
import random
from pathlib import Path

import pytest
from conftest import output, run

SHAPES = """
return [...document.querySelectorAll('text, circle, polyline, polygon')].map((shape) => {
  const sheet = document.documentElement.getBoundingClientRect();
  const box = shape.getBoundingClientRect();
  const unit = sheet.width / 340;
  return [shape.tagName, shape.textContent, (box.left - sheet.left) / unit,
          (box.top - sheet.top) / unit, (box.right - sheet.left) / unit,
          (box.bottom - sheet.top) / unit, sheet.height / unit];
})"""
NAMES = ["Vehicle", "Dexamethasone 10 mg/kg twice daily", "Hydroxychloroquine", "WT + LPS", "<&>",
         "A" * 60, "Contrôle α", "B", "C", "siSTAT3", "Sham", "KO"]
QUICK = "--method monte-carlo --draws 2000 --figure f.svg"


def write(groups, heading="Mass (g)"):
    Path("data.csv").write_text(f"Arm,{heading},Animal\n" + "".join(
        f"{name},{value},m{i}\n" for name, values in groups.items()
        for i, value in enumerate(values)), encoding="utf-8")


def drawn(browser, line, *more):
    """The shapes by kind, once it is checked that none is clipped and no words overlap."""
    output(f"test {line} data.csv --group Arm --value 2 {QUICK}", *more)
    browser.get(Path("f.svg").resolve().as_uri())
    shapes = {"text": [], "circle": [], "polyline": [], "polygon": []}
    for kind, words, left, top, right, bottom, height in browser.execute_script(SHAPES):
        assert 0 <= left <= right <= 340 and 0 <= top <= bottom <= height, words
        shapes[kind].append((words, left, top, right, bottom))
    for a, b in [*itertools.combinations(shapes["text"], 2),
                 *itertools.product(shapes["text"], shapes["circle"])]:
        assert min(a[3] - b[1], b[3] - a[1], a[4] - b[2], b[4] - a[2]) < 1, (a, b)
    for a, b in itertools.combinations(shapes["circle"], 2):
        assert math.dist(a[1:3], b[1:3]) >= a[3] - a[1] - 0.01
    return shapes


def words_of(shapes):
    return [shape[0] for shape in shapes["text"]]


@pytest.mark.parametrize("statistic", ["kruskal-wallis", "dunn", "steel", "hayter-stone"])
@pytest.mark.parametrize("count", [2, 3, 4, 5, 7, 12])
@pytest.mark.parametrize("names", [NAMES, list("abcdefghijkl")], ids=["long", "short"])
def test_every_value_has_its_dot_and_nothing_collides(browser, statistic, count, names):
    source = random.Random(count)
    scale = 10.0 ** source.randint(-4, 6)
    groups = {name: [f"{scale * round(source.gauss(j / 3, 1), 1):.6g}"
                     for _ in range(source.randint(3, 20))] for j, name in enumerate(names[:count])}
    write(groups)
    shapes = drawn(browser, statistic)
    assert len(shapes["circle"]) == sum(map(len, groups.values()))
    assert {"Mass (g)", "Arm"} <= set(words_of(shapes))
    assert "".join(names[:count]).replace(" ", "") in "".join(
        words for words in words_of(shapes) if not words.startswith("n =")).replace(" ", "")


def test_dots_lie_at_their_values_on_either_scale(browser):
    write({"a": [1.5, 15, 150], "b": [1.5, 75.75, 150]})
    for options, group in [((), slice(3, 6)), (("--log-axis",), slice(0, 3))]:
        low, middle, high = (dot[2] for dot in drawn(browser, "dunn", *options)["circle"][group])
        assert low > high and middle == pytest.approx((low + high) / 2, abs=0.15)
    write({"a": [0, 1.5], "b": [2, 3]})
    refusal = run(f"test dunn data.csv --group Arm --value 2 --log-axis {QUICK}")
    assert refusal.returncode == 2 and "positive" in refusal.stderr


def test_pairs_get_brackets_and_many_get_letters(browser):
    write({name: [j * 10 + i / 2 for i in range(8)] for j, name in enumerate("uvwxyz")})
    assert {"a", "ab"} <= set(words_of(drawn(browser, "dunn")))
    words = words_of(drawn(browser, "dunn", "--select", "u,v,w"))
    assert sum(own.startswith(("0.0", "<0.0")) for own in words) == 3


def test_a_line_joins_each_block(browser):
    write({"before": [i * 1.5 for i in range(9)], "after": [i * 1.7 for i in range(9)]})
    apart, joined = drawn(browser, "mann-whitney"), drawn(browser, "signed-rank", "--block", "3")
    assert len(joined["polyline"]) - len(apart["polyline"]) == 9


def test_grades_are_bars_and_crowds_are_densities(browser):
    write({"a": ["poor"] * 6 + ["good"] * 2, "b": ["poor"] * 4 + ["good"] * 4})
    shapes = drawn(browser, "mann-whitney", "--levels", "poor,good")
    heights = [bar[4] - bar[2] for bar in shapes["polygon"][2:]]
    assert [own / sum(heights[:2]) for own in heights] == pytest.approx([.75, .25, .5, .5], 0.02)
    write({name: [math.sqrt(i) for i in range(2000)] for name in "ab"})
    shapes = drawn(browser, "mann-whitney")
    assert (len(shapes["circle"]), len(shapes["polygon"])) == (0, 4)


@pytest.mark.parametrize("values", [[5.5, 5.5], ["<2", 3, ">9"], [-1e299, 1e299], [0, 5e-324],
                                    [1e15, 1e15 + 2], ["Inf", "-Inf"]], ids=str)
def test_awkward_values_stay_on_the_sheet(browser, values):
    write({"a": values, "b": values})
    assert len(drawn(browser, "mann-whitney")["circle"]) == 2 * len(values)

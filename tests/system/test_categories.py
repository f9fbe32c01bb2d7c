"""Tables of categories and a study's first table, from files as people write them."""

import json
import random
from fractions import Fraction
from math import comb

import pytest
from conftest import output, run


def answer(statistic, text, *options):
    return json.loads(output(f"test {statistic} - --format json", *options, input=text))


def first_cell_chances(a, b, c, d, odds=1):
    weights = {x: comb(a + b, x) * comb(c + d, a + c - x) * Fraction(odds) ** x
               for x in range(max(0, a - d), a + min(b, c) + 1)}
    return {x: weight / sum(weights.values()) for x, weight in weights.items()}


def fisher_p(a, b, c, d, odds=1):
    chances = first_cell_chances(a, b, c, d, odds)
    return float(sum(chance for chance in chances.values() if chance <= chances[a]))


SUBJECTS = [("drug", "cured")] * 9 + [("drug", "ill")] * 3 + [("sham", "cured")] * 2 \
    + [("sham", "ill")] * 8


@pytest.mark.parametrize("text, options", [
    ("arm,cured,ill\ndrug,9,3\nsham,2,8\n", []),
    (",cured,ill,Total\ndrug,9,3,12\nsham,2,8,10\nTotal,11,11,22\n", ["--skip-last", "1"]),
    ("9,3\n2,8\n", []),
    ("cured,ill,dose,Remarks\n9,3,0,late\n2,8,5,none seen\n", []),
    ("arm,state,n\ndrug,cured,9\ndrug,ill,3\nsham,cured,2\nsham,ill,8\n", ["--count", "n"]),
    ("arm,state\n" + "".join(f"{arm},{state}\n" for arm, state in SUBJECTS), []),
    ("id;state;arm\n" + "".join(f"{i};{state};{arm}\n" for i, (arm, state) in enumerate(SUBJECTS)),
     []),
    ("arm,ill\n" + "".join(f"{arm},{int(state == 'ill')}\n" for arm, state in SUBJECTS), []),
])
def test_every_layout_gives_the_same_table(text, options):
    found = answer("fisher", text, *options)
    assert [group["counts"] for group in found["summaries"]] == [[9, 3], [2, 8]]
    assert found["p"] == pytest.approx(fisher_p(9, 3, 2, 8))


def test_intervals_agree_with_p_and_invert_the_test():
    draw = random.Random(39)
    for turn in range(60):
        a, b, c, d = (draw.randint(place % 2, 12) for place in range(4))
        statistic = ["fisher", "chi-square", "likelihood-ratio"][turn % 3]
        found = answer(statistic, f"g,u,v\nx,{a + 1},{b}\ny,{c},{d}\n")
        low, high = found["odds_ratio_low"], found["odds_ratio_high"]
        high = high if isinstance(high, (int, float)) else float("inf")
        assert found["reject"] == (low > 1 or high < 1)
        assert found["reject"] == (found["risk_difference_low"] * found["risk_difference_high"] > 0)
        assert bool(found["claims"]) == found["reject"]
        if statistic == "fisher" and low > 0 and not found["reject"]:
            assert fisher_p(a + 1, b, c, d, low * 0.999) <= 0.05
            assert fisher_p(a + 1, b, c, d, low * 1.00001) > 0.05


@pytest.mark.parametrize("statistic, text, options, words", [
    ("fisher", "arm,cured,ill\ndrug,9,3\nsham,2,8\n", [], "“cured” is larger for drug than"),
    ("fisher", "arm,no,yes\ndrug,9,3\nsham,2,8\n", [], "“yes” is larger for sham than"),
    ("fisher", "arm,cured,ill\ndrug,9,3\nsham,2,8\n", ["--alternative", "greater"],
     "was evidence that the share of “cured” is larger for drug"),
    ("cochran-armitage", "dose,dead,well\n0,1,19\n5,4,16\n20,11,9\n", [], "“dead” tends to rise"),
    ("mcnemar", ",yes,no\nyes,20,2\nno,14,9\n", [], "“yes” is larger for columns than"),
    ("mcnemar", "before,after\n" + "no,yes\n" * 9 + "yes,yes\n", [], "is larger for after than"),
    ("mantel-haenszel", "site,arm,well,ill\nA,drug,9,1\nA,sham,60,30\nB,drug,40,50\nB,sham,0,10\n",
     ["--block", "site"], "“well” is larger for drug than for sham, within strata"),
])
def test_the_sentence_names_the_right_direction(statistic, text, options, words):
    assert words in answer(statistic, text, *options)["results_sentence"]


@pytest.mark.parametrize("statistic, text, words", [
    ("fisher", "g,u,v\na,3.5,1\nb,4,2\n", "not a count"),
    ("fisher", "g,u,v\na,3,-1\nb,4,2\n", "not a count"),
    ("fisher", "g,u,v\na,3,\nb,4,2\n", "not a count"),
    ("fisher", "g,u,v\na,30 (60%),20 (40%)\nb,10 (20%),40 (80%)\n", "not a count"),
    ("fisher", "arm,events,total\na,1,20\nb,9,20\n", "one column of counts"),
    ("fisher", "left,right\nno,yes\nyes,no\nyes,yes\n", "same labels"),
    ("mantel-haenszel", "centre,group,value\ns,a,0\ns,b,1\nt,a,1\nt,b,1\n", "--block"),
])
def test_a_doubtful_table_is_refused(statistic, text, words):
    done = run(f"test {statistic} -", input=text)
    assert done.returncode == 2
    assert words in done.stderr


def test_numbers_may_name_the_categories():
    assert answer("fisher", "group,0,1,2\na,3,1,7\nb,4,2,0\n")["sizes"] == [11, 6]


def test_genotypes_that_differ_in_case_stay_apart():
    text = "group,genotype\n" + "case,AA\ncase,Aa\ncontrol,aa\ncontrol,Aa\n" * 3
    assert answer("fisher", text)["categories"] == ["AA", "Aa", "aa"]


TRIAL = "id,arm,age,sex,stage\n" + "".join(
    f"{i + 1},{'ab'[i % 2]},{'' if i == 4 else 30 + i * 7 % 23},{'FFM'[i % 3]},{i % 4}\n"
    for i in range(24))


def test_describe_takes_the_fitting_test_for_each_variable():
    found = json.loads(output("describe - --group arm --categorical stage --format json",
                              input=TRIAL))
    assert [(own["name"], own["statistic"]) for own in found["variables"]] == [
        ("age", "mann-whitney"), ("sex", "fisher"), ("stage", "fisher")]
    for own in found["variables"]:
        alone = answer(own["statistic"], TRIAL, "--group", "arm", "--value", own["name"],
                       "--cluster", "none")
        assert own["test"]["p"] == alone["p"]
    assert found["rows"][1][1:] == ["1", "0", ""]


@pytest.mark.parametrize("form", ["text", "markdown", "latex", "csv"])
def test_describe_keeps_labels_as_text(form):
    table = output("describe - --group arm --format", form, input=TRIAL.replace(",a,", ",=a|b_&,"))
    assert {"text": "=a|b_&", "markdown": r"=a\|b\_", "latex": r"\_\&", "csv": "'=a|b_&"}[form] \
        in table

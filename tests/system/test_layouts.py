"""Seeded random studies, written in every layout with random names, extra columns and headings.

Each file must give the clean file's result, or a refusal among whose commands one does.
"""

import json
import random
import re
import shlex
from pathlib import Path

import pytest
from conftest import run

SEEDS = range(20)


class Study:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = set()
        self.groups = [self.word() for _ in range(self.random.choice([2, 3]))]

    def word(self, *usual):
        """Returns a usual name half of the time, and else one that means nothing."""
        name = "".join(self.random.choice("bdgklmprstvz") + self.random.choice("aeiou")
                       for _ in range(3))
        name = self.random.choice(usual) if usual and self.random.random() < 0.5 else name
        if name in self.names:
            return self.word()
        self.names.add(name)
        return name

    def measure(self, centre):
        return round(self.random.gauss(20 + 2 * centre, 3), 2)

    def long(self, columns, rows):
        """Adds harmless columns, and shuffles the columns and perhaps the rows."""
        rows = [list(row) for row in rows]
        if self.random.random() < 0.5:
            self.random.shuffle(rows)
        extras = {self.word("id"): lambda i: i + 1, self.word("tube"): lambda i: f"t{7 * i + 3}",
                  self.word("lab"): lambda i: "north", "sex": lambda i: self.random.choice("fm")}
        for name, entry in self.random.sample(sorted(extras.items()), self.random.randrange(3)):
            columns = [*columns, name]
            for i, row in enumerate(rows):
                row.append(entry(i))
        order = self.random.sample(range(len(columns)), len(columns))
        return [[row[j] for j in order] for row in [columns, *rows]]

    def times(self):
        return [(group, self.random.randint(1, 9 + 4 * j), int(self.random.random() < 0.7 or not i))
                for j, group in enumerate(self.groups) for i in range(4)]


def side_by_side(study, headings):
    rows = [[study.measure(j) for j in range(len(headings))] for _ in range(6)]
    tidy = [("group", "value"), *((headings[j], x) for row in rows for j, x in enumerate(row))]
    return tidy, rows


def plain_long(study):
    rows = [(group, study.measure(j)) for j, group in enumerate(study.groups) for _ in range(6)]
    return ("kruskal-wallis", [("group", "value"), *rows],
            study.long([study.word("arm"), study.word("score")], rows))


def dose_headings(study):
    doses = study.random.sample(study.random.choice([[0, 10, 25, 50], [0, 0.1, 1, 10]]), 3)
    tidy, rows = side_by_side(study, doses)
    return "kruskal-wallis", tidy, [doses, *rows]


def numbered_rows(study):
    tidy, rows = side_by_side(study, study.groups)
    start = study.random.choice([0, 1, 101])
    return ("kruskal-wallis", tidy, [[study.word("plate"), *study.groups],
                                     *([start + i, *row] for i, row in enumerate(rows))])


def repeated_subjects(study):
    label = study.random.choice(["m{1}", "{0}{1}", "{1}", "{2}"])
    rows = [(group, study.measure(j + s), label.format(group, s + 1, 10 * j + s), f"{group}{s}")
            for j, group in enumerate(study.groups) for s in range(3) for _ in range(3)]
    tidy = [("group", "value", "animal"), *((g, x, own) for g, x, _, own in rows)]
    return ("kruskal-wallis --cluster animal", tidy,
            study.long([study.word("arm"), study.word("score"), study.word("mouse", "cage")],
                       [row[:3] for row in rows]))


def counted(study):
    rows = [(group, grade, study.random.randint(1, 5)) for group in study.groups
            for grade in range(1, 5)]
    tidy = [("group", "value"), *(row[:2] for row in rows for _ in range(row[2]))]
    return ("kruskal-wallis", tidy,
            study.long([study.word("arm"), study.word("score"), study.word("Freq", "n")], rows))


def table_of_counts(study):
    grades = study.random.choice([[5, 4, 3, 2, 1], [0, 1, 2, 10], [1, 2, 3]])
    rows = [[group, *(study.random.randint(1, 4) for _ in grades)] for group in study.groups]
    tidy = [(row[0], x) for row in rows for x, n in zip(grades, row[1:]) for _ in range(n)]
    return "fisher-pitman", [("group", "value"), *tidy], [[study.word("group"), *grades], *rows]


def clean_times(rows):
    return [("group", "value", "event"), *rows]


def coded_status(study):
    rows = study.times()
    codes = study.random.choice([(0, 1), (1, 0), (1, 2), ("vivo", "muerto"), ("no", "yes"),
                                 ("0:LIVING", "1:DECEASED")])
    names = [study.word("arm"), study.word("months"), study.word("status", "CNSR")]
    comments = [["# exported"], ["#a", "b"]][:study.random.randrange(3)]
    return ("log-rank", clean_times(rows),
            comments + study.long(names, [(g, t, codes[e]) for g, t, e in rows]))


def events_by_day(study):
    rows = study.times()
    days = [(g, t, rows.count((g, t, 1)), rows.count((g, t, 0)))
            for g in study.groups for t in range(1, 18)]
    names = [study.word("arm"), study.word("day"), study.word("dead"), study.word("lost")]
    return "log-rank", clean_times(rows), [names, *days]


def alive_by_day(study):
    rows = [(g, min(t, 10), int(t <= 10)) for g, t, _ in study.times()]
    days = [[day, *(sum(g == own and (t > day or not e) for g, t, e in rows)
                    for own in study.groups)] for day in range(11)]
    return "log-rank", clean_times(rows), [[study.word("day"), *study.groups], *days]


def marks_by_group(study):
    rows = study.times()
    return ("log-rank", clean_times(rows),
            [[study.word("Months"), *study.groups],
             *([t, *(e if g == own else "" for own in study.groups)] for g, t, e in rows)])


def counted_pairs(study):
    rows = [(x, y, study.random.randint(1, 3)) for x in range(3) for y in range(3)]
    return ("kendall", [("x", "y"), *(row[:2] for row in rows for _ in range(row[2]))],
            [[study.word("dose"), study.word("grade"), study.word("Freq")], *rows])


def write(name, rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def results_of(words, questions=2):
    """Returns the result, or else those of the commands that the refusal offers."""
    ran = run("", *words)
    if ran.returncode == 0:
        result = json.loads(ran.stdout)
        return [(sorted(result["sizes"]), float(f"{result['p']:.9g}"))]
    assert ran.returncode == 2, ran.stderr
    commands = re.findall(r"^ +exactrank (.*)", ran.stderr, re.M) if questions else []
    return (own for command in commands for own in results_of(shlex.split(command), questions - 1))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layout", [
    plain_long, dose_headings, numbered_rows, repeated_subjects, counted, table_of_counts,
    coded_status, events_by_day, alive_by_day, marks_by_group, counted_pairs])
def test_a_file_gives_the_clean_result_or_a_command_that_does(layout, seed):
    test, tidy, rows = layout(Study(seed))
    write("tidy.csv", tidy)
    write("file.csv", rows)
    statistic, *options = test.split()
    if tidy[0][0] == "group":
        options += ["--value", "value", "--group", "group"]
    quick = ["--format", "json", "--method", "asymptotic"]
    (clean,) = results_of(["test", statistic, "tidy.csv", *quick, *options], 0)
    assert clean in results_of(["test", statistic, "file.csv", *quick])


@pytest.mark.parametrize("seed", SEEDS)
def test_harmless_columns_need_no_option(seed):
    study = Study(seed)
    rows = [(group, study.measure(j)) for j, group in enumerate(study.groups) for _ in range(8)]
    write("file.csv", study.long(["group", "value"], rows))
    assert run("test kruskal-wallis file.csv").returncode == 0

"""A refusal's advice is run, and must give the p of the same data in a tidy file."""

import json
import re
import shlex
from pathlib import Path

import pytest
from conftest import output, run

TIDY = "a,b\n1,2\n1,3\n1,3\n2,3\n2,\n"
FILES = {
    "counts": "arm,poor,fair,good\na,3,2,0\nb,0,1,3\n",
    "frequencies": "arm,grade,Freq\na,1,3\na,2,2\na,3,0\nb,1,0\nb,2,1\nb,3,3\n",
    "stars": TIDY + "9*,\n",
    "two tables": TIDY + "\na,b\n5.5,6\n7,8\n",
    "two columns of values": "arm,Pain,Ache\n" + "".join(
        f"{arm},{pain},{7 * row % 3}\n"
        for row, (arm, pain) in enumerate(zip("aaaaabbbb", "111222333"))),
}


def p_of(*words):
    return json.loads(output("test mann-whitney --format json", *words))["p"]


@pytest.mark.parametrize("name", FILES)
def test_each_advised_command_works_and_the_first_is_right(name):
    Path("tidy.csv").write_text(TIDY)
    Path("my data.csv").write_text(FILES[name])
    refusal = run("test kruskal-wallis --format json", "my data.csv")
    commands = re.findall(r"^ +exactrank (.*)", refusal.stderr, re.M)
    assert refusal.returncode == 2 and len(commands) > 1
    results = [json.loads(output("", *shlex.split(command)))["p"] for command in commands]
    assert results[0] == p_of("tidy.csv")


def test_the_groups_may_be_in_a_second_file():
    Path("tidy.csv").write_text(TIDY)
    Path("samples.csv").write_text(
        "sample,group\n" + "".join(f"s{i},{arm}\n" for i, arm in enumerate("aaaaabbbb")))
    Path("values.csv").write_text(
        "sample,depth,width\n" + "".join(f"s{i},{x},{i}\n" for i, x in enumerate("111222333")))
    refusal = run("test mann-whitney values.csv --samples samples.csv").stderr
    advice = re.search(r"--value \w+", refusal)[0].split()
    assert p_of("values.csv", "--samples", "samples.csv", *advice) == p_of("tidy.csv")


def test_a_table_of_counts_may_have_its_labels_anywhere_and_remarks():
    Path("tidy.csv").write_text(TIDY)
    Path("counts.csv").write_text("poor,fair,good,arm,remark\n3,2,0,a,\n0,1,3,b,late\n")
    assert p_of("counts.csv", "--shape", "counts") == p_of("tidy.csv")

"""The published tables, and their pages."""

import csv
import json
import random
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from conftest import ROOT, output
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

DATA = ROOT / "tables" / "data"
FILES = sorted(DATA.glob("*.csv"))


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def design_of(row):
    keys = ("sizes", "peak", "treatments", "blocks", "replicates")
    return " ".join(f"--{key} {row[key].replace(' ', ',')}" for key in keys if key in row)


def test_every_statistic_with_tables_by_size_has_one():
    names = {row["name"] for row in rows_of(output("list --format csv"))}
    without = {"skillings-mack", "cochran-q", "mann-whitney-pairs", "signed-rank-pairs", "anova",
               "tukey", "bonferroni", "dunnett", "fisher-pitman", "fisher", "chi-square",
               "likelihood-ratio", "cochran-armitage", "mcnemar", "mantel-haenszel"}
    assert {path.stem for path in FILES} == names - without
    assert sum(path.stat().st_size for path in FILES) < 15e6


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_sample_of_cheap_rows_is_recomputed(path):
    rows = rows_of(path.read_text())
    assert all(float(row["p"]) <= float(row["alpha"]) for row in rows if row["critical"])
    rows = [row for row in rows if row["critical"] and row["method"] == "exact"]
    assert all(Fraction(int(row["tail_count"]), int(row["total"])) <= Fraction(row["alpha"])
               for row in rows)
    checked = 0
    for row in random.Random(path.stem).sample(rows, min(40, len(rows))):
        design = f"{path.stem} {design_of(row)}"
        table = f"table {design} --alpha {row['alpha']} --approximation"
        if checked == 6 or row["critical"] == "inf":
            continue
        if json.loads(output(table + " --dry-run --format json"))["operations"] > 2e8:
            continue
        (found,) = rows_of(output(table, "--format", "csv"))
        assert found.items() <= row.items()
        at_printed = json.loads(output(f"pvalue {design} --at={row['critical']} --format json"))
        assert at_printed["tail_count"] == row["tail_count"]
        checked += 1
    assert checked == 6


@pytest.mark.parametrize("name", ["kruskal-wallis", "friedman", "spearman"])
def test_a_sample_of_numerical_rows_is_recomputed(name):
    rows = [row for row in rows_of((DATA / f"{name}.csv").read_text())
            if row["method"] == "numerical"]
    assert all(float(row["relative_error"] or 0) <= 1e-3 for row in rows)
    for row in random.Random(name).sample(rows, 4):
        (found,) = rows_of(output(f"table {name} {design_of(row)} --alpha {row['alpha']}",
                                  "--method", "numerical", "--format", "csv"))
        assert float(found["critical"]) == pytest.approx(float(row["critical"]), rel=1e-4)


@pytest.mark.parametrize("design", ["kruskal-wallis --sizes 9,9,9,9,9", "spearman --blocks 26",
                                    "friedman --treatments 8 --blocks 10"])
def test_the_moments_agree_with_the_longest_counts(design):
    name = design.split()[0]
    rows = [row for row in rows_of((DATA / f"{name}.csv").read_text())
            if f"{name} {design_of(row)}" == design and float(row["alpha"]) > 0.001]
    assert len(rows) == 5
    for row in rows:
        found = json.loads(
            output(f"pvalue {design} --at {row['critical']} --method numerical --format json"))
        assert found["p"] == pytest.approx(float(row["p"]), rel=found["relative_error"])


def test_a_grid_has_the_rows_values_with_their_points_in_line():
    line = "table kruskal-wallis --groups 3 --max-size 5 --equal"
    rows = rows_of(output(line, "--format", "csv"))
    grid = rows_of(output(line, "--grid", "--format", "csv"))
    assert [own[alpha] for own in grid for alpha in ("0.1", "0.05", "0.01")] == [
        row["critical"] for row in rows]
    assert "3,3,3  4.6222  5.6000  7.2000" in output(line, "--grid")


def test_a_long_and_wide_grid_fits_its_pages():
    table = output("table mann-whitney --groups 2 --max-size 14 --alternative two-sided --grid"
                   " --alpha 0.1,0.05,0.01,0.001 --format latex")
    Path("grid.tex").write_text(
        "\\documentclass{article}\\begin{document}\n" + table + "\\end{document}\n")
    log = subprocess.run(["pdflatex", "-interaction=nonstopmode", "grid.tex"], check=True,
                         capture_output=True, text=True).stdout
    assert "Overfull" not in log and " pages" in log


def shown_rows(browser):
    return browser.execute_script("return [...document.querySelectorAll('tbody tr')]"
                                  ".map((row) => [...row.cells].map((cell) => cell.textContent))")


def test_the_published_pages_filter_by_design_and_alpha(browser):
    output("pages", DATA, "--output", "site")
    browser.get(Path("site/index.html").resolve().as_uri())
    assert len(shown_rows(browser)) == len(FILES)
    browser.find_element(By.LINK_TEXT, "Kruskal-Wallis").click()
    assert "Reject at level alpha if H" in browser.find_element(By.CLASS_NAME, "rule").text
    assert len(shown_rows(browser)) == 300
    browser.find_element(By.ID, "more").click()
    assert len(shown_rows(browser)) == 600

    browser.find_element(By.NAME, "sizes").send_keys("3,3,3")
    Select(browser.find_element(By.NAME, "alpha")).select_by_visible_text("0.05")
    assert shown_rows(browser)[0] == ["3, 3, 3", "0.05", "5.6", "0.050000", "5.9915", "0.010714",
                                      "−78.6%"]
    browser.find_element(By.NAME, "sizes").clear()
    browser.find_element(By.NAME, "sizes").send_keys("7 19 30")
    assert [row[0] for row in shown_rows(browser)] == ["30, 19, 7"]
    browser.find_element(By.NAME, "sizes").clear()
    browser.find_element(By.NAME, "sizes").send_keys("20 20 20 20 20 20")
    assert shown_rows(browser)[0][3].endswith("(numerical)")
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []


def test_a_table_is_one_page_that_prints_all_its_rows(browser):
    output("table friedman --treatments 2..3 --blocks 2..61 --format html --output one.html")
    assert "http" not in Path("one.html").read_text()
    browser.get(Path("one.html").resolve().as_uri())
    browser.execute_script("window.dispatchEvent(new Event('beforeprint'))")
    assert len(shown_rows(browser)) == 360
    browser.find_element(By.NAME, "blocks").send_keys("18")
    assert ["3", "18", "0.05", "6.3333333333"] in [row[:4] for row in shown_rows(browser)]


def test_a_page_has_the_tails_that_textbooks_print(browser):
    output("pages", DATA, "--output", "site")
    browser.get(Path("site/mann-whitney.html").resolve().as_uri() + "#sizes=8+8&alpha=0.05")
    assert shown_rows(browser)[0][:5] == ["8, 8", "0.05", "13", "51", "0.049883"]
    Select(browser.find_element(By.NAME, "tails")).select_by_visible_text("lower")
    assert shown_rows(browser)[0][:4] == ["8, 8", "0.05", "15", "0.041492"]
    assert "at most" in browser.find_element(By.CLASS_NAME, "rule").text
    browser.find_element(By.LINK_TEXT, "All tables").click()
    browser.back()
    browser.refresh()
    assert shown_rows(browser)[0][:3] == ["8, 8", "0.05", "15"]

    browser.get(Path("site/spearman.html").resolve().as_uri() + "#blocks=4&alpha=0.2")
    assert browser.find_element(By.TAG_NAME, "thead").text.startswith("Units")
    assert shown_rows(browser)[0][6] == "0.333333"  # This is twice 1/6.

    output("table mann-whitney --sizes 3,4 --ties 3,1,1,2 --alpha 0.3 --alternative two-sided"
           " --format html --output tied.html")
    browser.get(Path("tied.html").resolve().as_uri())
    assert "Lower U" in browser.find_element(By.TAG_NAME, "thead").text


def test_other_orders_match_only_where_they_share_the_distribution(browser):
    output("pages", DATA, "--output", "site", "--calculator", "../index.html")
    cases = [("damico-wolfe", "3+4+9", ["3, 9, 4"]), ("mack-wolfe", "9+3+11", [])]
    for name, sizes, found in cases:
        browser.get(Path(f"site/{name}.html").resolve().as_uri() + f"#sizes={sizes}&alpha=0.05")
        assert [row[0] for row in shown_rows(browser)] == found
    link = browser.find_element(By.PARTIAL_LINK_TEXT, "Compute").get_attribute("href")
    assert "index.html#sizes=9%2C3%2C11" in link

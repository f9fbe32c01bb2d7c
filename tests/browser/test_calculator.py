"""A user's main paths through the calculator."""

import json
import random
import shlex
from pathlib import Path

import pytest
from conftest import ROOT, output
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from site_fixtures import SITE, Page, served

TWO_GROUPS = "<img src=x>\tb & c\n1.5\t4\n2\t5\n3\t6.5\n0\t7\n"


@pytest.fixture(name="address", scope="module")
def fixture_address():
    with served() as address:
        yield address


@pytest.fixture(name="page")
def fixture_page(browser, address):
    browser.get_log("browser")
    yield Page(browser, address)
    fetched = browser.execute_script("return performance.getEntriesByType('resource')")
    assert all(entry["name"].startswith((address, "blob:")) for entry in fetched)
    assert browser.get_log("browser") == []


def test_pasted_cells_get_a_proposal_a_result_and_downloads(page, tmp_path):
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                 {"behavior": "allow", "downloadPath": str(tmp_path)})
    page.paste(TWO_GROUPS)
    assert "b & c 4, 5, 6.5, 7" in page.shows("#reading", "Wide form")
    assert Select(page.find("#test")).first_selected_option.text == "Mann-Whitney"
    assert "lower for <img src=x> than for b & c (p = 0.029)" in page.run()
    assert len(page.browser.find_elements(By.TAG_NAME, "img")) == 1
    assert "data" not in page.browser.current_url
    for name, start in [("figure.svg", b"<svg"), ("figure.png", b"\x89PNG"),
                        ("result.csv", b"\xef\xbb\xbfstatistic,")]:
        page.press("Download " + name[-3:].upper())
        page.wait((tmp_path / name).exists)
        assert (tmp_path / name).read_bytes().startswith(start)
    page.press("Draw the null distribution")
    page.wait(lambda: page.browser.find_elements(By.CSS_SELECTOR, "img.plot"))


@pytest.mark.parametrize("question, cells, title", [
    ("times", "a\tb\n1\t4+\n2\t5\n3+\t6\n", "Log-rank"),
    ("correlation", "dose\tgain\n1\t4\n2\t5\n3\t7\n4\t6\n", "Spearman")])
def test_times_and_variables_get_their_own_tests(page, question, cells, title):
    page.find(f"[name=question][value={question}]").click()
    page.paste(cells)
    page.shows("#reading", "4+, 5, 6" if question == "times" else "The variables are")
    assert page.run().startswith(title)


def test_a_study_is_planned(page):
    page.find("#to-power").click()
    page.wait(page.find("#power-form").is_displayed)
    page.find("#power-form [name=shifts]").send_keys("0, 1.2")
    page.find("#power-form [name=target]").send_keys("0.8", Keys.ENTER)
    assert "For a protocol" in page.shows("#answer", "needs 14 in each of 2 groups")
    page.shows("#status", "Done")
    page.press("Draw power against size")
    page.wait(lambda: page.browser.find_elements(By.CSS_SELECTOR, "img.plot"))


def test_each_example_gets_its_test(page):
    for index, title in enumerate(["Kruskal-Wallis", "Steel-Dwass", "Jonckheere", "Friedman"], 1):
        Select(page.find("#example")).select_by_index(index)
        assert page.run().startswith(title)


def test_a_doubtful_file_gets_buttons_and_the_command_gives_the_same_sentence(page):
    Path("my grades.csv").write_text("arm,poor,fair,good\na,3,2,0\nb,0,1,3\nc,1,1,1\n")
    page.find("#file").send_keys(str(Path("my grades.csv").resolve()))
    page.shows("#reading", "may be a table of counts")
    page.press("counts, with a row for each group")
    page.shows("#reading", "A table of counts")
    page.press("differ from a control")
    page.shows("#purpose", "control")
    Select(page.find("[name=control]")).select_by_visible_text("b")
    page.find("#data-form [name=alpha]").send_keys("0.1")
    page.run()
    page.press("The same on the command line")
    words = shlex.split(page.find(".code pre").text)
    native = json.loads(output("", *words[1:], "--format", "json"))
    assert native["groups"][0] == "b"
    assert native["sentence"].split() == page.find("#sentence").text.split()


def test_a_workbook_is_read(page):
    page.find("#file").send_keys(str(next((ROOT / "tests/reference/data").glob("*.xlsx"))))
    page.wait(lambda: "sheet" in page.find("#reading").text)


def test_a_link_holds_a_design(page, address):
    page.press("Critical values and p")
    page.find("[name=sizes]").send_keys("8, 8")
    page.find("[name=at]").send_keys("8" + Keys.ENTER)
    page.shows("#status", "Done")
    shared = Page(page.browser, page.browser.current_url)
    shared.shows("#status", "Done")
    assert "= 0.010412" in shared.find("#answer").text and shared.find("img.plot").is_displayed()
    assert "0.05 13 51 0.049883" in shared.find("#answer").text

    page.browser.get(address + "tables/mann-whitney.html#sizes=60+70")
    page.press("Compute this design")
    assert "60,70" in page.shows("body", "Done")


def test_slow_work_shows_a_quick_answer_and_can_be_stopped(page):
    source = random.Random(1)
    page.paste("\t".join("abcdefg") + "\n" + "".join(
        "\t".join(f"{source.gauss(j / 2, 1):.1f}" for j in range(7)) + "\n" for _ in range(3)))
    page.press("Run the test")
    page.shows("#status", "Provisional")
    assert "monte-carlo" in page.find("#answer").text
    page.press("Stop")
    assert "only the quick" in page.shows("#status", "Stopped")
    page.paste(TWO_GROUPS)
    assert "p = 0.029" in page.run()


def test_work_beyond_a_browser_is_refused(page, address):
    page.browser.get(address + "#statistic=kruskal-wallis&sizes=40,40,40,40,40&method=exact")
    assert "installed program" in page.shows("body", "A browser has")


def test_it_works_offline_and_from_the_disk(browser):
    with served() as address:
        page = Page(browser, address)
        browser.execute_async_script("navigator.serviceWorker.ready.then(() => arguments[0]())")
    for again in (None, address, (SITE / "index.html").as_uri()):
        page = Page(browser, again) if again else page
        page.paste(TWO_GROUPS)
        assert "p = 0.029" in page.run()


def test_it_works_by_keyboard_and_every_control_has_a_name(page):
    def tab_to(words):
        for _ in range(60):
            ActionChains(page.browser).send_keys(Keys.TAB).perform()
            if words in page.browser.switch_to.active_element.accessible_name:
                return page.browser.switch_to.active_element
        raise AssertionError(words)

    tab_to("Paste cells").send_keys("a,b\n1.5,4\n2,5\n")
    tab_to("Run the test").send_keys(Keys.ENTER)
    page.shows("#status", "Done")
    assert page.browser.switch_to.active_element.text == "Result"
    page.browser.execute_script("for (const own of document.querySelectorAll('details, form'))"
                                "Object.assign(own, {open: true, hidden: false})")
    for control in page.browser.find_elements(By.CSS_SELECTOR, "input, select, button, img"):
        assert control.accessible_name or not control.is_displayed()


def test_nothing_scrolls_sideways_on_a_phone(page, address):
    def fits():
        return page.browser.execute_script("return document.documentElement.scrollWidth") <= 360

    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    try:
        Select(page.find("#example")).select_by_index(2)
        page.run()
        assert fits()
        for name in ("index", "mann-whitney", "mack-skillings", "jonckheere", "mack-wolfe"):
            page.browser.get(f"{address}tables/{name}.html")
            assert fits(), name
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

"""What the manual shows is what the program prints."""

import re
import shlex
from pathlib import Path

import pytest
from conftest import ROOT, output

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*/*.md")),
         ROOT / "examples" / "README.md"]
TRANSCRIPTS = [match for page in PAGES for match in re.findall(
    r"^```console\n\$ (?:exactrank|scripts/run) (.*)\n((?s:.*?))```", page.read_text(), re.M)]


@pytest.mark.parametrize("command, shown", TRANSCRIPTS, ids=[pair[0] for pair in TRANSCRIPTS])
def test_shown_output_is_real(command, shown):
    printed = output("", *shlex.split(command), cwd=ROOT)
    assert re.fullmatch(re.escape(shown).replace(re.escape("...\n"), "(?s:.*)"), printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#: ]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", own).replace(" ", "-") for own in headings], name


def test_the_r_package_has_the_library_version():
    version = output("--version").split()[1]
    assert f"Version: {version}\n" in (ROOT / "bindings" / "r" / "DESCRIPTION").read_text()


def test_the_readme_opens_with_a_real_figure_and_its_sentence():
    readme = (ROOT / "README.md").read_text()
    command = re.search(r"^scripts/run (test .*--figure.*)", readme, re.M)[1]
    printed = output("", *shlex.split(command.replace("examples/", f"{ROOT}/examples/")))
    assert " ".join(re.findall(r"^> (.*)", readme, re.M)) == " ".join(printed.splitlines()[-2:])
    assert Path("times.svg").read_text() == (ROOT / "docs" / "times.svg").read_text()

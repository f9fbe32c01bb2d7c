"""What --output does with each kind of file, and that LaTeX takes what is written for it."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT, output, run

SHORT = "table friedman --treatments 3 --blocks 4"
LONG = "dist kruskal-wallis --sizes 6,6,6"


def test_a_read_only_file_is_refused():
    Path("kept").write_text("old")
    os.chmod("kept", 0o444)
    done = run(SHORT + " --output kept")
    assert done.returncode == 2 and "'kept': Permission denied" in done.stderr
    assert Path("kept").read_text() == "old"


def test_links_stay_links_and_files_keep_their_modes():
    os.mkdir("far")
    os.symlink("target", "far/link")
    os.symlink("far/link", "dangling")
    output(SHORT + " --output dangling")
    assert Path("dangling").is_symlink() and Path("far/target").read_text() == output(SHORT)

    os.chmod("far/target", 0o640)
    output(LONG + " --output dangling")
    assert os.stat("far/target").st_mode & 0o777 == 0o640
    os.link("far/target", "other-name")
    output(SHORT + " --output other-name")
    assert Path("far/target").read_text() == output(SHORT)

    os.symlink("loop", "loop")
    assert run(SHORT + " --output loop").returncode == 2


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/proc/self/fd/1", "/dev/fd/3",
                                  "link"])
def test_an_open_descriptor_is_written_where_it_stands(name):
    os.symlink("/dev/stdout", "link")
    script = f"{{ echo before; {PROGRAM} {SHORT} --output {name}; echo after; }} >log 2>&1 3>&1"
    subprocess.run(["bash", "-c", script], check=True)
    assert Path("log").read_text() == f"before\n{output(SHORT)}after\n"


def test_a_descriptor_that_cannot_be_written_is_refused():
    for name in ("/dev/fd/9", "/dev/stdin"):
        with open(ROOT / "LICENSE", encoding="ascii") as read_only:
            assert run(f"{SHORT} --output {name}", stdin=read_only).returncode == 2


def test_a_writable_file_in_a_read_only_folder_is_written(as_user):
    path = Path("closed/out")
    path.parent.mkdir()
    path.write_text("old")
    path.chmod(0o666)
    path.parent.chmod(0o555)
    for line in (LONG, SHORT):
        assert as_user(f"{line} --output {path}").returncode == 0
        assert path.read_text() == output(line)
    assert as_user(f"{LONG} --output {path}", before=["prlimit", "--fsize=2000"]).returncode == 1
    assert path.read_text() == output(SHORT)
    assert as_user(SHORT + " --output closed/new").returncode == 2
    path.parent.chmod(0o755)


@pytest.mark.parametrize("names", [["out"], ["out", "other-name"]], ids=["renamed", "in place"])
def test_a_disk_that_fills_at_the_last_moment_leaves_the_old_file(names):
    Path("out").write_text("old")
    for name in names[1:]:
        os.link("out", name)
    done = subprocess.run(["strace", "-o", os.devnull, "-e", "inject=fsync:error=ENOSPC", PROGRAM,
                           *f"{LONG} --output out".split()], capture_output=True, check=False)
    assert done.returncode == 1 and b"No space left" in done.stderr
    assert {name: Path(name).read_text() for name in os.listdir()} == dict.fromkeys(names, "old")


@pytest.mark.parametrize("option", ["--output out", "--checkpoint saved"])
def test_a_file_is_synced_before_its_rename_and_its_folder_after(option):
    subprocess.run(["strace", "-o", "calls", "-e", "trace=fsync,/^rename", PROGRAM,
                    *f"{SHORT} {option}".split()], check=True, stdout=subprocess.DEVNULL)
    calls = " ".join(re.findall(r"^(fsync|rename)", Path("calls").read_text(), re.M))
    assert re.fullmatch(r"(fsync( rename fsync)+ ?)+", calls)


def test_pdflatex_compiles_any_labels():
    alphabets = "".join(map(chr, [*range(0xA1, 0x250), *range(0x391, 0x3CA),
                                  *range(0x2010, 0x2028), *range(0x2070, 0x208A)]))
    labels = ["α ≥ 5 µg/m³", "Zürich--Łódź", "[a]*_#$%&{}~^\\<|>`", "中文 доза 🙂 ∆≠≈∞→€™"]
    labels += [alphabets[i:i + 30] for i in range(0, len(alphabets), 30)]
    Path("data.csv").write_text("group,value\n" + "".join(
        f'"{label}",{i + 0.5 * j}\n' for i, label in enumerate(labels) for j in range(3)))
    body = "\n".join(output(line + " --format latex") for line in [
        "test kruskal-wallis data.csv --method asymptotic --keep-case", SHORT, "list",
        "dist jonckheere --sizes 2,2", "pvalue friedman --treatments 3 --blocks 40 --at 70",
        f"test steel-dwass {ROOT}/examples/feedback_tied.csv",
        f"estimate {ROOT}/examples/mucociliary.csv"])
    assert r"\ensuremath{\alpha} \ensuremath{\geq} 5" in body and "中" in body
    Path("paper.tex").write_text(
        "\\documentclass{article}\n\\begin{document}\n" + body + "\\end{document}\n")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"],
                          capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-1000:]
    assert "Missing character" not in Path("paper.log").read_text(errors="replace")

"""Paths and labels outside ASCII. The stage for Windows runs this too."""

import json
from pathlib import Path

from conftest import output, run


def test_files_and_labels_may_be_in_any_script():
    Path("данные 実験").mkdir()
    Path("данные 実験/é.csv").write_text("Zürich,対照,🙂\r\n1.5,2,9\r\n3,4,7\r\n", encoding="utf-8")
    output("test kruskal-wallis --format json", "данные 実験/é.csv", "--select", "対照,🙂",
           "--output", "данные 実験/結果.json", "--figure", "図.svg", "--checkpoint", "保存")
    assert json.loads(Path("данные 実験/結果.json").read_bytes())["groups"] == ["対照", "🙂"]
    assert "対照" in Path("図.svg").read_text(encoding="utf-8") and any(Path("保存").iterdir())
    assert sorted(path.name for path in Path("данные 実験").iterdir()) == ["é.csv", "結果.json"]
    assert "Zürich" in output("test dunn -", input="Zürich,対照\n1.5,2\n3,4\n", encoding="utf-8")
    assert "無い.csv" in run("test dunn 無い.csv", encoding="utf-8").stderr


def test_an_output_file_is_replaced_or_left_whole():
    Path("out.txt").write_text("old")
    assert run("table friedman --treatments 30 --blocks 30 --output out.txt").returncode == 3
    assert Path("out.txt").read_text() == "old"
    output("list --output out.txt")
    assert Path("out.txt").read_text() == output("list")

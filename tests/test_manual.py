"""The manual's commands and Python examples run, with their budgets cut down."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import heursmith

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^    ((?:heursmith|python run/).*)$|^```python\n((?s:.*?))^```", re.M)
# Synopses have placeholders in capitals, the component is an excerpt, and clusters have tests of
# their own.
NOT_RUNNABLE = re.compile(r"\b(PROBLEM|FILE|HOST|class Shift|SLURMCluster)\b")
PLUGIN_FILES = {"plugins": "jobs.py", "operators": "blocks.py", "rules": "tardiness.py"}
SMALL = {"--work": "0.001", "--runs": "120", "--time": "0.3", "--seeds": "2"}


def examples(page):
    return [
        pair for pair in EXAMPLE.findall(page.read_text()) if not NOT_RUNNABLE.search("".join(pair))
    ]


def cut_down(line):
    words = shlex.split(line, comments=True)
    words = [SMALL.get(before, word) for before, word in zip(["", *words], words, strict=False)]
    if words[1] == "design" and "--resume" not in words:
        words = ["--runs" if word == "--time" else word for word in words]
        words = [SMALL.get(before, word) for before, word in zip(["", *words], words, strict=False)]
        words += ["--runs", SMALL["--runs"]] * ("--runs" not in words)
        words += ["--work", SMALL["--work"]] * ("--work" not in words and "--preset" not in words)
    return words


@pytest.fixture
def users_files(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, folder in enumerate(("train", "test", "my-instances")):
        command("generate", "tsp", "--size", 20, "--count", 2, "--seed", 9 * seed, "--out", folder)
    for file in ("cities.tsp", "eil76.tsp"):
        command("generate", "tsp", "--size", 20, "--out", file)
    command("generate", "print-shop", "--size", 2, "--out", "small.json")
    command("export", "tsp", "--design", "sge")
    Path("instances").mkdir()
    Path("instances/jobs.txt").write_text("3 1\n1 2\n2 2\n")


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.stem)
def test_the_examples_run(page, users_files, forget_plugins, command):
    for line, code in examples(page):
        if "heursmith.plugin" in code:
            # The page says that it is saved as a file, and a later command may load it.
            file = Path(PLUGIN_FILES[page.stem])
            file.write_text(code)
            heursmith.load_plugin(file)
        elif code:
            subprocess.run(
                [sys.executable, "-c", re.sub(r"time=\d+", "time=0.1", code)], check=True
            )
        elif line.startswith("python"):
            subprocess.run([sys.executable, *cut_down(line)[1:]], check=True)
        else:
            status, _, error = command(*cut_down(line)[1:])
            assert status == 0, f"{line}\n{error}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_catalogue_page_is_current(command):
    assert (ROOT / "docs/components.md").read_text() == command("components", "--markdown")[1]


def test_the_public_names_are_those_that_the_manual_lists():
    text = (ROOT / "docs/python.md").read_text()
    assert set(re.findall(r"(?m)^\| `(\w+)", text)) <= set(heursmith.__all__)
    assert [name for name in heursmith.__all__ if f"`{name}" not in text] == []

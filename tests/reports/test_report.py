import base64
import html.parser
import os
import re
import shlex
import shutil
import sqlite3
import subprocess

import pytest
from support import FunctionEvaluator

import heursmith
from heursmith.authoring.mapping import derivation_of_text
from heursmith.evaluators.language.checker import check_design
from heursmith.evaluators.language.pseudocode import pseudocode
from heursmith.files.tables import latex_text
from heursmith.grammars.loader import load_grammar
from heursmith.plugins.table import find_problem
from heursmith.reports.anytime import anytime_summary
from heursmith.reports.findings import usage
from heursmith.studies.ablation import ablate, variants
from heursmith.studies.store import read_meta

TSP = find_problem("tsp")
MARKUP = "<b id=injected>$x^$</b><script>document.title='hit'<\\/script>&amp;"
ADAPTIVE = (
    "<s> ::= annealing(adaptive([two_opt(neighbours=2..9), swap]),"
    " accept=threshold(margin=linear(0.1..0.9, 0)))"
)


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def all(self, wanted):
        return [attributes for tag, attributes in self.tags if tag == wanted]


def page_of(folder):
    return Page((folder / "report.html").read_text(encoding="utf-8"))


@pytest.fixture
def marked_study(settings, write, tmp_path):
    """Its instances' names are markup."""
    files = [
        write(
            re.sub("NAME.*", lambda _: f"NAME: {MARKUP}", TSP.instance_text(instance)),
            f"{seed}.tsp",
        )
        for seed in range(2)
        for instance in [heursmith.generate("tsp", size=30, seed=seed)]
    ]
    options = {"grammar": write(ADAPTIVE), "train": files[0], "test": files[1], "work": 0.003}
    return heursmith.design(**settings | options, out=tmp_path / "run")


def test_the_page_leads_with_the_verdict_and_stands_alone(marked_study):
    page = page_of(marked_study.folder)
    assert page.text.index(marked_study.conclusion) < page.text.index("procedure Annealing()")
    assert [table["id"] for table in page.all("table")] == [
        "verdict",
        "test",
        "explored",
        "alternatives",
        "ablation",
    ]
    # Gap and gain against time, one value, one selector, progress and the solution.
    assert [image["src"][:10] for image in page.all("img")] == ["data:image"] * 6
    for link in page.all("a"):
        file = marked_study.folder / "tables" / link["download"]
        assert base64.b64decode(link["href"].partition(",")[2]) == file.read_bytes()
    assert MARKUP in page.text
    assert page.all("b") == page.all("script") == page.all("link") == []


def test_in_a_browser_markup_stays_text_and_every_picture_loads(marked_study, tmp_path):
    browser = shutil.which("chromium") or pytest.skip("needs chromium on the PATH")
    # The page may run no script, so a frame around it does the looking.
    (tmp_path / "frame.html").write_text(
        """<iframe src="run/report.html" onload="const page = this.contentDocument;
        document.body.textContent = [page.title, !!page.getElementById('injected'),
          [...page.images].filter(image => image.naturalWidth > 300).length].join('|')"></iframe>"""
    )
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --allow-file-access-from-files"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    seen = subprocess.check_output([*command, (tmp_path / "frame.html").as_uri()], text=True)
    assert "heursmith study: tsp|false|6" in seen


def test_the_command_on_the_page_repeats_the_study(marked_study, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = re.search("heursmith design .*", page_of(marked_study.folder).text)[0]
    assert command(*shlex.split(line)[1:])[0] == 0
    assert heursmith.Study("again").as_dict()["verdict"] == marked_study.as_dict()["verdict"]


def test_a_finished_report_needs_only_the_record(marked_study, tmp_path):
    before = page_of(marked_study.folder).text
    for file in (*tmp_path.glob("*.t??"), marked_study.folder / "report.html"):
        file.unlink()
    heursmith.report(marked_study.folder)
    assert page_of(marked_study.folder).text == before
    heursmith.report(marked_study.folder, runs=100)
    assert "Nothing new could be measured" in page_of(marked_study.folder).text


@pytest.mark.parametrize("at", [2, 200])
def test_a_study_that_died_gets_a_report_and_its_record_is_not_touched(
    settings, tmp_path, command, at
):
    def die(share, note):
        if f" {at} " in note:
            raise SystemExit

    with pytest.raises(SystemExit):
        heursmith.design(**settings, out=tmp_path, progress=die)
    record = (tmp_path / "run.sqlite").read_bytes()
    assert command("report", tmp_path, "--runs", 60)[0] == 0
    page = page_of(tmp_path)
    assert "has not finished" in page.text
    assert ("The leader so far" in page.text, len(page.all("table"))) == (at > 2, 1 + 2 * (at > 2))
    assert (tmp_path / "run.sqlite").read_bytes() == record


def test_a_folder_without_a_run_is_refused(command, tmp_path):
    sqlite3.connect(tmp_path / "run.sqlite").close()
    status, _, error = command("report", tmp_path)
    assert (status, "holds no run" in error) == (2, True)


def test_any_design_has_pseudocode_and_variants():
    for text in heursmith.Grammar("tsp").sample(40):
        design = check_design(text, TSP)
        assert "{" not in pseudocode(TSP, design)
        assert design.text not in variants(TSP, design, set(TSP.registry))


def test_the_ablation_finds_a_planted_gain():
    design = check_design("annealing(adaptive([swap, reverse]), start=greedy)", TSP)
    changes = variants(TSP, design, set())
    assert [(row["place"], row["instead"]) for row in changes.values()] == [
        ("move", "swap"),
        ("move", "reverse"),
        ("move", "the same, chosen at random"),
        ("start", "none"),
        ("move > select > floor", "0"),
    ]
    evaluator = FunctionEvaluator(lambda text, trial: 90 if "greedy" in text else 100)
    found = ablate(evaluator, design.text, changes, 20, 4)
    assert [(row["place"], row["gain"]) for row in found["ablation"][:2]] == [
        ("start", 10),
        ("move", 0),
    ]
    assert (len(evaluator.log), ablate(evaluator, design.text, changes, 12, 4)["untried"]) == (
        20,
        3,
    )


def test_alternatives_are_counted_once_an_elite():
    grammar = load_grammar("<s> ::= <x><x> | c | 1..9\n<x> ::= a | b | a")
    elites = [derivation_of_text(grammar, text) for text in ("aa", "ab", "7")]
    assert usage(grammar.rules, elites) == [
        ("<s>", "<x><x>", 2),
        ("<s>", "c", 0),
        ("<s>", "1..9", 1),
        ("<x>", "a", 2),
        ("<x>", "b", 1),
        ("1..9", "7", 1),
    ]


def findings_of(study):
    return read_meta(study.folder)["findings"]


def test_the_course_of_the_gain_ends_at_the_verdict(settings, tmp_path, monkeypatch):
    monkeypatch.setattr("heursmith.reports.replay.WATCHED_SHARE", 1)
    study = heursmith.design(**settings, out=tmp_path)
    anytime, (row,) = findings_of(study)["anytime"], study.as_dict()["verdict"]
    gains = anytime["gains"][row["baseline"]]
    assert (anytime["trials"], anytime["instances"]) == (row["pairs"], 10)
    assert gains["mean"][-1] == pytest.approx(row["gain"])
    assert gains["margin"][-1] == pytest.approx(row["high"] - row["gain"])
    assert anytime["work"][0] < 0.05 * settings["work"]
    assert "the line ends at the verdict" in page_of(tmp_path).text


def test_watching_takes_a_small_share_of_the_work(settings, tmp_path):
    study = heursmith.design(**settings | {"runs": 1000}, out=tmp_path)
    trials = findings_of(study)["anytime"]["trials"]
    assert trials % 10 == 0 < 2 * trials * settings["work"] <= 0.05 * study.results.work.sum()


def test_a_mean_is_whole_only_once_every_run_has_a_solution():
    curves = {
        "winner": [[(1, 120), (4, 100)], [(2, 300), (4, 200)]],
        "other": [[(1, 150), (4, 125)], []],
    }
    found = anytime_summary(curves, 2)
    at = [found["work"].index(work) for work in (1, 2, 4)]
    winner, other = found["gaps"].values()
    assert [winner["mean"][index] for index in at] == [20, 35, 0]
    assert [winner["whole"][index] for index in at] == [False, True, True]
    assert (other["mean"][-1], any(other["whole"])) == (25, False)
    assert found["gains"]["other"]["mean"][-1] == 20


def test_a_winner_that_the_search_began_with_is_said_first(settings, write, tmp_path):
    start = write("ils(double_bridge, improve=local_search(two_opt))", "mine.design")
    grammar = write(f"<s> ::= {start.read_text()} | construct | construct(start=random)")
    options = {"grammar": grammar, "initial": [start], "runs": 100}
    study = heursmith.design(**settings | options, out=tmp_path / "run")
    assert study.conclusion.startswith("The winner is the starting design mine, unchanged")
    assert study.conclusion in page_of(study.folder).text


@pytest.mark.parametrize("baselines", [["annealing(swap)"], ["construct"]])
def test_the_gain_over_the_best_starting_design(settings, write, tmp_path, baselines):
    """It takes no runs of its own if the test measures it."""
    grammar = write("<s> ::= construct | annealing(swap) | annealing(two_opt(neighbours=2..9))")
    options = {"grammar": grammar, "initial": ["construct", "annealing(swap)"]}
    study = heursmith.design(**settings | options | {"baselines": baselines}, out=tmp_path / "run")
    start, text = findings_of(study)["start"], page_of(study.folder).text
    assert (start["text"].partition(",")[0], start["count"]) == ("annealing(swap", 2)
    assert ("row" in start) == (baselines == ["construct"])
    assert re.search(r"best of the 2 designs that the search began with.*: its gain is \d", text)
    assert "starting design" not in study.conclusion


def test_latex_cells_stay_text():
    assert latex_text(["a_b", "%"], [[r"[\input{x}]", 1.5]]).splitlines()[:5] == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"a\_b & \% \\",
        r"\midrule",
        r"{[}\textbackslash{}input\{x\}] & 1.5 \\",
    ]

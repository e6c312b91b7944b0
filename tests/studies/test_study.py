import sqlite3

import pytest

import heursmith
from heursmith import InputError
from heursmith.authoring.space import derivation_of
from heursmith.evaluators.language.sources import load_design
from heursmith.grammars.loader import load_grammar
from heursmith.plugins.table import find_problem
from heursmith.studies.budget import StudyBudget
from heursmith.studies.verdict import conclusion, gain_row


def test_a_study_keeps_its_sets_apart_and_records_everything(settings, tmp_path):
    study = heursmith.design(**settings, out=tmp_path / "run")
    results, designs = study.results.join(study.instances, on="instance"), study.designs
    assert 340 <= study.runs == len(results) <= 400
    assert set(zip(results.phase, results.role, strict=True)) == {
        ("search", "train"),
        ("final", "validation"),
        ("ablation", "validation"),
        ("test", "test"),
    }
    assert results.groupby("seed").phase.nunique().max() == 1
    assert results[results.phase == "test"].design.nunique() == 2
    assert designs[designs.origin == "mutation"].mother.notna().all()
    assert designs[designs.origin == "crossover"].father.notna().all()
    assert "beats the best baseline" in study.conclusion
    assert study.verdict.low[0] > 0
    assert heursmith.Study(tmp_path / "run").design == study.design


def test_a_recorded_run_repeats_with_solve(settings, tmp_path):
    instance = heursmith.generate("tsp", size=30)
    study = heursmith.design(**settings | {"runs": 30}, train=instance.data, out=tmp_path / "run")
    row = study.results.iloc[-1]
    again = heursmith.solve(
        "tsp", instance, study.designs.text[row.design], seed=row.seed, work=0.001
    )
    assert (again.objective, again.work) == (row.objective, row.work)


@pytest.mark.parametrize("method", ["niches", "racing", "classic", "random"])
def test_the_winner_does_not_depend_on_the_workers(settings, tmp_path, method):
    one, three = (
        heursmith.design(**settings, method=method, workers=count, out=tmp_path / str(count))
        for count in (1, 3)
    )
    assert (one.design, one.runs, one.conclusion) == (three.design, three.runs, three.conclusion)


@pytest.mark.parametrize("runs", [1, 3, 10, 40])
def test_any_budget_is_kept(settings, tmp_path, runs):
    assert 1 <= heursmith.design(**settings | {"runs": runs}, out=tmp_path / "run").runs <= runs


def test_a_time_limit_runs_every_phase(settings, tmp_path, monkeypatch):
    monkeypatch.setattr(StudyBudget, "seconds", property(lambda budget: budget.runs / 200))
    study = heursmith.design(**settings | {"runs": None, "time": 4}, out=tmp_path / "run")
    assert set(study.results.phase) == {"search", "final", "ablation", "test", "factor"}


def test_settings_come_from_a_file_and_flags_win(settings, write, tmp_path):
    lines = ['problem = "tsp"', 'grammar = "small.bnf"', "size = 20", "work = 0.001", "time = 9"]
    config = write("\n".join([*lines, 'out = "here"', "baselines = []", "[search]", "brood = 3"]))
    study = heursmith.design(config=config, runs=50)
    assert study.folder == tmp_path / "here"
    assert (study.settings["runs"], study.settings["search"]) == (50, {"brood": 3})
    assert "time" not in study.settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 1\nrun = 5", ":2: unknown setting 'run'; did you mean runs"),
        ("runs = 1.5", ":1: runs must be a whole number"),
        ("\n[search]\nbrod = 1", ":2: .*did you mean brood"),
        ("runs = ", ": not valid TOML"),
    ],
)
def test_bad_settings_files(write, text, message):
    with pytest.raises(InputError, match=f"input.txt{message}"):
        heursmith.design("tsp", config=write(text))


def test_a_test_instance_may_not_be_trained_on(settings, tmp_path):
    instance = heursmith.generate("tsp", size=9)
    with pytest.raises(InputError, match="also in the train set"):
        heursmith.design(**settings, train=instance, test=instance.data, out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_faulty_production_is_found_before_any_run(write, tmp_path):
    grammar = write("<s> ::= annealing(<m>)\n<m> ::= swap\n  | tow_opt")
    with pytest.raises(InputError, match=r"input.txt:3:5: .*did you mean two_opt"):
        heursmith.design("tsp", grammar=grammar, out=tmp_path / "run")


def test_failing_designs_are_recorded_and_only_all_failing_ends_the_study(write, tmp_path):
    options = {"train": heursmith.generate("tsp", size=6000), "work": 1e-6, "runs": 40}
    some = write("<s> ::= ea(population=100000) | annealing(swap)")
    study = heursmith.design("tsp", grammar=some, out=tmp_path / "some", **options)
    assert study.design.startswith("annealing")
    assert "smaller population" in study.results.failure.dropna().iloc[0]
    with pytest.raises(InputError, match=r"every design failed.*smaller population"):
        heursmith.design(
            "tsp", grammar=write("<s> ::= ea(population=100000)"), out=tmp_path / "all", **options
        )


@pytest.mark.parametrize(
    ("grammar", "name"),
    [
        *(("tsp", n) for n in ("default", "ils", "eax", "tabu", "mmas", "sge")),
        ("ge-adea", "alg2"),
        *((p, "default") for p in ("jobshop", "print-shop", "tmdsp")),
    ],
)
def test_named_designs_map_back_through_their_grammar(grammar, name):
    problem = find_problem(grammar.replace("ge-adea", "tsp"))
    for design in load_design(problem, name).branches():
        tree = derivation_of(design, load_grammar(grammar), problem, name)
        assert load_design(problem, tree.text).text == design.text


def test_initial_designs_must_be_in_the_grammar(settings, tmp_path):
    study = heursmith.design(**settings, initial=["tabu(swap, sample=7)"], out=tmp_path / "run")
    assert study.designs.origin[1] == "seed"
    assert "sample=7" in study.designs.text[1]
    with pytest.raises(InputError, match="cannot produce the design sge"):
        heursmith.design(**settings, initial=["sge"], out=tmp_path / "other")


def test_the_interval_by_hand_and_a_plain_verdict():
    row = gain_row("old", dict(enumerate([99, 98, 97])), dict.fromkeys(range(3), 100), 3)
    assert (row["gain"], row["low"]) == pytest.approx((2, 2 - 4.3027 / 3**0.5), abs=1e-3)
    better = row | {"baseline": "older", "gain": 9, "low": 8, "beaten": True}
    assert "no better than the best baseline, old," in conclusion([better, row], 0)


def test_newer_and_foreign_stores_are_refused(write, tmp_path):
    connection = sqlite3.connect(tmp_path / "run.sqlite")
    connection.execute("PRAGMA user_version = 99")
    connection.close()
    with pytest.raises(InputError, match="format 99 needs a newer"):
        heursmith.Study(tmp_path)
    write("not a database, but long enough to be taken for one" * 9, "run.sqlite")
    with pytest.raises(InputError, match="no heursmith run"):
        heursmith.Study(tmp_path)


def test_generated_instances_take_each_kind_at_each_size(command, tmp_path):
    flags = ["--size", 9, 14, "--work", 0.0002, "--runs", 80, "--grammar", "ge-adea"]
    assert command("design", "tsp", *flags, "--out", tmp_path / "run")[0] == 0
    study = heursmith.design(resume=True, out=tmp_path / "run")
    assert study.settings["size"] == [9, 14]
    assert {name.partition("-")[0] for name in study.instances.name} == {
        f"{kind}{size}" for kind in ("uniform", "clustered", "drilled") for size in (9, 14)
    }
    assert "--size 9 14" in (study.folder / "report.html").read_text()

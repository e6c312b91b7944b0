"""The runner's protocol, and studies of whole scenarios."""

import math
from pathlib import Path

import pytest
from support import SMALL_GRAMMAR

from heursmith.components.core.clock import Alarm
from heursmith.evaluators.irace.scenario import ScenarioTarget
from heursmith.evaluators.running.jobs import Job, perform
from heursmith.evaluators.running.runtime import Budget
from heursmith.evaluators.targets.target import REJECTED
from heursmith.generator.sampling import plainest_tree
from heursmith.grammars.loader import Reading
from heursmith.studies.target_phase import TargetPhase

PAIR = 'x "--x " i (0, 99)\ny "--y " i (0, 99)\n'


def outcome(target, share=1.0):
    return perform(target, Job("x=7", 0, 5, share), target.instances["train"][1], Budget(), Alarm())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "ID|2|5|b|--optimum|4 2|--x|7"),
        ("boundMax = 30", "ID|2|5|b|--optimum|4 2|30|--x|7"),
        (
            'targetCmdline = "-s{seed} {targetRunnerArgs} -i {instance} {bound}"',
            "-s5|--x|7|-i|b|--optimum|4 2",
        ),
        ('targetRunnerLauncher = "sh"', "ID|2|5|b|--optimum|4 2|--x|7"),
        (
            'targetRunnerLauncher = "sh"\n'
            'targetRunnerLauncherArgs = "-e {targetRunner} go {targetRunnerArgs}"',
            "go|ID|2|5|b|--optimum|4 2|--x|7",
        ),
        (
            'targetRunnerLauncher = "sh"\ntargetCmdline = "-e {targetRunner} {targetRunnerArgs}"',
            "--x|7",
        ),
    ],
)
def test_the_runner_gets_its_arguments(target, calls, options, expected):
    own = target(options, body="echo 3", instances="a\n\n  b --optimum '4 2' # hard\n")
    assert outcome(own).objective == 3
    assert calls() == [expected.replace("ID", str(own.number("x=7"))).split("|")]


def test_no_shell_reads_the_line(target, calls):
    own = target(body="echo 3", instances="a\n$(touch made) > made")
    outcome(own)
    assert calls()[0][3:7] == ["$(touch", "made)", ">", "made"]
    assert "no shell" in own.notes[0]


def test_a_runner_needs_no_first_line(scenario):
    scenario()
    Path("target-runner").write_text("echo 4\n")
    assert outcome(ScenarioTarget("scenario.txt", None)).objective == 4


@pytest.mark.parametrize(
    ("options", "body", "failure"),
    [
        ("", "echo best 3", "must print one number"),
        ("", "echo 1 2 3", "must print one number"),
        ("", "echo NaN", "must print one number"),
        ("", "echo 3; echo no licence >&2; exit 4", "exited with 4; stderr: no licence"),
        ("", "echo Inf", REJECTED),
        ("maxTime = 9", "echo 3", "the cost and the time"),
        ("maxTime = 9", "echo 3 -1", "negative"),
        ("targetRunnerTimeout = 0.05", "sleep 60", "time limit"),
    ],
)
def test_a_failed_run_says_why(target, options, body, failure):
    assert failure in outcome(target(options, body=body)).failure


def test_a_race_drops_a_configuration_that_costs_inf_and_keeps_one_that_failed(target):
    phase = TargetPhase("search", None, target(), [0], 0)
    assert phase.cost_of(outcome(target(body="echo Inf"))) == math.inf
    assert phase.cost_of(outcome(target(body="exit 1"))) < math.inf


def test_a_failed_run_is_retried(target, calls):
    own = target("targetRunnerRetries = 5", body='[ "$(wc -l < calls)" -eq 3 ] && echo 1')
    assert (outcome(own).objective, len(calls())) == (1, 3)


def test_an_evaluator_gives_the_cost(target, calls):
    body = 'if [ "$5" = --x ]; then echo 2.5; else echo 8; fi'
    own = target('targetEvaluator = "./target-runner"\nmaxTime = 9', body=body)
    assert outcome(own)[:2] == (8, 2.5)
    ran, evaluated = calls()
    assert evaluated == [*ran[:4], "1", ran[0]]


def test_an_aclib_wrapper_has_its_own_protocol(target, calls):
    result = '{"status": "SUCCESS", "cost": "0.5", "runtime": 2}'
    own = target(
        "aclib = 1\nboundMax = 9",
        'x "x" i (1, 9)',
        f"echo 'Result of this algorithm run: {result}'",
    )
    assert outcome(own)[:2] == (0.5, 2)
    assert " ".join(calls()[0]) == "--cutoff 9 --instance b --seed 5 --config -x 7"


@pytest.mark.parametrize(
    ("options", "time", "share", "bound", "cost"),
    [
        ("", 3, 0.301, "7", 3),
        ("", 7, 0.301, "7", 20),
        ("boundAsTimeout = 0", 7, 0.301, "7", 7),
        ("boundDigits = 1", 6.1, 0.301, "6.1", 20),
        ("boundPar = 10", 20, 1, "20", 200),
    ],
)
def test_a_run_that_reaches_its_bound_is_penalised(
    target, calls, options, time, share, bound, cost
):
    own = target(f"capping = 1\nboundMax = 20\n{options}", body=f"echo {time} {time}")
    assert outcome(own, share)[:2] == (cost, time)
    assert calls()[0][4] == bound


def test_configurations_with_the_same_digest_get_different_ids(target):
    own = target()
    taken = own.number("x=1")
    own.numbers[taken] = "x=2"
    assert own.number("x=1") == own.number("x=1") == taken + 1


def test_a_study_keeps_to_its_scenario_and_goes_on_from_its_grammar(scenario, tune, calls):
    options = """
        maxExperiments = 150
        execDir = "arena"
        sampleInstances = FALSE
        configurationsFile = "first.txt"
        testInstances = c("t1", "t2")
        firstTest = 4
    """
    body = "if [ $8 -gt 90 ]; then echo Inf; else echo $(($6 + $8)); fi"
    file = scenario(options, f"{PAIR}[forbidden]\nx < 10", body, first="y x\n61 53")
    Path("arena").mkdir()
    found, said = tune(file)
    made = calls("arena")
    tuning = [call for call in made if not call[1].endswith("t")]
    assert len(made) == found["runs"]
    assert 100 < len(tuning) <= 150
    assert (made[0][1], made[0][3:]) == ("1", ["a", "--x", "53", "--y", "61"])
    assert {(call[1], call[3]) for call in made[len(tuning) :]} == {("1t", "t1"), ("2t", "t2")}
    assert min(int(call[5]) for call in made) >= 10
    assert set(found["failures"]) <= {REJECTED}
    x, y = found["parameters"].values()
    assert x + y < 53 + 61
    assert (found["design"], found["command"]) == (f"x={x} y={y}", f"--x {x} --y {y}")
    assert "firstTest is ignored" in said

    assert tune(file, "--resume")[0] == found
    assert calls("arena") == made
    tune(file, "--resume", "--runs", 200)
    pairs = {(call[0], *call[4:]) for call in calls("arena")}
    assert len(pairs) == len({pair[0] for pair in pairs}) == len({pair[1:] for pair in pairs})

    grammar = Path("run/scenario.bnf").read_text().replace("<x> ::= 0..99", "<x> ::= 53 | 200..300")
    Path("edited.bnf").write_text(grammar)
    Path("arena/calls").unlink()
    tune(file, "--grammar", "edited.bnf", "--runs", 60, out="again")
    assert all(call[5] == "53" or int(call[5]) >= 200 for call in calls("arena"))


def test_capping_cuts_slow_runs_and_the_reported_time_is_the_budget(scenario, tune, calls):
    # The cost is not the time, which alone sets the bounds.
    body = "t=$((5 + ($7 + $9) / 4)); [ $t -gt $5 ] && t=$5; echo $((1000 + t)) $t"
    found, _ = tune(scenario("maxTime = 2000\nboundMax = 40\nboundAsTimeout = 0", PAIR, body))
    runs = [(int(call[4]), 5 + (int(call[6]) + int(call[8])) // 4) for call in calls()]
    assert 1600 < sum(map(min, runs)) <= 2000
    assert len(runs) == found["runs"]
    assert all(1 <= bound <= 40 for bound, _ in runs)
    assert any(bound < min(needed, 40) for bound, needed in runs)
    assert sum(found["parameters"].values()) < 60


def test_a_deterministic_runner_meets_each_instance_once(scenario, tune, calls):
    tune(scenario("maxExperiments = 80\ndeterministic = 1"))
    assert len({tuple(call[:2]) for call in calls()}) == len(calls())


@pytest.mark.parametrize(
    ("options", "table", "cause"),
    [
        ("maxExperiments = 5000", PAIR, "no licence"),
        ("", PAIR, "no budget"),
        ("maxExperiments = 50", f"{PAIR}[forbidden]\nx >= 0", "forbidden"),
    ],
)
def test_a_study_that_cannot_succeed_stops_and_says_why(scenario, command, options, table, cause):
    file = scenario(options, table, "echo no licence; exit 1")
    status, _, said = command("design", "--irace", file, "--out", "run")
    assert status == 2
    assert cause in said
    assert not Path("calls").exists() or Path("calls").read_text().count("\n") < 100


def test_a_scenario_that_heursmith_wrote_is_read(command, write, tmp_path):
    grammar, out = write(SMALL_GRAMMAR, "small.bnf"), tmp_path / "tuning"
    assert (
        command("grammar", "export", grammar, "--problem", "tsp", "--irace", "--out", out)[0] == 0
    )
    own = ScenarioTarget(str(out / "scenario.txt"), None)
    assert own.key(plainest_tree(Reading(own.grammar).sound_grammar().start).text)
    assert (own.runner.folder / own.instances["train"][0].value).is_file()

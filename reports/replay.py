"""Makes the first runs of a study's test again, and watches them."""

import base64
import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from ..components.core.clock import Alarm
from ..evaluators.language.checker import check_design
from ..evaluators.running.executor import WAKE_SECONDS, available_cores
from ..evaluators.running.faults import design_failure
from ..evaluators.running.jobs import INFEASIBLE
from ..evaluators.running.results import Result
from ..studies.budget import trial_seed
from ..studies.plan import Plan
from ..studies.record import Findings
from .anytime import WINNER, anytime_summary
from .plots import solution_picture
from .trace import trace_run

# Of the study's work. The first trial is made whatever it costs.
WATCHED_SHARE = 0.05
# A study on a cluster must not wait long for one machine.
MOST_WATCHED_RUNS = 150
UNTESTED_SEEDS = 3


class Seen(NamedTuple):
    result: Result | None
    trace: dict[str, Any]
    failure: str


def affordable_replays(wanted: int, instances: int, designs: int, trials_of_work: float) -> int:
    """Every instance counts the same, if there is room for all."""
    trials = int(min(wanted, MOST_WATCHED_RUNS // designs, trials_of_work))
    return max(1, trials - trials % instances if wanted > trials > instances else trials)


def replayed(
    plan: Plan, winner: str, tested: int, work: float, in_time: Callable[[], bool]
) -> Findings:
    """Without a test, it takes the validation instances, and leaves those of the test unseen."""
    role, alarm = "test" if tested else "validation", Alarm()
    instances = [plan.instances[index] for index in plan.indices(role)]
    designs = {WINNER: check_design(winner, plan.problem)}
    if not designs[WINNER].one_pass:
        # A baseline may be the file winner.design.
        designs |= {f"{n} (baseline)" if n == WINNER else n: d for n, d in plan.baselines.items()}

    def seen(trial: int, name: str) -> Seen | None:
        if alarm.elapsed or not in_time():
            return None
        instance = instances[trial % len(instances)]
        seed = trial_seed(plan.settings["seed"], role, trial)
        try:
            result, trace = trace_run(
                plan.problem, designs[name], instance, seed, plan.budget, alarm
            )
        except Exception as error:
            # As in the study itself, a design's failure is a result.
            return Seen(None, {"best": []}, design_failure(error))
        return Seen(result, trace, "" if result.feasible else INFEASIBLE)

    def trials_of(numbers: range) -> list[dict[str, Any]]:
        """As many as are whole when the time is over."""
        going = [{name: threads.submit(seen, t, name) for name in designs} for t in numbers]
        while wait([own for trial in going for own in trial.values()], WAKE_SECONDS).not_done:
            pass
        done = ({name: own.result() for name, own in trial.items()} for trial in going)
        return list(itertools.takewhile(lambda trial: all(trial.values()), done))

    # A user's Python need not bear threads.
    workers = 1 if plan.problem.python else plan.settings.get("workers") or available_cores()
    with ThreadPoolExecutor(workers) as threads:
        try:
            trials = trials_of(range(1))
            if trials and not designs[WINNER].one_pass:
                price = sum(own.result.work for own in trials[0].values() if own.result)
                wanted = tested or UNTESTED_SEEDS * len(instances)
                room = WATCHED_SHARE * work / price if price else 1
                count = affordable_replays(wanted, len(instances), len(designs), room)
                trials += trials_of(range(1, count))
        finally:
            alarm.elapsed = 1.0
    if not trials:
        return {}
    found: Findings = {"role": role, "picture": ""}
    if not designs[WINNER].one_pass:
        curves = {name: [trial[name].trace["best"] for trial in trials] for name in designs}
        found["anytime"] = anytime_summary(curves, len(instances))
    troubles = {
        name: (len(causes), causes[0])
        for name in designs
        if (causes := [trial[name].failure for trial in trials if trial[name].failure])
    }
    found["trouble"] = " ".join(
        f"{name} failed in {count} of {len(trials)} watched runs: {cause}."
        for name, (count, cause) in troubles.items()
    )
    number = next((n for n, trial in enumerate(trials) if not trial[WINNER].failure), 0)
    instance, (result, trace, failure) = instances[number % len(instances)], trials[number][WINNER]
    found |= {"instance": instance.name, "work": result and result.work}
    found |= {kind: trace.get(kind, []) for kind in ("operators", "rates")}
    if plan.problem.plot and not failure:
        picture = solution_picture(plan.problem, instance, result, "png")
        found["picture"] = base64.b64encode(picture).decode()
    return found

"""Spends a study's budget, and keeps every result.

A study is a pure function of its settings and of the results that it asks for. To resume, it is
played again from the start, and the budget answers from the store for as long as it can.
"""

import contextlib
import functools
import hashlib
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from ..evaluators.language.checker import check_design
from ..evaluators.language.simplifying import simplified
from ..evaluators.running.executor import Executor
from ..evaluators.running.jobs import INFEASIBLE, Job, NoWorkers, Outcome, Subject, remembered
from ..evaluators.targets.target import REJECTED, Target
from ..files.errors import InputError
from ..generator.evaluator import INFEASIBLE_COST, BudgetSpent
from ..grammars.grammar import Derivation
from .store import Store

# If this many runs fail before one succeeds, something is wrong with them all.
HOPELESS_FAILURES = 200
# Those of a user's own algorithm may each take long.
HOPELESS_TARGET_FAILURES = 20
# Of a budget of reported time, at most so much is left for fear of a long run.
MOST_RESERVE = 0.25


class StudyBudget:
    def __init__(
        self,
        store: Store,
        executor: Executor,
        earlier_seconds: float,
        report: Callable[[str], None],
    ) -> None:
        self.store, self.executor, self.report = store, executor, report
        self.began = time.monotonic() - earlier_seconds
        self.runs, self.work = store.epoch.earlier_runs, 0.0
        self.no_workers: NoWorkers | None = None
        self.failures: Counter[str] = Counter()
        self.failed, self.patience = 0, HOPELESS_FAILURES
        # Whether the time that counts is what the runs report, as with irace's maxTime.
        self.counts_work, self.longest = False, 0.0
        # Where the seed makes no difference, phases share their runs, which then cost nothing.
        self.settled: dict[Job, Outcome] | None = None

    def suit(self, problem: Subject) -> None:
        if isinstance(problem, Target):
            self.patience = HOPELESS_TARGET_FAILURES
            self.counts_work = getattr(problem, "reports_time", False)
            self.settled = {} if problem.deterministic else None

    @property
    def seconds(self) -> float:
        return self.work if self.counts_work else time.monotonic() - self.began

    @property
    def is_hopeless(self) -> bool:
        """Whether all runs so far have failed."""
        return self.runs - self.store.epoch.earlier_runs == self.failed > 0

    @property
    def gives_up(self) -> bool:
        return self.is_hopeless and self.failed >= self.patience

    def run(
        self,
        phase: str,
        jobs: Sequence[Job],
        last_run: float = math.inf,
        deadline: float = math.inf,
    ) -> Iterator[tuple[Job, Outcome]]:
        """Raises BudgetSpent rather than count past `last_run`, or start after `deadline`."""
        if settled := self.settled:
            known, jobs = [j for j in jobs if j in settled], [j for j in jobs if j not in settled]
            yield from ((job, settled[job]) for job in known)
        room = int(min(len(jobs), max(0, last_run - self.runs)))
        missing = []
        for job in jobs[:room]:
            if outcome := self.store.find_run(job):
                yield self.counted(phase, job, outcome)
            else:
                missing.append(job)
        if missing and self.seconds >= deadline:
            raise BudgetSpent
        if missing:
            run = self.run_within if self.counts_work else self.run_anew
            yield from run(phase, missing, deadline)
        if room < len(jobs) or self.gives_up:
            raise BudgetSpent

    def run_within(
        self, phase: str, jobs: Sequence[Job], deadline: float
    ) -> Iterator[tuple[Job, Outcome]]:
        """Starts only as many runs as fit, if none takes longer than the longest so far. A run that
        was abandoned would have spent time that is never reported."""
        while jobs:
            left = min(deadline - self.work, len(jobs) * self.longest)
            room = int(left / self.longest) if self.longest else 1
            # One very long run must not end the study.
            room = max(room, self.work < (1 - MOST_RESERVE) * deadline)
            if room < 1 or self.gives_up:
                raise BudgetSpent
            yield from self.run_anew(phase, jobs[:room], math.inf)
            jobs = jobs[room:]

    def run_anew(
        self, phase: str, jobs: Sequence[Job], deadline: float
    ) -> Iterator[tuple[Job, Outcome]]:
        def give_up(_: float) -> bool:
            # The wait may be long, and end in a kill.
            if self.store.pending:
                self.save()
            return self.seconds >= deadline

        try:
            with contextlib.closing(self.executor.run(jobs, give_up)) as outcomes:
                for done, (job, outcome) in enumerate(outcomes, 1):
                    self.no_workers = None
                    self.store.add_run(phase, job, outcome)
                    if self.store.due:
                        self.save()
                    yield self.counted(phase, job, outcome)
                    if (self.gives_up or self.seconds >= deadline) and done < len(jobs):
                        raise BudgetSpent
        except NoWorkers as error:
            # Workers may yet join in time for a later phase.
            self.no_workers = error
            raise BudgetSpent from None

    def counted(self, phase: str, job: Job, outcome: Outcome) -> tuple[Job, Outcome]:
        self.runs, self.work = self.runs + 1, self.work + outcome.work
        self.longest = max(self.longest, outcome.work)
        if outcome.failure == REJECTED:
            # The target works, and most of its designs may be meant to be rejected.
            self.patience = HOPELESS_FAILURES
        if self.settled is not None:
            self.settled[job] = outcome
        if outcome.failure:
            self.failures[outcome.failure] += 1
            self.failed += 1
        self.report(phase)
        return job, outcome

    def save(self) -> None:
        """A resumed study gets back the time in which it had no workers."""
        self.store.set_meta(seconds=max(0.0, self.seconds - self.executor.waited))
        self.store.commit()


def design_key(text: str, problem: Subject) -> str:
    """Its canonical text; for a rule, once that is simplified."""
    if isinstance(problem, Target):
        return problem.key(text)
    try:
        design = check_design(text, problem)
    except InputError:
        # Its first run will fail, and record why.
        return text
    design = simplified(design) if design.one_pass else design
    key = design.text
    remembered(key, problem, design)
    return key


@functools.lru_cache(maxsize=1024)
def trial_seed(study_seed: int, phase: str, trial: int) -> int:
    digest = hashlib.sha256(f"{study_seed} {phase} {trial}".encode()).digest()
    return int.from_bytes(digest[:6], "little")


class Phase:
    """The evaluator of one part of a study. Its trials take the given instances in turn."""

    def __init__(
        self,
        name: str,
        budget: StudyBudget,
        problem: Subject,
        instances: Sequence[int],
        seed: int,
        last_run: float = math.inf,
        deadline: float = math.inf,
        share: float = 1.0,
    ) -> None:
        self.name, self.budget, self.problem, self.share = name, budget, problem, share
        self.known: dict[tuple[str, int], float] = {}
        self.instances, self.seed, self.limits = instances, seed, (last_run, deadline)
        # Those of the search that it serves.
        self.elite_keys: Callable[[], list[str]] = list

    def enter(self, tree: Derivation, origin: str, parents: Sequence[str]) -> str:
        key = design_key(tree.text, self.problem)
        self.budget.store.add_design(key, origin, parents, tree.choices())
        return key

    def run(self, entries: Sequence[tuple[str, int]]) -> Iterator[tuple[tuple[str, int], float]]:
        jobs = {}
        for key, trial in entries:
            if (key, trial) in self.known:
                yield (key, trial), self.known[key, trial]
            else:
                jobs[self.job(key, trial)] = (key, trial)
        for job, outcome in self.budget.run(self.name, list(jobs), *self.limits):
            self.observe(*jobs[job], outcome)
            yield jobs[job], self.cost_of(outcome)

    def observe(self, key: str, trial: int, outcome: Outcome) -> None:
        """For a phase that needs more of a run than its cost."""

    def job(self, key: str, trial: int) -> Job:
        label = self.name if self.share == 1 else f"{self.name} {self.share}"
        instance = self.instances[trial % len(self.instances)]
        return Job(key, instance, trial_seed(self.seed, label, trial), self.share)

    def recall(self, costs: Mapping[str, Mapping[int, float]]) -> None:
        """These runs are not made or counted again."""
        self.known |= {(key, t): cost for key, own in costs.items() for t, cost in own.items()}

    def cost_of(self, outcome: Outcome) -> float:
        """A race holds an infeasible run against a design, but keeps it: all may have one."""
        if outcome.failure == INFEASIBLE and self.name in ("search", "final"):
            return INFEASIBLE_COST
        return math.inf if outcome.failure else self.problem.sign * float(outcome.objective)

"""Plugins whose names are also ours, or another plugin's."""

from pathlib import Path

import heursmith

EXAMPLES = Path(__file__).parents[2] / "examples"


NAMESAKES = """
from heursmith.plugin import move, ruin, value


@value("thermostat")
def warm(me, progress, stagnation, success):
    return 0.5


@value("oscillation")
def wavy(me, progress, stagnation, success):
    return 2.0


@ruin("conflicts", problem=cost)
def first_job(me, agents, chosen):
    chosen[0] = 0
"""
OWN_MOVE = """

@move("{0}", problem=cost)
def own_{0}(me, agents, job):
    agents[job] = 0


@own_{0}.count
def count_{0}(me, agents):
    return len(agents)
"""


def test_a_plugin_whose_operators_have_the_names_of_ours_still_works(write):
    text = (EXAMPLES / "assignment.py").read_text() + NAMESAKES
    heursmith.load_plugin(write(text + OWN_MOVE.format("mix") + OWN_MOVE.format("chain"), "p.py"))
    assert heursmith.check_problem("assignment", samples=30) == []


def test_two_plugins_may_have_states_of_the_same_name(write):
    text = Path(__file__).with_name("kinds.py").read_text().partition("@path.distance")[0]
    results = []
    for number in range(2):
        heursmith.load_plugin(write(f"{text}# {number}\n", f"plugin{number}.py"))
        results.append(heursmith.solve("path", heursmith.generate("path", size=6), work=0.001))
    assert results[0].solution == results[1].solution

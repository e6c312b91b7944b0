"""Where the time went, and which function would buy most."""

from pathlib import Path

import pytest

import heursmith

EXAMPLES = Path(__file__).parents[2] / "examples"
SACKS = "2\n2 1 0\n6 5\n3 2\n4\n2 1 0\n1 9\n3 2\n5"


@pytest.mark.parametrize(
    ("name", "dropped", "advice"),
    [
        ("qap", ['@cost.delta("swap")\n'], '@cost.delta("'),
        ("max-cut", ['@cut.update("flip")\n'], '@cut.update("flip")'),
        ("rostering", ["@penalty.row_cost\n", "@penalty.count_cost\n"], "@penalty.row_cost"),
        (
            "cvrp",
            ["@length.segment(Stretch)\n", "@length.join\n", "@length.segment_cost\n"],
            "@length.list_cost",
        ),
    ],
)
def test_a_profile_advises_the_function_that_is_missing(known, write, name, dropped, advice):
    instance = heursmith.generate(known(name), size=30)
    assert (
        heursmith.solve(name, instance, "generic", work=0.01, profile=True).profile["advice"] == []
    )
    text = (EXAMPLES / f"{name.replace('-', '_')}.py").read_text()
    for line in dropped:
        text = text.replace(line, "")
    heursmith.load_plugin(write(text, "plugin.py"))
    result = heursmith.solve(name, instance.fields, "generic", work=0.01, profile=True)
    assert result.profile["advice"][0].startswith(advice)


def test_the_command_shows_a_profile(command, write):
    words = [write(SACKS), "--instance", 1, "--work", 0.001, "--profile"]
    output = command("solve", "knapsack", *words, "--plugin", EXAMPLES / "knapsack.py")[1]
    assert "Time by move: " in output and "No further function would buy much." in output
    assert (
        "declared with @problem"
        in command("solve", "tsp", write("0 0\n1 1\n2 5\n7 1\n9 9"), "--profile")[2]
    )

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from heursmith.problems.problem import PROBLEMS

SUMS = "<e> ::= <v>+<v> | <v> | <v>\n<v> ::= x | 1..3"


def findings(command, *arguments):
    status, out, _ = command("grammar", "check", *arguments, "--json")
    return status, [(f["line"], f["severity"], f["cause"]) for f in json.loads(out)["findings"]]


def test_check_reports_everything_at_once(command, write):
    lines = ["<s> := <rat> | <t> | 9..1", "<rate> ::= 'a", "<t> ::= <t>", "<s> ::= b |"]
    status, found = findings(command, write("\n".join(lines)))
    expected = [
        "::=",
        "did you mean <rate>",
        "lower end",
        "cannot be reached",
        "not closed",
        "never ends",
        "already defined",
        "empty",
    ]
    assert status == 2
    assert [part in cause for part, (_, _, cause) in zip(expected, found, strict=True)] == [
        True
    ] * 8
    assert (
        "    <s> := <rat> | <t> | 9..1\n           ^"
        in command("grammar", "check", write("\n".join(lines)))[1]
    )


def test_check_warns_of_too_few_codon_values(command, write):
    file = write("<s> ::= a | b | c")
    assert findings(command, file) == (0, [])
    status, [(_, severity, cause)] = findings(
        command, file, "--codon-values", 2, "--dialect", "grape"
    )
    assert (status, severity, "never chosen" in cause) == (0, "warning", True)


def test_check_blames_each_production_that_gives_no_design(command, write):
    lines = [
        "<s> ::= ea(crossover=<c>, population=<p>)",
        "<c> ::= pxm",
        "| shift",
        "| pox | ox",
        "<p> ::= 1..9",
    ]
    _, found = findings(command, write("\n".join(lines)), "--problem", "tsp")
    expected = [
        (2, "did you mean pmx"),
        (3, "is of kind"),
        (4, "tsp offers none called pox"),
        (5, "from 2 to"),
    ]
    assert [
        (line, part in cause) for (line, _, cause), (_, part) in zip(found, expected, strict=True)
    ] == [(line, True) for line, _ in expected]


def test_the_messages_lead_from_the_papers_style_of_grammar_to_a_working_one(command, write):
    text = (
        "<Start>:=<Cross>;<Rate>\n<Cross>::= <Adaptive Strategy>| OXCrossover\n<Rate>::="
        " 0.5\n<AdaptiveStrategy>::= Ancestor Best"
    )
    for hint, old, new in [
        ("a rule is defined with ::=", ">:=", ">::="),
        ("did you mean <AdaptiveStrategy>", "Adaptive S", "AdaptiveS"),
        (
            "A design looks like ea(crossover=ox",
            "<Cross>;<Rate>",
            "ea(crossover=<Cross>, crossover_rate=<Rate>)",
        ),
        ("did you mean ox", "OXCrossover", "ox"),
        ("join them as 'ancestor_best'", "Ancestor Best", "ancestor_best"),
        (
            "adaptive([a, b], effect=ancestor_best)",
            "ancestor_best",
            "adaptive([ox, cx], effect=ancestor_best)",
        ),
    ]:
        assert hint in command("grammar", "check", write(text), "--problem", "tsp")[1]
        text = text.replace(old, new)
    assert findings(command, write(text), "--problem", "tsp") == (0, [])


@pytest.mark.parametrize("name", PROBLEMS)
def test_shipped_grammars_and_starters_are_clean(command, tmp_path, name):
    assert command("grammar", "new", name, "--out", tmp_path / "new.bnf")[0] == 0
    assert command("grammar", "new", name, "--out", tmp_path / "new.bnf")[0] == 2
    for grammar in (name, tmp_path / "new.bnf"):
        assert findings(command, grammar, "--problem", name) == (0, [])


def test_checking_compiles_no_kernel(tmp_path):
    arguments = [sys.executable, "-m", "heursmith", "grammar", "check", "tsp", "--problem", "tsp"]
    subprocess.run(arguments, check=True, env=os.environ | {"HEURSMITH_CACHE": str(tmp_path)})
    assert not list(tmp_path.rglob("*.nbc"))


def test_stats_by_hand(command, write):
    figures = json.loads(command("grammar", "stats", write(SUMS), "--json")[1])
    assert (figures["derivations"], figures["depth"], figures["recursive"]) == (4 * 4 + 4, 2, False)
    assert [row["chance"] for row in figures["alternatives"]] == [86 / 256, 170 / 256, 0.5, 0.5]
    assert figures["alternatives"][2]["share"] == pytest.approx(0.75 / 3 + 0.5 * 2 / 3, abs=0.05)
    assert (
        "endless; 5 derivations"
        in command("grammar", "stats", write("<s> ::= <s><s> | a"), "--max-depth", 3)[1]
    )


def test_sample_unmap_and_map_go_round(command, write):
    file = write(SUMS)
    for text in command("grammar", "sample", file, "--count", 8)[1].split():
        genome = command("grammar", "unmap", file, text)[1]
        assert command("grammar", "map", file, genome)[1].endswith(f"\n{text}\n")
    assert (
        command("grammar", "map", file, 1, 1, 2)[1]
        == "<e> -> <v>\n  <v> -> 1..3\n    <1..3> -> 3\n\n3\n"
    )
    assert command("grammar", "map", file, 0, "--wraps", 0)[0] == 1
    assert command("grammar", "unmap", file, "x+4")[0] == 2
    genome = command("grammar", "unmap", "ge-adea", "sge", "--problem", "tsp")[1]
    assert "mutation=shift, mutation_rate=0.1" in command("grammar", "map", "ge-adea", genome)[1]


def test_a_diagram_keeps_markup_as_text(command, write):
    picture = ElementTree.fromstring(
        command("grammar", "diagram", write('<s> ::= "<script>&" | <s>1..3 | ""'))[1]
    )
    assert {"<script>&", "s", "1..3"} <= set(picture.itertext())


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("<s> ::= ea(population=2..1000000000)", 2),
        ("".join(f"<r{k}> ::= <r{k + 1}><r{k + 1}>\n" for k in range(60)) + "<r60> ::= a", 2),
        ("".join(f"<r{k}> ::= <r{k + 1}>\n" for k in range(5000)) + "<r5000> ::= a", 2),
        ("<s> ::= " + "".join(f"<missing{k}>" for k in range(5000)), 2),
        ("<s> ::= " + " | ".join(f"ea(population={k})" for k in range(2, 9000)), 0),
        ("<s> ::= ea(mutation=swap, mutation_rate=formula(" + "1 + " * 5000 + "1))", 2),
        ("<s> ::= " + "a " * 600_000, 2),
    ],
    ids=range(7),
)
def test_enormous_grammars_are_handled_or_refused(command, write, text, status):
    assert command("grammar", "check", write(text), "--problem", "tsp")[0] == status

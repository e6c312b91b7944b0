"""No name, argument, flag or design text of a release has gone away."""

import inspect
import json
import pkgutil
import re

import pytest
from released.releases import HERE, RELEASES, entries, stored

import heursmith

# A problem for each grammar whose designs are those of plugins.
PLUGINS = {"permutation": ("weighted-completion", "jobs"), "random-keys": ("targets", "targets")}


@pytest.mark.parametrize("release", RELEASES)
def test_public_names_are_still_exported(release):
    for path in stored(release, "names"):
        home, _, name = path.rpartition(".")
        module = pkgutil.resolve_name(home)
        assert name in module.__all__ and hasattr(module, name)


@pytest.mark.parametrize(("release", "name"), entries("signatures"))
def test_a_call_takes_its_released_arguments(release, name):
    call = pkgutil.resolve_name(name)
    signature = inspect.signature(getattr(call, "py_func", call))
    released = [row for row in stored(release, "signatures")[name] if row[1] != "VAR_KEYWORD"]
    by_place = [key for key, kind, _ in released if kind != "KEYWORD_ONLY"]
    assert signature.bind_partial(*by_place).arguments == {key: key for key in by_place}
    signature.bind(**{key: None for key, _, _ in released})
    signature.bind(**{key: None for key, _, default in released if default is None})
    for key, _, default in released:
        assert default in (None, repr(signature.parameters[key].default)), key


@pytest.mark.parametrize(("release", "name"), entries("flags"))
def test_a_command_has_its_released_flags(command, release, name):
    status, page, _ = command(*name.split(), "--help")
    assert status == 0
    assert set(stored(release, "flags")[name]) <= set(re.findall(r"--[a-z-]+", page))


def takes_all_of(now, before):
    """Both are as the catalogue words them: `value or number from 0 to 1`, `kick or none`."""

    def parts(text):
        kinds, _, ends = text.partition(" from ")
        low, _, high = ends.partition(" to ")
        return set(kinds.split(" or ")), float(low or "-inf"), float(high or "inf")

    (kinds, low, high), (old_kinds, old_low, old_high) = parts(now), parts(before)
    return kinds >= old_kinds and low <= old_low and high >= old_high


@pytest.mark.parametrize(("release", "problem"), [row[:2] for row in entries("results")])
def test_components_keep_their_parameters_ranges_and_defaults(release, problem):
    assert_offers(problem, stored(release, "components"))


@pytest.mark.parametrize(("release", "problem"), entries("examples"))
def test_the_components_of_plugins_do_so_too(release, problem, forget_plugins):
    heursmith.load_plugin(HERE / release / stored(release, "examples")[problem]["file"])
    assert_offers(problem, stored(release, "example-components"))


def assert_offers(problem, components):
    offered = {(c.kind, c.name): c.parameters for c in heursmith.catalogue(problem).itertuples()}
    for component in (c for c in components if problem in c["problems"]):
        key = component["kind"], component["name"]
        now = {parameter["name"]: parameter for parameter in offered[key]}
        for name, takes, default in component["parameters"]:
            assert takes_all_of(now[name]["takes"], takes), (key, name)
            assert default in (None, now[name]["default"]), (key, name)
        # Required parameters may go without their names, so their order counts too.
        required = [name for name, _, default in component["parameters"] if default is None]
        assert [name for name in now if now[name]["default"] is None] == required, key


@pytest.mark.parametrize(("release", "home"), sorted({row[:2] for row in entries("designs")}))
def test_named_designs_keep_their_names_and_their_texts_still_read(
    command, write, forget_plugins, release, home
):
    problem, plugin = PLUGINS.get(home, (home, None))
    if plugin:
        heursmith.load_plugin(HERE / "815e023" / "inputs" / "plugins" / f"{plugin}.py")
    designs = {name: text for owner, name, text in stored(release, "designs") if owner == home}
    _, listing, _ = command("components", problem, "--json")
    assert designs.keys() <= set(json.loads(listing)["designs"][problem])
    # Checking a grammar of the texts builds each design, and compiles none.
    texts = [json.dumps(text, ensure_ascii=False) for text in designs.values()]
    grammar = write("<design> ::= " + "\n | ".join(texts), "released.bnf")
    status, findings, _ = command("grammar", "check", grammar, "--problem", problem)
    assert status == 0, findings


@pytest.mark.parametrize(("release", "name"), entries("grammars"))
def test_a_shipped_grammar_keeps_its_rules_and_needs_no_more(release, name):
    released = stored(release, "grammars")[name]
    lines = [
        "<any released rule> ::= " + " | ".join(f"<{rule}>" for rule in released["defines"]),
        f"%include {name}",
        *(f"<{rule}> ::= mine" for rule in released["needs"]),
    ]
    assert heursmith.Grammar("\n".join(lines)).sample()
    assert released["part"] or heursmith.Grammar(name).sample()

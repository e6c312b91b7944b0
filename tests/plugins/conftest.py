from pathlib import Path

import pytest

import heursmith

EXAMPLES = Path(__file__).parents[2] / "examples"
KINDS = ("kinds.py", "general_kinds.py", "whole_kinds.py")


@pytest.fixture(autouse=True)
def known(forget_plugins):
    """Loads the plugin that declares a problem. Gives the problem's name."""

    def known(name):
        example = EXAMPLES / f"{name.replace('-', '_')}.py"
        files = (Path(__file__).with_name(own) for own in KINDS)
        declaring = (file for file in files if f'"{name}"' in file.read_text())
        heursmith.load_plugin(example if example.exists() else next(declaring))
        return name

    return known


@pytest.fixture
def changed(write):
    """Loads an example with one piece of its text replaced."""

    def changed(name, old, new):
        text = (EXAMPLES / f"{name.replace('-', '_')}.py").read_text()
        assert text.count(old) == 1
        heursmith.load_plugin(write(text.replace(old, new), "plugin.py"))
        return text[: text.index(old)].count("\n") + 1

    return changed

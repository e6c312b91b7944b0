"""Each folder imports only from those before it, and no modules import each other in a circle."""

import ast
import graphlib
import importlib.util
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = [
    "files", "components", "problems", "plugins", "grammars", "generator", "evaluators",
    "authoring", "studies", "reports", "api/calls", "cli",
]  # fmt: skip


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(["heursmith", *(part for part in parts if part != "api")])


def imports(path):
    package = module_name(path).rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))


GRAPH = {
    module_name(path): set(imports(path))
    for folder in FOLDERS
    for path in (ROOT / folder).rglob("*.py")
}


def test_folders_import_only_from_those_before_them():
    order = [Path(folder).name for folder in FOLDERS]

    def level(module):
        return order.index(module.split(".")[1])

    assert [
        (module, used)
        for module, uses in GRAPH.items()
        for used in uses & GRAPH.keys()
        if level(used) > level(module)
    ] == []


def test_no_modules_import_each_other_in_a_circle():
    assert GRAPH.keys() <= set(graphlib.TopologicalSorter(GRAPH).static_order())


def top_level_names(path):
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        for target in getattr(node, "targets", ()):
            yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name))


def test_no_problem_takes_a_name_that_an_export_with_a_users_operator_may_need():
    shared = {
        name
        for folder in ("files", "components", "plugins", "evaluators")
        for path in (ROOT / folder).rglob("*.py")
        for name in top_level_names(path)
    }
    own = (name for path in (ROOT / "problems").rglob("*.py") for name in top_level_names(path))
    assert shared.intersection(own) == set()


def test_what_an_export_may_hold_imports_one_thing_by_each_name():
    origins = {}
    for folder in ("files", "components", "problems", "plugins"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.parse(path.read_text(encoding="utf-8")).body:
                if isinstance(node, ast.ImportFrom) and not node.level:
                    for alias in node.names:
                        origins.setdefault(alias.asname or alias.name, set()).add(node.module)
    assert {name: found for name, found in origins.items() if len(found) > 1} == {}

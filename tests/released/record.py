"""`python record.py RELEASE` writes that release's `stored/` anew. Run it only with a Python in
which that release is installed. If a test here fails, mend heursmith, not these files.

All is as the release left it, but for two things. Its absolute paths (in the settings in
`run.sqlite`, and in the scenario's `target-runner` and `instances.txt`) have `@ROOT@` in place of
the folder above `inputs/`, and `@PYTHON@` in place of its Python. And solvers, reports, tables and
locks are left out, for their bulk.
"""

import contextlib
import inspect
import io
import json
import os
import pkgutil
import random
import re
import shlex
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import heursmith
import heursmith.plugin
from heursmith.cli.app import run
from releases import HERE, RELEASES, copy_inputs

RELEASE = sys.argv[1]
STORED = Path("stored")
COMMANDS = [
    *("design", "report", "solve", "compare", "export", "check", "generate", "components"),
    *(f"grammar {verb}" for verb in ("check", "stats", "sample", "map", "unmap")),
    *(f"grammar {verb}" for verb in ("diagram", "new", "export")),
]
READINGS = [
    ("syntax.bnf", {}),
    ("legs.bnf", {}),
    ("foreign.bnf", {"dialect": "ponyge"}),
    ("foreign.bnf", {"dialect": "grape"}),
    ("foreign.bnf", {"dialect": "grape-lazy"}),
    ("foreign.pybnf", {"dialect": "ponyge", "constants": {"dataset_n_vars": 5}}),
]
# Problem, file and layout.
TABLES = [
    ("tsp", "stops.csv", "points"),
    ("tsp", "stops.csv", "exact-points"),
    ("tsp", "globe.csv", None),
    ("tsp", "one-way.csv", "matrix"),
    ("jobshop", "plan.csv", "operations"),
    ("jobshop", "taillard.txt", "taillard"),
    ("flexible-jobshop", "choices.csv", "operations"),
    ("flexible-jobshop", "machine-columns.csv", "machine-columns"),
    ("flexible-jobshop", "brandimarte.fjs", "brandimarte"),
    ("flowshop", "job-rows.csv", "job-rows"),
    ("flowshop", "machine-rows.csv", "machine-rows"),
    ("flowshop", "by-machine.txt", "taillard"),
    ("flowshop", "by-job.txt", "transposed"),
]


def since(release):
    return RELEASES.index(RELEASE) >= RELEASES.index(release)


if since("b8073f3"):
    COMMANDS += ["new", "check-problem"]
    READINGS += [("numbers.bnf", {})]


def command(line):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert run(shlex.split(line)) == 0, line
    return output.getvalue()


def process(*arguments):
    """For what loads a plugin, which a process never forgets."""
    return subprocess.run(
        [sys.executable, *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def save(name, content):
    """One entry to a line."""
    if isinstance(content, dict):
        lines, ends = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in content.items()], "{}"
    else:
        lines, ends = map(json.dumps, content), "[]"
    (STORED / name).write_text(f"{ends[0]}\n" + ",\n".join(lines) + f"\n{ends[1]}\n")


def record_interface():
    calls = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (heursmith, heursmith.plugin)
        for name in module.__all__
    }
    save("names.json", list(calls))
    calls = {name: call for name, call in calls.items() if inspect.isfunction(call)}
    calls |= {"heursmith.Study": heursmith.Study, "heursmith.Grammar": heursmith.Grammar}
    for name in ("map", "unmap", "sample", "configure"):
        calls[f"heursmith.Grammar.{name}"] = getattr(heursmith.Grammar, name)
    for name in ("random_below", "random_share", "objective_of", "separation", "spend"):
        helper = getattr(heursmith.plugin, name)
        calls[f"heursmith.plugin.{name}"] = getattr(helper, "py_func", helper)
    save(
        "signatures.json",
        {
            name: [
                [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
                for p in inspect.signature(call).parameters.values()
            ]
            for name, call in calls.items()
        },
    )
    flags = {name: re.findall(r"│[ *]+(--[a-z-]+)", command(f"{name} --help")) for name in COMMANDS}
    save("flags.json", flags)


def find_problem(name):
    home = "heursmith.plugins.table" if since("b8073f3") else "heursmith.problems.problem"
    return pkgutil.resolve_name(f"{home}:find_problem")(name)


def save_components(name, catalogue):
    components = [
        {key: entry[key] for key in ("kind", "name", "problems")}
        | {"parameters": [[p["name"], p["takes"], p["default"]] for p in entry["parameters"]]}
        for entry in catalogue["components"]
    ]
    save(name, components)


def record_catalogue():
    from heursmith.grammars.shipped import FOLDER

    catalogue = json.loads(command("components --json"))
    save_components("components.json", catalogue)
    designs = sorted(FOLDER.glob("designs/*/*.design"))
    save("designs.json", [[path.parent.name, path.stem, path.read_text()] for path in designs])

    def rules(name):
        text = re.sub(r"#.*", "", next(FOLDER.glob(f"bnf/**/{name}.bnf")).read_text())
        defined = set(re.findall(r"<([^<>]+)>\s*::=", text))
        used = set(re.findall(r"<([^<>]+)>", text))
        for included in re.findall(r"%include (\S+)", text):
            inner = rules(included)
            defined, used = defined | inner[0], used | inner[1]
        return defined, used

    grammars = {}
    for path in sorted(FOLDER.glob("bnf/**/*.bnf")):
        defined, used = rules(path.stem)
        grammars[path.stem] = {
            "part": path.parent.name == "parts",
            "defines": sorted(defined),
            "needs": sorted(used - defined),
        }
    save("grammars.json", grammars)
    save(
        "generated.json",
        [
            [name, kind, heursmith.generate(name, kind=kind, size=12, seed=1000).fingerprint]
            for name in catalogue["designs"]
            for kind in find_problem(name).kinds
        ],
    )


def record_genomes():
    rng, cases = random.Random(0), []
    for file, options in READINGS:
        grammar = heursmith.Grammar(f"inputs/grammars/{file}", **options)
        genomes = [
            [rng.randrange(256) for _ in range(6)]
            for _ in range(80 if file in ("syntax.bnf", "numbers.bnf") else 15)
        ]
        cases.append([file, options, [[genome, grammar.map(genome)] for genome in genomes]])
    save("genomes.json", cases)


def record_results():
    folder, cases = STORED / "results", []
    for problem in json.loads(command("components --json"))["designs"]:
        instance = folder / (problem + find_problem(problem).suffixes[0])
        instance = (
            instance.with_suffix(".instance.json") if instance.suffix == ".json" else instance
        )
        result = folder / f"{problem}.json"
        command(f"generate {problem} --size {12 if problem == 'tsp' else 3} --out {instance}")
        solve = f"solve {problem} {instance} --design 'ea(population=2)' --iterations 2"
        result.write_text(command(f"{solve} --json"))
        cases.append([problem, instance.name, heursmith.read(problem, instance).fingerprint])
        if problem == "tsp":
            command(f"{solve} --out {folder}/tsp.tour")
    save("results.json", cases)
    for problem, plugin in (("weighted-completion", "jobs"), ("targets", "targets")):
        line = f"solve {problem} inputs/{plugin}.txt --plugin inputs/plugins/{plugin}.py"
        result = process("-m", "heursmith", *line.split(), "--work", "0.0002", "--json")
        (folder / f"{problem}.json").write_text(result)


def study_until_killed():
    def progress(share, note):
        if share > 0.3:
            if len(heursmith.Study(STORED / "killed").elites):
                assert note.startswith("searching")
                os.kill(os.getpid(), signal.SIGKILL)
            # The record is committed twice a second.
            time.sleep(0.6)

    settings = {"grammar": "ge-adea", "size": 12, "work": 0.0002, "runs": 100, "workers": 1}
    heursmith.design("tsp", **settings, search={"brood": 4}, out="stored/killed", progress=progress)


def studies_until_ctrl_c():
    def progress(share, note):
        if share > 0.4 and not pressed:
            pressed.append(share)
            signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    for problem, name, settings in (
        ("tsp", "interrupted", {"work": 0.0002, "runs": 150, "baselines": ["sge"]}),
        ("just-in-time", "interrupted-rules", {"grammar": "rules", "runs": 400}),
    ):
        pressed = []
        if problem != "tsp":
            heursmith.load_plugin("inputs/examples/just_in_time.py")
        with contextlib.suppress(heursmith.Interrupted):
            heursmith.design(
                problem, **settings, size=12, workers=1, out=STORED / name, progress=progress
            )
        assert not heursmith.Study(STORED / name).finished


def record_studies():
    for seed, role in enumerate(("train", "validation", "test")):
        command(f"generate tsp --size 12 --count 2 --seed {10 * seed} --out stored/{role}")
    summary = command("design --config inputs/study.toml --out stored/finished --json")
    (STORED / "study.json").write_text(summary)
    line = "compare tsp stored/test --design sge alg2 'ea(population=2)' --seeds 2 --iterations 2"
    (STORED / "comparison.json").write_text(command(f"{line} --json"))
    killed = subprocess.run([sys.executable, __file__, RELEASE, "study_until_killed"], check=False)
    assert killed.returncode == -signal.SIGKILL
    line = (
        "design weighted-completion --plugin inputs/plugins/jobs.py --grammar"
        " inputs/grammars/jobs.bnf --size 8 --method classic --search population=6 trials=2"
        " --iterations 3 --runs 50 --workers 1 --out stored/with-plugin"
    )
    process("-m", "heursmith", *line.split())
    if since("b8073f3"):
        process(__file__, RELEASE, "studies_until_ctrl_c")
        line = "design bin-packing --plugin inputs/examples/bin_packing.py --size 20 --runs 400"
        process("-m", "heursmith", *line.split(), "--workers", "1", "--out", "stored/rules")
        process("inputs/programs/in_a_script.py")


def record_views():
    views = {}
    for name in sorted(path.parent.name for path in STORED.glob("*/run.sqlite")):
        study = heursmith.Study(STORED / name)
        views[name] = {
            key: getattr(study, key)
            for key in ("design", "runs", "conclusion", "finished", "settings", "time_factor")
            if hasattr(study, key)
        } | {"verdict": study.verdict.to_dict("list")}
    save("studies.json", views)


def record_scenario():
    line = (
        "grammar export inputs/grammars/legs.bnf --irace --problem tsp --train stored/train"
        " --plugin inputs/plugins/custom_operator.py --work 0.0002 --out stored/irace"
    )
    process("-m", "heursmith", *line.split())
    domains = re.findall(
        r'(?m)^(\w+) "\S+" \w \((.*?)\)', (STORED / "irace/parameters.txt").read_text()
    )
    rng, grammar = random.Random(0), heursmith.Grammar(STORED / "irace/space.bnf")
    choices = [
        {name: int(rng.choice(domain.split(","))) for name, domain in domains} for _ in range(12)
    ]
    save("configurations.json", [[values, grammar.configure(values)] for values in choices])


def record_tables():
    save(
        "tables.json",
        [
            [p, file, layout, heursmith.read(p, f"inputs/tables/{file}", layout=layout).fingerprint]
            for p, file, layout in TABLES
        ],
    )


def record_examples():
    """For each problem: its file, an instance with a result, and the grammars that `new` wrote."""
    known, examples = set(json.loads(command("components --json"))["designs"]), {}
    (STORED / "grammars").mkdir()
    for file in sorted(Path("inputs/examples").glob("*.py")):
        heursmith.load_plugin(file)
        catalogue = json.loads(command("components --json"))
        for problem in sorted(catalogue["designs"].keys() - known - examples.keys()):
            instance = heursmith.generate(problem, size=6, seed=1)
            result = heursmith.solve(problem, instance, work=0.0005)
            command(f"grammar new {problem} --out stored/grammars/{problem}.bnf")
            examples[problem] = {
                "file": file.as_posix(),
                "designs": catalogue["designs"][problem],
                "fingerprint": instance.fingerprint,
                "result": result.as_dict(),
            }
    save("examples.json", examples)
    for entry in catalogue["components"]:
        entry["problems"] = [problem for problem in entry["problems"] if problem in examples]
    catalogue["components"] = [entry for entry in catalogue["components"] if entry["problems"]]
    save_components("example-components.json", catalogue)


def make_portable(root):
    for tables in STORED.glob("*/tables"):
        shutil.rmtree(tables)
    for path in [path for path in STORED.rglob("*") if path.is_file()]:
        if path.name in ("solver.py", "rule.py", "report.html", ".lock"):
            path.unlink()
            continue
        if path.name == "run.sqlite":
            with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as record:
                record.execute("UPDATE meta SET value = replace(value, ?, '@ROOT@')", (root,))
                record.execute("VACUUM")
        else:
            text = path.read_text().replace(sys.executable, "@PYTHON@")
            path.write_text(text.replace(root, "@ROOT@"))
        assert not any(place.encode() in path.read_bytes() for place in (root, sys.prefix)), path


def main():
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        copy_inputs(RELEASE, Path())
        STORED.mkdir()
        record_interface()
        record_catalogue()
        record_genomes()
        record_studies()
        record_views()
        record_scenario()
        record_results()
        if since("b8073f3"):
            record_tables()
            process(__file__, RELEASE, "record_examples")
        make_portable(str(Path.cwd()))
        shutil.rmtree(HERE / RELEASE / STORED, ignore_errors=True)
        shutil.copytree(STORED, HERE / RELEASE / STORED)


if __name__ == "__main__":
    # A step that needs a process of its own is named after the release.
    globals()[sys.argv[2] if sys.argv[2:] else "main"]()

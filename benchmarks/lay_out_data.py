"""Lays out the public instances as the benchmarks expect them.

Each comes from a repository on GitHub, which is cloned into SOURCES unless a copy is there already,
as SOURCES/OWNER/NAME. A file is known by its data, so its name and place there do not matter.
"""

import argparse
import ast
import contextlib
import csv
import itertools
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from common import EXAMPLES, LISTING

import heursmith
from heursmith.plugins.table import find_problem

SCHEDULE_OPT = "ScheduleOpt/benchmarks"
# By folder: its problem, and the repositories that hold its instances.
SOURCES = {
    "tsp": ("tsp", "mastqe/tsplib"),
    "atsp": ("tsp", "pdrozdowski/TSPLib.Net"),
    "jobshop": ("jobshop", "tamy0612/JSPLIB"),
    "large-jobshop": ("jobshop", SCHEDULE_OPT),
    "flexible-jobshop": ("flexible-jobshop", SCHEDULE_OPT, "SchedulingLab/fjsp-instances"),
    "flowshop": ("flowshop", SCHEDULE_OPT),
    "print-shop": ("print-shop", "Willtl/online-printing-shop"),
    "tmdsp": ("tmdsp", "ceandrade/tmdsp_instances"),
    "qap": ("qap", "timgott/DeepQAP"),
    "max-cut": ("max-cut", "0816keisuke/max-cut-problem-benchmark"),
    "assignment": ("assignment", "fontanf/generalizedassignmentsolver"),
    "cvrp": ("cvrp", "PyVRP/Instances"),
    "orienteering": ("orienteering", "mattianeroni/VRPCofarte"),
    "knapsack": ("knapsack", "nicolaslazartekaqui/knapsack"),
    "colouring": ("colouring", "UUUa/Tabu_Coloring", "JustineDeSousa/Solveur-PPC"),
    "rostering": ("rostering", "wssuite/NurseScheduler"),
    "project": ("project", SCHEDULE_OPT),
    "vrptw": ("vrptw", "PyVRP/Instances"),
    "bin-packing": ("bin-packing", "google-deepmind/funsearch"),
    "fresh/tsp": ("tsp", "mastqe/tsplib"),
    "fresh/jobshop": ("jobshop", SCHEDULE_OPT),
    "fresh/flexible-jobshop": ("flexible-jobshop", SCHEDULE_OPT),
    # Table 1 of Silva, Teixeira and Subramanian (2021) is in no repository, and must be typed in.
    "common-server": ("common-server",),
}


def local_copy(repository, sources):
    folder = sources / repository
    if not folder.exists():
        address = f"https://github.com/{repository}"
        subprocess.run(["git", "clone", "--depth", "1", address, folder], check=True)
    return folder


def streams_in(notebook, scratch):
    """FunSearch keeps its streams of items as literals in a notebook, which is only parsed."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    for text in ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"):
        for node in ast.walk(ast.parse(text)) if "num_items" in text else ():
            if isinstance(node, ast.Dict) and "'items'" in map(ast.unparse, node.keys):
                stream, file = ast.literal_eval(node), Path(tempfile.mkdtemp(dir=scratch), "stream")
                numbers = [stream["capacity"], len(stream["items"]), *stream["items"]]
                file.write_text("\n".join(map(str, numbers)))
                yield file


def numbers_in(name):
    return [int(digits) for digits in re.findall(r"\d+", name.removesuffix(".bz2"))]


def fingerprint(problem, file):
    try:
        parameters = {"colours": 1} if problem == "colouring" else None
        return heursmith.read(problem, file, parameters=parameters).fingerprint
    except heursmith.InputError:
        return None


def find_file(problem, row, files, seen):
    """Only a file whose name ends in the same numbers is read, those of the same name first."""
    wanted = numbers_in(row["file"])
    likely = [
        f for f in files if f.name == "stream" or numbers_in(f.name)[-len(wanted) :] == wanted
    ]
    for file in sorted(likely, key=lambda file: file.name != row["file"]):
        if file not in seen:
            seen[file] = fingerprint(problem, file)
        if seen[file] == row["fingerprint"]:
            return file
    return None


def gather_knapsacks(rows, files, folder):
    """The sources hold thirty to a file, of which a few are written to a file of their own."""
    wanted, found = {row["fingerprint"] for row in rows}, {}
    for file in files:
        with contextlib.suppress(heursmith.InputError):
            instances = find_problem("knapsack").specification.load_all(file)
            found |= {i.fingerprint: i.fields for i in instances if i.fingerprint in wanted}
    missing = []
    for name, own in itertools.groupby(rows, lambda row: row["file"].partition(":")[0]):
        sacks = [found.get(row["fingerprint"]) for row in own]
        if not (folder / name).exists() and all(sacks):
            lines = [[len(sacks)]]
            for profits, weights, capacities in (sack.values() for sack in sacks):
                lines += [[*weights.shape, 0], profits, *weights.T, capacities]
            (folder / name).write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
        missing += [f"knapsack/{name}"] * (not (folder / name).exists())
    return missing


def lay_out(folder, rows, options, scratch):
    """Returns the files that were not found."""
    (problem, *repositories), missing, seen = SOURCES[folder], [], {}
    if problem in EXAMPLES:
        heursmith.load_plugin(EXAMPLES[problem])
    copies = [local_copy(repository, options.sources) for repository in repositories]
    files = [
        f for c in copies for f in sorted(c.rglob("*")) if f.is_file() and ".git" not in f.parts
    ]
    if problem == "bin-packing":
        files += [s for file in files if file.suffix == ".ipynb" for s in streams_in(file, scratch)]
    (options.data / folder).mkdir(parents=True, exist_ok=True)
    if problem == "knapsack":
        return gather_knapsacks(rows, files, options.data / folder)
    for row in rows:
        target = options.data / folder / row["file"]
        if not target.exists() and (found := find_file(problem, row, files, seen)):
            shutil.copyfile(found, target)
        if not target.exists():
            missing.append(f"{folder}/{row['file']}")
    return missing


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that gets the instances")
    parser.add_argument("--sources", type=Path, default=Path("sources"))
    parser.add_argument("--folders", nargs="*", default=list(SOURCES), choices=list(SOURCES))
    options, missing = parser.parse_args(), []
    with LISTING.open() as file, tempfile.TemporaryDirectory() as scratch:
        rows = list(csv.DictReader(file))
        for folder in options.folders:
            missing += lay_out(folder, [r for r in rows if r["folder"] == folder], options, scratch)
    print(*(["Not found:", *missing] if missing else ["All were found."]), sep="\n")
    return int(bool(missing))


if __name__ == "__main__":
    sys.exit(main())

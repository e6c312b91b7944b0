"""Each release has a folder here. Its `inputs/` stand for what users wrote against it, beside what
they wrote against the earlier ones, and `stored/` holds what the release made of them."""

import json
import shutil
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = ["815e023", "b8073f3"]


def copy_inputs(release, folder):
    for earlier in RELEASES[: RELEASES.index(release) + 1]:
        shutil.copytree(HERE / earlier / "inputs", folder / "inputs", dirs_exist_ok=True)


def stored(release, name):
    return json.loads((HERE / release / "stored" / f"{name}.json").read_text("utf-8"))


def entries(name):
    """Each release that recorded this file, with each of the file's keys or rows."""
    return [
        (release, *entry) if isinstance(entry, list) else (release, entry)
        for release in RELEASES
        if (HERE / release / "stored" / f"{name}.json").exists()
        for entry in stored(release, name)
    ]

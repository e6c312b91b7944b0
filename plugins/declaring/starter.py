"""A working plugin for each encoding, to start from."""

import re
from importlib import resources

from ...files.arguments import checked_choice
from ...files.errors import InputError, printable, quoted
from ...problems.problem import PROBLEMS

STARTERS = ("order", "keys", "bits", "choices", "grid", "lists", "amounts")
SYNONYMS = {"permutation": "order", "orders": "order"}

HEADING = '''\
"""A problem for heursmith. Make the data, the reader, the generator and the objective your own.

    heursmith check-problem {name} --plugin {file}
    heursmith solve {name} INSTANCE --plugin {file} --time 10
    heursmith design {name} --plugin {file} --time 300

The functions below the objective only buy speed: delete them until it is right.
"""

'''


def starter_plugin(name: str, encoding: str, file: str) -> str:
    encoding = SYNONYMS.get(encoding.lower(), encoding.lower())
    checked_choice("encoding", encoding, STARTERS)
    if name in PROBLEMS or not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise InputError(f"{quoted(name)} is taken, or is not a lower-case name such as my-shop")
    text = resources.files(__package__).joinpath(f"starters/{encoding}.txt").read_text("utf-8")
    file = re.sub(r'["\\]', "_", printable(file))
    return HEADING.format(name=name, file=file) + text.replace('"NAME"', f'"{name}"')

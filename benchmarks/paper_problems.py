"""The examples from the papers, each against its paper's baseline."""

import importlib
from pathlib import Path

from common import EXAMPLES, arguments

import heursmith

# Each has `measure(options, plugin)`, which prints its figures and its verdict.
PROBLEMS = sorted(
    file.stem.replace("_", "-") for file in Path(__file__).with_name("papers").glob("*.py")
)


def main():
    options = arguments(__doc__, problems=PROBLEMS, design="default", scale=1.0)
    for name in options.problems:
        print(name)
        module = importlib.import_module(f"papers.{name.replace('-', '_')}")
        module.measure(options, heursmith.load_plugin(EXAMPLES[name]))


if __name__ == "__main__":
    main()

"""A commented grammar to start from."""

from ..files.text import read_text
from ..grammars.loader import Reading
from ..grammars.shipped import shipped_grammars
from ..plugins.table import find_problem
from ..problems.problem import Problem


def starter_text(problem: str, rules: bool = False) -> str:
    found = find_problem(problem)
    if rules:
        return derived_starter(found, found.own_rules or f"%include {found.grammar('rules')}\n")
    if found.own_grammar:
        return derived_starter(found, found.own_grammar)
    shipped = read_text(shipped_grammars()[found.home]).strip().split("\n")
    own = "\n".join(f"#   {line}".rstrip() for line in shipped if not line.startswith("#"))
    return f"""\
# A grammar for {found.name}. Each of its sentences is a design.
#
#   heursmith grammar check THIS-FILE --problem {found.name}
#   heursmith grammar sample THIS-FILE
#   heursmith design {found.name} --grammar THIS-FILE
#   heursmith components {found.name}

# The first rule is the start. Bars separate alternatives, and a repeated one is more likely.
<design> ::= ils(<kick>, start=<start>, improve=<descent>, accept=<my-accept>)
           | annealing(<move-slot>, start=<start>, accept=<my-accept>)

# 0.05..0.50 step 0.05 is a range of numbers, and 1e-3..1e-1 log one in equal ratios.
<my-accept> ::= better_or_equal
              | metropolis(temperature=geometric(0.05..0.50 step 0.05, 0.01))

# The other rules come from the shipped grammar. Define one here to replace it, or use |= to
# add to it.
%include {found.home}

# That grammar, for copying from; `heursmith grammar stats {found.home}` lists all its rules.
{own}
"""


def derived_starter(problem: Problem, text: str) -> str:
    """The grammar that follows from a plugin, with the files that it includes to copy from."""
    included = "\n".join(part for _, part in Reading(text).texts[1:])
    rules = "\n".join(f"#   {line}".rstrip() for line in included.split("\n"))
    return f"""\
# The grammar of {problem.name}, as it follows from what is declared. Each sentence is a design.
#
#   heursmith grammar check THIS-FILE --problem {problem.name} --plugin PLUGIN
#   heursmith design {problem.name} --grammar THIS-FILE --plugin PLUGIN
#
# A rule that is defined here replaces the included one, and |= adds to it.

{text}
# The included rules, for copying from:
{rules}
"""

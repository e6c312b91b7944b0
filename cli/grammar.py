"""The commands for writing grammars."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cyclopts import App, Parameter

from ..files.atomic import write_text
from ..files.errors import InputError, counted, quoted
from .designing import Several
from .output import print_json, print_table, say

app = App(name="grammar", help="Check, measure, sample, map, draw and export grammars.")


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Syntax:
    dialect: str | None = None
    """Read the file as another tool does: ponyge, grape or grape-lazy."""
    define: Several = None
    """Values for PonyGE2's GE_RANGE, such as dataset_n_vars=5."""

    @property
    def constants(self) -> dict[str, int]:
        pairs = [(text, re.fullmatch(r"(\w+)=([0-9]{1,18})", text)) for text in self.define or []]
        for text in (text for text, match in pairs if not match):
            raise InputError(f"write a definition as name=number, not {quoted(text)}")
        return {match[1]: int(match[2]) for _, match in pairs if match}

    def load(self, file: str) -> Any:
        from ..grammars.loader import load_grammar

        return load_grammar(file, self.dialect, self.constants)


OWN_SYNTAX = Syntax()


@app.command
def check(
    file: str,
    /,
    *,
    problem: str | None = None,
    codon_values: int | None = None,
    syntax: Syntax = OWN_SYNTAX,
    json: bool = False,
) -> int:
    """Report all that is wrong with a grammar. Exits with 2 on an error, but not on a warning.

    Args:
        file: The grammar, or the name of a shipped one.
        problem: Also check that every alternative gives a design for this problem.
        codon_values: How many values a codon has, if not as is usual in the dialect.
        json: Print the findings as one JSON object.
    """
    from ..authoring.checks import checked_reading

    reading = checked_reading(file, problem, syntax.dialect, syntax.constants, codon_values)
    findings, errors = reading.sorted_findings(), len(set(reading.errors))
    if json:
        print_json(
            {
                "findings": [
                    {**f.place._asdict(), "severity": f.severity, "cause": f.cause}
                    for f in findings
                ]
            }
        )
    else:
        for line in rendered(findings, dict(reading.texts)):
            say(line)
        warnings = len(findings) - errors
        say(f"{reading.source}: {counted(errors, 'error')}, {counted(warnings, 'warning')}")
        if problem and not reading.grammar:
            say(f"Mend the errors to have its designs checked for {problem}.")
    return 2 if errors else 0


def rendered(findings: list[Any], texts: dict[str, str]) -> Iterator[str]:
    from ..grammars.loader import MOST_FINDINGS

    lines = {source: text.replace("\t", " ").split("\n") for source, text in texts.items()}
    for (source, line, column), cause, severity in findings[:MOST_FINDINGS]:
        first = max(0, column - 70)
        yield f"{source}:{line}:{column}: {severity}: {cause}"
        yield f"    {lines[source][line - 1][first : first + 110]}\n    {'^':>{column - first}}"


@app.command
def stats(
    file: str, /, *, max_depth: int = 17, syntax: Syntax = OWN_SYNTAX, json: bool = False
) -> None:
    """Count a grammar's designs, and show how likely each alternative is.

    Args:
        file: The grammar, or the name of a shipped one.
        max_depth: The depth within which a recursive grammar is counted.
        json: Print the figures as one JSON object.
    """
    from ..authoring.figures import grammar_figures
    from ..authoring.mapping import checked_mapper

    figures = grammar_figures(checked_mapper(syntax.load(file), 0, max_depth).grammar, max_depth)
    if json:
        print_json(figures)
        return
    print_table(
        ("rule", "alternative", "chance in its rule", "share of random texts", "recursive"),
        (
            (
                f"<{r['rule']}>",
                r["alternative"],
                f"{r['chance']:.1%}",
                f"{r['share']:.1%}",
                "yes" * r["recursive"],
            )
            for r in figures["alternatives"]
        ),
    )
    count = (
        f"{figures['derivations']:,}"
        if figures["derivations"]
        else f"about 10^{figures['log10_derivations']:.4g}"
    )
    shape = "recursive, and so endless" if figures["recursive"] else "not recursive"
    depths = f"{figures['least_depth']} to {figures['depth']}"
    say(f"\n{figures['rules']} rules; {shape}; {count} derivations of depth {depths}")


@app.command
def sample(
    file: str, /, *, count: int = 5, seed: int = 0, max_depth: int = 17, syntax: Syntax = OWN_SYNTAX
) -> None:
    """Print random texts of a grammar."""
    from ..calls.grammar import Grammar

    for text in Grammar(file, dialect=syntax.dialect, constants=syntax.constants).sample(
        count, seed=seed, max_depth=max_depth
    ):
        say(text)


@app.command(name="map")
def map_genome(
    file: str,
    /,
    *codons: str,
    wraps: int | None = None,
    max_depth: int = 100,
    syntax: Syntax = OWN_SYNTAX,
    json: bool = False,
) -> int:
    """Print the derivation tree and the text of a genome. Exits with 1 if it is invalid.

    Args:
        file: The grammar, or the name of a shipped one.
        codons: Whole numbers, apart or with commas.
        wraps: Times that the genome may be read again.
        max_depth: The deepest derivation allowed.
        json: Print the text and the choices as one JSON object.
    """
    from ..authoring.mapping import checked_mapper
    from ..generator.trees import subtrees
    from ..grammars.statistics import production_text

    words = re.findall(r"[^\s,\[\]]+", " ".join(codons))
    if not all(re.fullmatch(r"[0-9]{1,18}", word) for word in words):
        raise InputError("codons are whole numbers from 0 up")
    mapper, genome = checked_mapper(syntax.load(file), wraps, max_depth), list(map(int, words))
    tree, text = mapper.derive(genome), mapper.text(genome)
    if json:
        print_json({"text": text, "choices": tree and tree.choices()})
    elif tree and text is not None:
        for path, (rule, choice, _) in subtrees(tree):
            made = (
                rule.numbers.text(choice)
                if rule.numbers
                else production_text(rule.productions[choice])
            )
            say(f"{'  ' * len(path)}<{rule.name}> -> {made}")
        say(f"\n{text}")
    else:
        say("The genome is invalid: it runs out of codons, or its derivation grows past a limit.")
    return int(text is None)


@app.command
def unmap(
    file: str, text: str, /, *, problem: str | None = None, syntax: Syntax = OWN_SYNTAX
) -> None:
    """Print a genome of a text.

    Args:
        file: The grammar, or the name of a shipped one.
        text: The exact text or, with --problem, a design's name, file or text in any spelling.
        problem: The design's problem.
    """
    from ..authoring.mapping import derivation_of_text
    from ..generator.mapper import Mapper

    grammar = syntax.load(file)
    if problem:
        from ..authoring.space import derivation_of
        from ..evaluators.language.sources import load_design
        from ..plugins.table import find_problem

        found = find_problem(problem)
        searches = load_design(found, text).branches()
        trees = [derivation_of(search, grammar, found, quoted(text)) for search in searches]
    else:
        trees = [derivation_of_text(grammar, text)]
    for tree in trees:
        say(" ".join(map(str, Mapper(grammar).encode(tree))))


@app.command
def diagram(file: str, /, *, out: Path | None = None, syntax: Syntax = OWN_SYNTAX) -> None:
    """Draw a grammar as railroad diagrams, in SVG. Without --out, it is printed."""
    from ..grammars.diagram import diagram_svg

    # In ASCII, it is the same XML whatever the encoding of the output.
    deliver(diagram_svg(syntax.load(file)).encode("ascii", "xmlcharrefreplace").decode(), out)


@app.command
def new(problem: str, /, *, out: Path | None = None, rules: bool = False) -> None:
    """Write a commented grammar to start from; with --rules, that of the problem's rules. Without
    --out, it is printed."""
    from ..authoring.starter import starter_text

    if out and out.exists():
        raise InputError("this would be overwritten; choose a new name", out)
    deliver(starter_text(problem, rules), out)


@app.command
def export(
    file: str,
    /,
    *,
    irace: bool,
    problem: str | None = None,
    train: Several = None,
    work: float = 0.05,
    runs: int = 2000,
    nesting: int = 2,
    out: Path = Path("irace"),
) -> None:
    """Translate a grammar into conditional parameters for another tuner.

    Args:
        file: The grammar, or the name of a shipped one.
        irace: Write a scenario for irace.
        problem: The problem. By default, the one that the grammar is named after.
        train: Instance files, folders or patterns. Without them, instances are generated.
        work: The budget of one solver run.
        runs: Solver runs in all.
        nesting: How often a recursive rule may stand inside itself, counting the outermost.
        out: The folder to write.
    """
    from ..authoring.irace import export_irace

    if not irace:
        raise InputError("name the tuner: --irace")
    count = export_irace(file, problem, out, train, work, runs, nesting)
    say(f"Wrote {count:,} parameters. Run irace in {out}")


def deliver(text: str, out: Path | None) -> None:
    if out:
        write_text(out, text)
    say(f"Wrote {out}" if out else text.rstrip())

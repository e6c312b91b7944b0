"""Whether the beginning of a text may still become a given design, however that is spelt."""

import re
from typing import Any

from ...components.control.value import Constant
from ...files.errors import InputError
from ...problems.problem import Problem
from .checker import default_value
from .design import Design, has_effect
from .expression import Expression

TOKEN = re.compile(r"-?[0-9.]+(?:e[-+]?[0-9]+)?|\w+|\S")


class Mismatch(Exception):
    pass


class PrefixMatcher:
    """It errs only towards yes: a finished text must still be checked in full."""

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self.design = problem, design
        self.tokens: list[str] = []

    def fits(self, text: str) -> bool:
        # The last word may be unfinished.
        self.tokens = TOKEN.findall(re.sub(r"[-+\w.]+$", "", text).lower())[::-1]
        try:
            self.value(self.design)
        except IndexError:
            return True
        except (Mismatch, ValueError):
            return False
        return not self.tokens

    def expect(self, condition: bool) -> None:
        if not condition:
            raise Mismatch

    def skip(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.tokens.pop())

    def value(self, wanted: Any) -> None:
        if isinstance(wanted, Design) and wanted.component is Constant:
            wanted = wanted.values["number"]
        if isinstance(wanted, Design):
            self.call(wanted)
        elif isinstance(wanted, Expression):
            self.expression(wanted)
        elif isinstance(wanted, list):
            self.expect(self.skip("["))
            for item in wanted:
                self.value(item)
                self.skip(",")
            self.expect(self.skip("]"))
        elif wanted is None or isinstance(wanted, bool | str):
            self.expect(self.skip(str(wanted).lower()))
        else:
            self.skip("+")
            self.expect(float(self.tokens.pop()) == wanted)

    def call(self, wanted: Design) -> None:
        self.expect(self.skip(wanted.component.name))
        left = dict(wanted.component.parameters)
        if self.skip("("):
            while not self.skip(")"):
                if self.tokens[-1] in left and self.tokens[-2] == "=":
                    key = self.tokens.pop()
                    self.tokens.pop()
                else:
                    key = next((k for k, declared in left.items() if declared.default is None), "")
                self.expect(key in left)
                del left[key]
                if has_effect(wanted, key):
                    self.value(wanted.values[key])
                else:
                    self.skip_argument()
                self.skip(",")
        for key in left:
            if has_effect(wanted, key):
                try:
                    default = default_value(self.problem, wanted.component, key)
                except InputError:
                    raise Mismatch from None
                self.expect(default == wanted.values[key])

    def skip_argument(self, wanted: list[str | float] | None = None) -> None:
        depth = 0
        while depth or self.tokens[-1] not in ",)":
            token = self.tokens.pop()
            depth += (token in "([") - (token in ")]")
            if wanted is not None and (item := essence(token)):
                self.expect(bool(wanted) and wanted.pop(0) == item)

    def expression(self, wanted: Expression) -> None:
        items = [item for item in map(essence, TOKEN.findall(wanted.text)) if item]
        self.skip_argument(items)
        self.expect(not items)


def essence(token: str) -> str | float:
    """A formula's token, or nothing for those that equal formulas may differ in: brackets, and the
    signs and zeros that tell -x from 0 - x."""
    if token in "(),-":
        return ""
    return abs(float(token)) if re.match(r"-?[0-9.]", token) else token

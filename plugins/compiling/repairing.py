"""A user's repair, which rewrites each new solution before it is priced."""

from typing import Any

from ...components.core.arrays import Ints
from ...components.core.clock import charge
from ...components.native.hooks import Hooks
from ...components.native.jit import glue
from ...components.native.structs import hooked
from ...components.pricing.deltas import DeltaModel, Repairer
from ...components.pricing.model import given_data
from ..declaring.declaration import Declaration
from .editing import Editor, editing_hooks, new_editor, opened, store


@glue
def given_repair(data: Any, solution: Any) -> None:
    raise NotImplementedError


class OwnRepairer(Repairer):
    model: DeltaModel
    editor: Editor

    @hooked
    def repair(self, genes: Ints) -> None:
        solution = opened(self.editor, genes)
        given_repair(given_data(self.model.data), solution)
        store(self.editor, solution, genes, True)
        charge(self.model.clock, self.editor.price)


def repair_hooks(problem: Declaration, parent: Hooks) -> Hooks:
    function = problem.functions["repair"]
    return Hooks(editing_hooks(problem, function) | {given_repair: function}, parent)


def new_repairer(model: DeltaModel, hooks: Hooks) -> OwnRepairer:
    repairer = OwnRepairer(model=model, editor=new_editor(model))
    repairer.editor.price = 70 + 1.5 * model.size + model.profile.prices["repair"]
    repairer.bind(hooks)
    return repairer

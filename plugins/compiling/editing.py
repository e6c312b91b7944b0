"""Hands a solution to a user's operator, and takes it back. Our own kernels check no bounds, so
nothing but a sound solution may reach them."""

from typing import Any

import numpy as np

from ...components.core.arrays import Flags, Ints, copy_into, fill
from ...components.core.model import Model
from ...components.encodings.choices.model import is_allowed
from ...components.encodings.choices.moves import as_choice_model
from ...components.encodings.grids.model import grid_view
from ...components.encodings.keys.operators import KEY_STEPS, as_gene
from ...components.encodings.lists.model import END, LEFT_OUT, ListModel
from ...components.encodings.orders.precedence import as_precedence_model, keep_precedence
from ...components.native.jit import glue, kernel
from ...components.native.records import viewer
from ...components.native.structs import Struct


class Editor(Struct):
    model: Model
    seen: Flags
    # Genes: for `objective_of`, and for the operator's own result.
    scratch: Ints
    result: Ints
    price: float


def new_editor(model: Any) -> Editor:
    editor = Editor(model=model, scratch=model.genes.copy(), result=model.genes.copy())
    editor.seen = np.empty(model.size, np.uint8)
    return editor


@glue
def opened(editor: Editor, genes: Ints) -> Any:
    """A hook: a copy of the solution, for the user to change."""
    return genes[: editor.model.size].copy()


@glue
def is_stored(editor: Editor, solution: Any, genes: Ints, whole: bool) -> bool:
    """A hook: write the solution to `genes`, if it is sound. Lists need not be `whole`."""
    return order_is_stored(editor, solution, genes)


@glue
def is_stored_in_precedence(editor: Editor, order: Any, genes: Ints, whole: bool) -> bool:
    """For moves, whose deltas would not know that the order was put right."""
    sound = order_is_stored(editor, order, genes)
    if sound and whole:
        keep_precedence(as_precedence_model(editor.model), genes)
        for place in range(len(genes)):
            sound &= genes[place] == order[place]
    return sound


@glue
def order_is_stored(editor: Editor, solution: Any, genes: Ints) -> bool:
    size = editor.model.size
    fill(editor.seen, 0)
    for place in range(min(size, len(solution))):
        if not is_new(editor.seen, solution[place]):
            return False
        genes[place] = solution[place]
    return len(solution) == size


@glue
def shown(editor: Editor) -> Any:
    """A hook: the working solution, for the user to read."""
    return editor.model.genes


@glue
def refuse() -> None:
    """A hook that raises an error at the user's operator."""


@glue
def store(editor: Editor, solution: Any, genes: Ints, whole: bool) -> None:
    if not is_stored(editor, solution, genes, whole):
        refuse()


@kernel
def is_new(seen: Flags, element: int) -> bool:
    if not 0 <= element < len(seen) or seen[element]:
        return False
    seen[element] = 1
    return True


@glue
def choices_are_stored(editor: Editor, choices: Ints, genes: Ints, whole: bool) -> bool:
    model = as_choice_model(editor.model)
    for element in range(min(len(genes), len(choices))):
        choice = choices[element]
        if not (0 <= choice < model.choices and is_allowed(model, element, choice)):
            return False
        genes[element] = choice
    return len(choices) == len(genes)


@glue
def opened_grid(editor: Editor, genes: Ints) -> Any:
    return grid_view(editor.model, genes.copy())


@glue
def shown_grid(editor: Editor) -> Any:
    return grid_view(editor.model, editor.model.genes)


@glue
def grid_is_stored(editor: Editor, grid: Any, genes: Ints, whole: bool) -> bool:
    return choices_are_stored(editor, grid.ravel(), genes, whole)


@glue
def opened_keys(editor: Editor, genes: Ints) -> Any:
    return genes / KEY_STEPS


@glue
def shown_keys(editor: Editor) -> Any:
    return editor.model.genes / KEY_STEPS


@glue
def keys_are_stored(editor: Editor, keys: Any, genes: Ints, whole: bool) -> bool:
    for element in range(min(len(genes), len(keys))):
        if not 0 <= keys[element] < 1:
            return False
        genes[element] = as_gene(keys[element])
    return len(keys) == len(genes)


as_list_model = viewer(ListModel)


@glue
def opened_lists(editor: Editor, genes: Ints) -> Any:
    """If their number is free: those in use, and an empty one."""
    model, lists = as_list_model(editor.model), [[0]][:0]
    for element in genes[model.size :]:
        if element >= 0 or not model.free:
            items = [0][:0]
            while element >= 0:
                items.append(element)
                element = genes[element]
            lists.append(items)
    if model.free:
        lists.append([0][:0])
    return lists


@glue
def shown_lists(editor: Editor) -> Any:
    model = as_list_model(editor.model)
    items, lengths = model.items, model.lengths
    lists = [items[k, : lengths[k]] for k in range(model.top) if lengths[k] or not model.free]
    if model.free:
        lists.append(items[0, :0])
    return lists


@glue
def lists_are_stored(editor: Editor, lists: Any, genes: Ints, whole: bool) -> bool:
    model, index, placed = as_list_model(editor.model), 0, 0
    if not model.free and len(lists) != model.count:
        return False
    fill(editor.seen, 0)
    fill(genes[: model.size], LEFT_OUT)
    fill(genes[model.size :], END)
    for items in lists:
        before = model.size + index
        for element in items:
            if not is_new(editor.seen, element):
                return False
            genes[before], genes[element], before = element, END, element
        index, placed = index + (len(items) > 0 or not model.free), placed + len(items)
    return placed == model.size or model.optional or not whole


@glue
def take_out(editor: Editor, genes: Ints, removed: Ints) -> None:
    """A hook. In an order the elements move to the end, and from lists they vanish."""
    seen, kept = editor.seen, 0
    fill(seen, 0)
    for element in removed:
        seen[element] = 1
    for element in genes:
        genes[kept] = element
        kept += not seen[element]
    copy_into(genes[kept:], removed)


@glue
def leave_in(editor: Editor, genes: Ints, removed: Ints) -> None:
    """Choices and keys stay as they were."""


@glue
def take_out_of_lists(editor: Editor, genes: Ints, removed: Ints) -> None:
    seen = editor.seen
    fill(seen, 0)
    for element in removed:
        seen[element] = 1
    for before in range(len(seen), len(genes)):
        while genes[before] >= 0:
            element = genes[before]
            if seen[element]:
                genes[before], genes[element] = genes[element], LEFT_OUT
            else:
                before = element


CHOICE_EDITING = {is_stored: choices_are_stored, take_out: leave_in}
# By encoding: the hooks that differ from those of an order, and what an operator must not leave.
EDITING: dict[str, tuple[dict[Any, Any], str]] = {
    "order": ({}, "an order that is no permutation"),
    "bits": (CHOICE_EDITING, "a bit that is neither 0 nor 1"),
    "choices": (CHOICE_EDITING, "a choice that there is not, or that is not allowed"),
    "grid": (
        CHOICE_EDITING | {opened: opened_grid, shown: shown_grid, is_stored: grid_is_stored},
        "a choice that there is not, or that is not allowed",
    ),
    "keys": (
        {opened: opened_keys, shown: shown_keys, is_stored: keys_are_stored, take_out: leave_in},
        "a key outside [0, 1)",
    ),
    "lists": (
        {
            opened: opened_lists,
            shown: shown_lists,
            is_stored: lists_are_stored,
            take_out: take_out_of_lists,
        },
        "an element that is unknown, missing or twice in the lists, or another number of lists",
    ),
}


def refusal(function: Any, cause: str, kind: type[Exception] = ValueError) -> Any:
    """A kernel that raises an error at a user's function."""
    code = getattr(function, "py_func", function).__code__
    text, file, line = f"{code.co_name} {cause}", code.co_filename, code.co_firstlineno

    def raise_error() -> None:
        raise kind(text, file, line)

    return glue(raise_error)


def editing_hooks(problem: Any, function: Any, is_move: bool = False) -> dict[Any, Any]:
    """For a user's function that changes solutions of a problem, or without one of any order."""
    encoding = "order" if not problem else "grid" if problem.grid else problem.encoding
    hooks, unsound = EDITING[encoding]
    if is_move and problem.precedence:
        hooks, unsound = {is_stored: is_stored_in_precedence}, f"{unsound}, or breaks a precedence"
    return hooks | {refuse: refusal(function, f"left {unsound}")}

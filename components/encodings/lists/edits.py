"""Changes to the working solution's lists. Each run of them ends with `conclude`."""

from ...core.arrays import Ints, copy_into
from ...core.clock import charge
from ...core.queues import push
from ...native.jit import kernel
from ...pricing.model import offer_incumbent
from .model import LEFT_OUT, NOWHERE, ListModel, commit, draft, index_list, write_gene
from .plans import Plan


@kernel
def remove_elements(model: ListModel, elements: Ints) -> None:
    for element in elements:
        if model.homes[element] != NOWHERE:
            push(model.edited, model.homes[element])
            model.homes[element] = NOWHERE
    edited = model.edited
    for turn in range(edited.count):
        index = edited.ring[(edited.head + turn) % model.count]
        items, length = model.items[index], 0
        for element in items[: model.lengths[index]]:
            items[length] = element
            length += model.homes[element] == index
        if length < model.lengths[index]:
            model.lengths[index] = length
            index_list(model, index, 0)
    charge(model.clock, 6.0 * len(elements))


@kernel
def insert_element(model: ListModel, element: int, index: int, place: int) -> None:
    items, length = model.items[index], model.lengths[index]
    copy_into(items[place + 1 :], items[place:length])
    items[place], model.lengths[index] = element, length + 1
    push(model.edited, index)
    index_list(model, index, place)


@kernel
def keep_totals(model: ListModel) -> None:
    """Before the next insertion is priced."""
    if model.needs_totals:
        model.total_up()
        model.reweigh()


@kernel
def fill_list(model: ListModel, index: int, elements: Ints) -> None:
    """The list must be empty, and the elements in no other."""
    copy_into(model.items[index], elements)
    model.lengths[index] = len(elements)
    push(model.edited, index)
    index_list(model, index, 0)


@kernel
def conclude(model: ListModel, loose: Ints) -> None:
    """`loose` holds all elements that may have been left out."""
    for element in loose:
        if model.homes[element] == NOWHERE:
            write_gene(model, element, LEFT_OUT)
    commit(model)
    model.total_up()
    model.reweigh()
    offer_incumbent(model)


@kernel
def carry_out(model: ListModel, plan: Plan) -> None:
    count = 0
    for side in range(plan.sides):
        draft(model, plan, side)
    for index in plan.lists[: plan.sides]:
        for element in model.items[index, : model.lengths[index]]:
            model.homes[element], model.trial[count] = NOWHERE, element
            count += 1
    for side in range(plan.sides):
        fill_list(model, plan.lists[side], model.drafts[side, : model.draft_lengths[side]])
    conclude(model, model.trial[:count])

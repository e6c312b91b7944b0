"""Lists whose stretches have summaries that can be joined (Vidal et al. 2014).

Prefixes and suffixes are kept for every list. Any other stretch, in either direction, is one join
of two entries of a disjoint sparse table, whose levels are built when they are first asked for.
"""

from typing import Any

import numpy as np

from ...core.arrays import Ints, Longs, LongTable, table_shape, unsigned, wide
from ...core.clock import charge
from ...native.jit import glue, inline
from ...native.records import conformed, load_record, store_record
from ...native.structs import hooked, method
from ...pricing.model import Grade, given_data, graded
from .model import draft
from .plans import LONE, MOST_PIECES, Plan
from .separable import SeparableModel


@glue
def blank_segment() -> Any:
    """A hook: any summary, which shows the types of all."""
    raise NotImplementedError


@glue
def given_segment(*arguments: Any) -> Any:
    raise NotImplementedError


@glue
def given_join(*arguments: Any) -> Any:
    raise NotImplementedError


@glue
def given_segment_cost(data: Any, index: int, segment: Any) -> Any:
    raise NotImplementedError


@glue
def segment_context(data: Any, index: int) -> Any:
    """A hook: what `given_segment` takes before the element."""
    return (data,)


@glue
def join_context(data: Any, index: int) -> Any:
    return (data,)


@glue
def with_list(data: Any, index: int) -> Any:
    return data, index


class SegmentModel(SeparableModel):
    # Whether a summary holds in any list.
    portable: bool
    words: int
    join_price: float
    # By element: the summary of its list up to it, and from it on.
    prefixes: LongTable
    suffixes: LongTable
    # By level and direction, then by element; and for each list, a bit for those that are built.
    stretches: LongTable
    built_levels: Longs

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.prefixes, self.suffixes = np.empty((2, self.size, self.words), np.int64)
        rows = 2 * self.size.bit_length() * self.size
        self.stretches = np.empty(table_shape(rows, self.words), np.int64)
        self.built_levels = np.zeros(self.count, np.int64)

    @hooked
    def grade_list(self, index: int, elements: Ints) -> Grade:
        summary = single(self, index, elements[0])
        for element in elements[1:]:
            summary = joined(self, index, summary, single(self, index, element))
        charge(self.clock, self.list_price + self.join_price * len(elements))
        return closed(self, index, summary)

    @hooked
    def settle(self, index: int) -> None:
        items, last = self.items[index], self.lengths[index] - 1
        self.built_levels[index] = 0
        if last < 0:
            self.values[index] = self.empty_values[index]
            self.excesses[index] = self.empty_excesses[index]
            return
        ahead, behind = single(self, index, items[0]), single(self, index, items[last])
        store_record(self.prefixes, items[0], ahead)
        store_record(self.suffixes, items[last], behind)
        for place in range(1, last + 1):
            next_ahead, next_behind = items[np.uint32(place)], items[np.uint32(last - place)]
            ahead = joined(self, index, ahead, single(self, index, next_ahead))
            behind = joined(self, index, single(self, index, next_behind), behind)
            store_record(self.prefixes, next_ahead, ahead)
            store_record(self.suffixes, next_behind, behind)
        self.values[index], self.excesses[index] = closed(self, index, ahead)
        charge(self.clock, 8 + self.list_price + 2 * self.join_price * last)

    @hooked
    def build_level(self, index: int, level: int) -> None:
        """A level is twice the logarithm of a half block's length, plus 1 for backward. Each
        element gets the summary from it to the middle of its block."""
        items, length = self.items[index], self.lengths[index]
        half, backward, base = 1 << (level >> 1), level & 1, level * self.size
        for middle in range(half, length, 2 * half):
            for direction in (-1, 1):
                first = middle if direction > 0 else middle - 1
                summary = single(self, index, items[first])
                store_record(self.stretches, base + items[first], summary)
                for step in range(1, min(half, length - middle) if direction > 0 else half):
                    element = items[first + direction * step]
                    left, right = summary, single(self, index, element)
                    if (direction > 0) == backward:
                        left, right = right, left
                    summary = joined(self, index, left, right)
                    store_record(self.stretches, base + element, summary)
        self.built_levels[index] |= 1 << level
        charge(self.clock, 10 + (1 + self.join_price) * length)

    @hooked
    def grade_pieces(self, plan: Plan, side: int) -> Grade:
        index, summary = plan.lists[side], blank_segment()
        for piece in range(plan.counts[side]):
            row = unsigned(side * MOST_PIECES + piece)
            following = piece_summary(self, index, plan, row)
            summary = joined(self, index, summary, following) if piece else following
        charge(self.clock, 4 + self.list_price + (2 + self.join_price) * plan.counts[side])
        return closed(self, index, summary)

    @method
    def grade_side(self, plan: Plan, side: int) -> Grade:
        index = plan.lists[side]
        if not plan.counts[side]:
            return self.empty_values[index], self.empty_excesses[index]
        if not self.portable and has_foreign_stretch(plan, side):
            draft(self, plan, side)
            return self.grade_list(index, self.drafts[side, : self.draft_lengths[side]])
        return self.grade_pieces(plan, side)


@glue
def single(model: SegmentModel, index: int, element: int) -> Any:
    arguments = segment_context(given_data(model.data), wide(index)) + (wide(element),)  # noqa: RUF005
    return conformed(given_segment(*arguments), blank_segment())


@glue
def joined(model: SegmentModel, index: int, first: Any, second: Any) -> Any:
    arguments = join_context(given_data(model.data), wide(index)) + (first, second)  # noqa: RUF005
    return conformed(given_join(*arguments), blank_segment())


@glue
def closed(model: SegmentModel, index: int, summary: Any) -> Grade:
    return graded(model, given_segment_cost(given_data(model.data), wide(index), summary))


@glue
def kept_summary(table: LongTable, row: int) -> Any:
    return load_record(table, row, blank_segment())


@inline
def has_foreign_stretch(plan: Plan, side: int) -> bool:
    found = False
    for row in range(side * MOST_PIECES, side * MOST_PIECES + plan.counts[side]):
        source, low, high, _ = plan.pieces[row]
        found |= source != plan.lists[side] and high - low > 1
    return found


@glue
def piece_summary(model: SegmentModel, index: int, plan: Plan, row: int) -> Any:
    pieces = plan.pieces
    source, low, last, backward = pieces[row, 0], pieces[row, 1], pieces[row, 2] - 1, pieces[row, 3]
    if low == last:
        return single(model, index, low if source == LONE else model.items[source, low])
    first_element, last_element = model.items[source, low], model.items[source, last]
    if not backward and low == 0:
        return kept_summary(model.prefixes, last_element)
    if not backward and last + 1 == model.lengths[source]:
        return kept_summary(model.suffixes, first_element)
    # Twice the highest bit in which the ends differ, by the exponent of a float.
    level = 2 * ((np.float64(low ^ last).view(np.int64) >> 52) - 1023) + backward
    if not model.built_levels[source] >> level & 1:
        model.build_level(source, level)
    if backward:
        first_element, last_element = last_element, first_element
    base = level * model.size
    return joined(
        model,
        index,
        kept_summary(model.stretches, base + first_element),
        kept_summary(model.stretches, base + last_element),
    )


@glue
def grade_with_element(model: SegmentModel, index: int, place: int, lone: Any) -> Grade:
    """Of a list, with an element's summary put in before this place."""
    row = np.uint32(index)
    if place:
        before = kept_summary(model.prefixes, model.items[row, np.uint32(place - 1)])
        lone = joined(model, index, before, lone)
    if place < model.lengths[row]:
        after = kept_summary(model.suffixes, model.items[row, np.uint32(place)])
        lone = joined(model, index, lone, after)
    return closed(model, index, lone)

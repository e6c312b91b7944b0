"""Reads the online printing shop's JSON (Lunardi et al. 2020)."""

import os
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ....files.errors import InputError
from ....files.foreign import with_hint
from ....files.json_text import (
    MAX_JSON_VALUES,
    TOO_MANY_VALUES,
    json_field,
    parse_json,
    whole_number,
    whole_numbers,
)
from ....files.sizes import comma_count, refuse_above
from ....files.text import plain_name, read_text
from ..instance import (
    MACHINES_LIMIT,
    MAX_MACHINES,
    MAX_OPERATIONS,
    OPERATIONS_LIMIT,
    Operation,
    Press,
    ShopInstance,
)
from ..presses import changeover, is_down, work_end
from ..punctual import fixed_machines, punctual_placements


def load_print_shop(source: Any) -> ShopInstance:
    if isinstance(source, ShopInstance) and source.presses:
        return source
    if not isinstance(source, str | os.PathLike):
        return parse_print_shop(source)
    text = read_text(source, check_size=lambda _, blocks: check_print_size(blocks, source))
    try:
        return parse_print_shop(parse_json(text, source), plain_name(source).stem, source)
    except InputError as error:
        if '"topology"' in text or (text.lstrip().startswith("{") and '"setup"' not in text):
            raise
        raise with_hint(error, text, "a print-shop instance") from None


def check_print_size(blocks: Iterator[str], source: object) -> None:
    """Each operation and each machine has one key that nothing else has."""
    refuse_above(
        blocks,
        source,
        (lambda block: block.lower().count('"varnish"'), MAX_OPERATIONS, OPERATIONS_LIMIT),
        (lambda block: block.lower().count('"setup_size"'), MAX_MACHINES, MACHINES_LIMIT),
        (comma_count, MAX_JSON_VALUES, TOO_MANY_VALUES),
    )


def json_list(fields: Any, key: str, owner: str, source: object) -> list[Any]:
    items = json_field(fields, key, owner, source)
    if not isinstance(items, list):
        raise InputError(f"{key!r} of {owner} must be a list", source)
    return items


def parse_print_shop(data: Any, name: str = "unnamed", source: object = None) -> ShopInstance:
    presses: dict[int, Press] = {}
    resources = json_list(data, "resources", "the instance", source)
    if len(resources) > MAX_MACHINES:
        raise InputError(MACHINES_LIMIT, source)
    for fields in resources:
        number = whole_number(
            json_field(fields, "id", "a machine", source), "a machine's id", source
        )
        if number in presses:
            raise InputError(f"two machines have the id {number}", source)
        presses[number] = parse_press(fields, f"machine {number}", source)
    listed = [
        fields
        for job in json_list(data, "jobs", "the instance", source)
        for fields in json_list(job, "topology", "a job", source)
    ]
    if len(listed) > MAX_OPERATIONS:
        raise InputError(OPERATIONS_LIMIT, source)
    index: dict[int, int] = {}
    for fields in listed:
        number = whole_number(
            json_field(fields, "id", "an operation", source), "an operation's id", source
        )
        if number in index:
            raise InputError(f"two operations have the id {number}", source)
        index[number] = len(index)
    operations, arcs = [], []
    for number, fields in zip(index, listed, strict=True):
        owner = f"operation {number}"
        operations.append(parse_operation(fields, owner, presses, source))
        # The published files spell it with one c.
        key = "successors" if "successors" in fields else "sucessors"
        for successor in whole_numbers(
            json_field(fields, key, owner, source), f"the successors of {owner}", source
        ):
            if successor not in index:
                raise InputError(f"{owner} has the unknown successor {successor}", source)
            arcs.append((index[number], index[successor]))
    instance = ShopInstance(name, operations, arcs, presses, source)
    pinned_machines(instance)
    return instance


def parse_press(fields: Any, owner: str, source: object) -> Press:
    sizes, edges = (
        whole_numbers(json_field(fields, key, owner, source), f"{key} of {owner}", source)
        for key in ("setup_size", "availability")
    )
    others = [
        whole_number(json_field(fields, key, owner, source), f"{key} of {owner}", source)
        for key in ("setup_color", "setup_varnish")
    ]
    if len(sizes) != 2:
        raise InputError(
            f"setup_size of {owner} must be two numbers: to shrink and to grow", source
        )
    if len(edges) % 2 or edges[:-1] != sorted(edges[:-1]):
        raise InputError(f"availability of {owner} must be from-to pairs in rising order", source)
    downtimes: list[tuple[int, int]] = []
    for begin, end in zip([0, *edges[1:-1:2]], edges[::2], strict=False):
        if downtimes and downtimes[-1][1] == begin:
            begin = downtimes.pop()[0]
        downtimes += [(begin, end)] * (begin < end)
    return Press((*sizes, *others), downtimes)


def parse_operation(
    fields: Any, owner: str, presses: dict[int, Press], source: object
) -> Operation:
    def number(key: str, default: int | None = None, least: int = 0) -> int:
        return whole_number(
            json_field(fields, key, owner, source, default), f"{key} of {owner}", source, least
        )

    machines, times = (
        whole_numbers(json_field(fields, key, owner, source), f"{key} of {owner}", source)
        for key in ("resources", "time")
    )
    if len(machines) != len(times) or len(set(machines)) < len(machines):
        raise InputError(f"{owner} needs one time for each of its machines, listed once", source)
    for machine in set(machines).difference(presses):
        raise InputError(f"{owner} names the unknown machine {machine}", source)
    overlap = json_field(fields, "overlap", owner, source, 1)
    if not isinstance(overlap, int | float) or isinstance(overlap, bool) or not 0 < overlap <= 1:
        raise InputError(f"overlap of {owner} must be above 0 and at most 1", source)
    fixed = number("starting", -1, -1)
    features = tuple(number(key) for key in ("size", "color", "varnish"))
    return Operation(
        owner,
        dict(zip(machines, times, strict=True)),
        number("release", 0),
        None if fixed < 0 else fixed,
        Fraction(str(overlap)),
        features,
    )


def pinned_machines(instance: ShopInstance) -> dict[int, int]:
    """The machine of each fixed operation: the first on which it fits after the fixed ones
    before or, if one then has none, those that a search finds."""
    operations = instance.operations
    fixed = sorted((o.fixed, index) for index, o in enumerate(operations) if o.fixed is not None)
    pinned: dict[int, int] = {}
    last: dict[int, tuple[Operation | None, int]] = {}
    for start, index in fixed:
        operation = operations[index]
        for machine, time in operation.times.items():
            press, (before, free) = instance.presses[machine], last.get(machine, (None, 0))
            begin = start - changeover(press, before, operation)
            if begin < free:
                cause = (
                    f"{before.name} is fixed too close before it"
                    if before
                    else "its setup would begin before 0"
                )
            elif is_down(press, begin, start):
                cause = f"machine {machine} is down then, or during its setup"
            else:
                pinned[index], last[machine] = machine, (operation, work_end(press, start, time))
                break
        else:
            cause = f"{operation.name} cannot start at {start}: {cause}"
            return fixed_machines(instance, punctual_placements(instance, cause))
    return pinned

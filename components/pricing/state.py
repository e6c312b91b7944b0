"""Hooks for a given state: an array, or a tuple of arrays."""

from typing import Any

import numpy as np

from ..core.clock import charge
from ..native.jit import glue
from ..native.records import Opaque, field_values, viewer
from .deltas import DeltaModel, build_state, delta_context
from .model import given_data, solution_view


@glue
def given_state(data: Any, solution: Any) -> Any:
    raise NotImplementedError


def state_arrays(state: Any) -> tuple[Any, ...]:
    return tuple(state) if isinstance(state, tuple) else (state,)


def new_state(struct: type[Opaque], sample: Any) -> Opaque:
    arrays = [np.zeros(array.shape, array.dtype) for array in state_arrays(sample)]
    return struct(**dict(zip(struct._layout.fields, arrays, strict=True)))


def array_copier(count: int) -> Any:
    """A kernel that copies the first `count` arrays of one tuple into those of another."""
    last = count - 1
    earlier = array_copier(last) if last else glue(lambda kept, built: None)

    @glue
    def copy_arrays(kept: Any, built: Any) -> None:
        earlier(kept, built)
        target, source = kept[last], built[last]
        if target.shape != source.shape:
            raise ValueError("the arrays of a state must have the same shapes for all solutions")
        for index in np.ndindex(target.shape):
            target[index] = source[index]

    return copy_arrays


def state_hooks(struct: type[Opaque], sample: Any) -> dict[Any, Any]:
    """`struct` has a field for each array of states like `sample`."""
    view, container = viewer(struct), type(sample)
    copy_arrays = array_copier(len(state_arrays(sample)))
    is_tuple = isinstance(sample, tuple)
    if not is_tuple:
        packed = glue(lambda arrays: arrays[0])
    elif container is tuple:
        packed = glue(lambda arrays: arrays)
    else:
        packed = glue(lambda arrays: container(*arrays))

    @glue
    def context(model: DeltaModel) -> Any:
        state = packed(field_values(view(model.state)))
        return given_data(model.data), solution_view(model, model.mirror), state

    @glue
    def build(model: DeltaModel) -> None:
        built = given_state(given_data(model.data), solution_view(model, model.mirror))
        # As a plain tuple: the cache could not tell two plugins' classes of one name apart.
        copy_arrays(field_values(view(model.state)), built[:] if is_tuple else (built,))
        charge(model.clock, model.build_price)
        model.building += model.build_price

    return {delta_context: context, build_state: build}

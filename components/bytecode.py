"""Arithmetic that a grammar evolved, run by a small stack machine. Every result is finite."""

import math

import numpy as np

from .arrays import Floats, Ints
from .clock import Clock, charge
from .native.jit import kernel
from .native.structs import Struct

# Each operation and its number of operands, in the order of the codes below.
OPERATIONS = {
    "+": 2,
    "-": 2,
    "*": 2,
    "/": 2,
    "min": 2,
    "max": 2,
    "abs": 1,
    "sqrt": 1,
    "log": 1,
    "exp": 1,
    "cos": 1,
}
ADD, SUBTRACT, MULTIPLY, DIVIDE, SMALLER, LARGER, ABSOLUTE, ROOT, LOGARITHM, EXPONENTIAL, COSINE = (
    range(11)
)
LARGEST_RESULT = 1e100


class Bytecode(Struct):
    """`slots` holds the variables, which the user sets, then the constants. A code of 0 or more is
    an operation; a negative one pushes the slot `~code`."""

    codes: Ints
    slots: Floats
    stack: Floats
    price: float

    def __init__(self, postfix: tuple[str | float, ...], variables: tuple[str, ...]) -> None:
        super().__init__(stack=np.empty(len(postfix)))
        self.postfix = postfix
        constants = [item for item in postfix if not isinstance(item, str)]
        slots, operations = [*variables, *constants], list(OPERATIONS)
        codes = [operations.index(i) if i in operations else ~slots.index(i) for i in postfix]
        self.codes = np.array(codes, np.int32)
        self.slots = np.array([0.0] * len(variables) + constants)
        self.price = 4 + sum(12 if code >= LOGARITHM else 2.5 for code in codes)


@kernel
def calculate(program: Bytecode, clock: Clock) -> float:
    stack, top = program.stack, -1
    for code in program.codes:
        if code < 0:
            top += 1
            result = program.slots[~code]
        elif code <= LARGER:
            top -= 1
            result = binary_operation(code, stack[top], stack[top + 1])
        else:
            result = unary_operation(code, stack[top])
        stack[top] = max(-LARGEST_RESULT, min(result, LARGEST_RESULT))
    charge(clock, program.price)
    return stack[0]


@kernel
def binary_operation(code: int, a: float, b: float) -> float:
    if code == ADD:
        return a + b
    if code == SUBTRACT:
        return a - b
    if code == MULTIPLY:
        return a * b
    if code == DIVIDE:
        return a / b if b else 1.0
    return min(a, b) if code == SMALLER else max(a, b)


@kernel
def unary_operation(code: int, a: float) -> float:
    if code == ABSOLUTE:
        return abs(a)
    if code == ROOT:
        return math.sqrt(abs(a))
    if code == LOGARITHM:
        return math.log(abs(a)) if a else 0.0
    return math.exp(min(a, 300.0)) if code == EXPONENTIAL else math.cos(a)

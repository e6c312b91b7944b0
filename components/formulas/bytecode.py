"""Arithmetic that a grammar evolved, run by a small stack machine. Every result is finite."""

import math

import numpy as np

from ..core.arrays import Floats, FloatTable, Ints
from ..core.clock import Clock, charge
from ..native.jit import inline, kernel
from ..native.structs import Struct

# Each operation and its number of operands, in the order of the codes below. Those from `log` on
# call the C library, and take far longer.
OPERATIONS = {
    **dict.fromkeys(("+", "-", "*", "/", "min", "max", "less"), 2),
    **dict.fromkeys(("abs", "sqrt", "square"), 1),
    "choose": 3,
    **dict.fromkeys(("log", "exp", "cos"), 1),
    "pow": 2,
}
ADD, SUBTRACT, MULTIPLY, DIVIDE, SMALLER, LARGER, LESS, ABSOLUTE, ROOT, SQUARE = range(10)
CHOOSE, LOGARITHM, EXPONENTIAL, COSINE, POWER = range(10, 15)
LARGEST_RESULT = 1e100


class Bytecode(Struct):
    """`slots` holds the variables, which the user sets, then the constants. A code of 0 or more is
    an operation; a negative one pushes the slot `~code`."""

    codes: Ints
    slots: Floats
    stack: Floats
    price: float
    # The variables of its calls, while there is room. A row ends with the candidate's number.
    log: FloatTable
    logged: int

    def __init__(self, postfix: tuple[str | float, ...], variables: tuple[str, ...]) -> None:
        super().__init__(stack=np.empty(len(postfix)))
        self.postfix, self.variables = postfix, variables
        constants = [item for item in postfix if not isinstance(item, str)]
        slots, operations = [*variables, *constants], list(OPERATIONS)
        codes = [operations.index(i) if i in OPERATIONS else ~slots.index(i) for i in postfix]
        self.codes = np.array(codes, np.int32)
        self.slots = np.array([0.0] * len(variables) + constants)
        self.price = 4 + sum(12 if code >= LOGARITHM else 2.5 for code in codes)

    def keep_log(self, rows: int) -> None:
        self.log = np.zeros((rows, len(self.variables) + 1))


@inline
def cut_off(number: float) -> float:
    return max(-LARGEST_RESULT, min(number, LARGEST_RESULT))


@kernel
def calculate(program: Bytecode, clock: Clock) -> float:
    stack, top = program.stack, -1
    if program.logged < len(program.log):
        for slot in range(program.log.shape[1] - 1):
            program.log[program.logged, slot] = program.slots[slot]
        program.logged += 1
    for code in program.codes:
        if code < 0:
            top += 1
            result = program.slots[~code]
        elif code <= LESS or code == POWER:
            top -= 1
            result = binary_operation(code, stack[top], stack[top + 1])
        elif code == CHOOSE:
            top -= 2
            result = stack[top + 1] if stack[top] > 0 else stack[top + 2]
        else:
            result = unary_operation(code, stack[top])
        stack[top] = cut_off(result)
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
    if code == LESS:
        return 1.0 if a < b else 0.0
    if code == POWER:
        return math.exp(min(b * math.log(abs(a)), 300.0)) if a else 0.0
    return min(a, b) if code == SMALLER else max(a, b)


@kernel
def unary_operation(code: int, a: float) -> float:
    if code == ABSOLUTE:
        return abs(a)
    if code == ROOT:
        return math.sqrt(abs(a))
    if code == SQUARE:
        return a * a
    if code == LOGARITHM:
        return math.log(abs(a)) if a else 0.0
    return math.exp(min(a, 300.0)) if code == EXPONENTIAL else math.cos(a)

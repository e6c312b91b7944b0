"""A formula that runs over many candidates at once: each operation sweeps a column of them."""

import numpy as np

from ..core.arrays import Floats, Longs, LongTable
from ..core.clock import Clock
from ..native.jit import kernel
from .bytecode import (
    LARGEST_RESULT,
    LOGARITHM,
    OPERATIONS,
    POWER,
    Bytecode,
    binary_operation,
    cut_off,
    unary_operation,
)
from .lanes import LANES, sweep_lanes

# The candidates of one sweep.
COLUMN = 64
OPERAND_COUNTS = tuple(OPERATIONS.values())


class Rule(Bytecode):
    """Each slot has a column of `cells`, and then each instruction one for its result."""

    clock: Clock
    cells: Floats
    # Each is a code and three operands' columns. Equal parts of the formula share one.
    instructions: LongTable
    # By column: 1 if it has a number for each candidate, and 0 if one for all.
    varying: Longs
    # By variable, whether the formula has it.
    used: Longs
    answer: int
    sweep_price: float
    candidate_price: float

    def __init__(self, postfix: tuple[str | float, ...], variables: tuple[str, ...]) -> None:
        super().__init__(postfix, variables)
        first, stack = len(self.slots), []
        columns: dict[tuple[int, ...], int] = {}
        for code in self.codes.tolist():
            if code < 0:
                stack.append(~code)
                continue
            count = OPERAND_COUNTS[code]
            instruction = (code, *(stack[-count:] * 3)[:3])
            stack[-count:] = [columns.setdefault(instruction, first + len(columns))]
        self.instructions = np.array(list(columns), np.int64).reshape(-1, 4)
        memory = np.zeros((first + len(columns)) * COLUMN + LANES)
        # A vector that lies across two cache lines takes twice as long.
        self.cells = memory[-(memory.ctypes.data // 8) % LANES :][: len(memory) - LANES]
        self.cells.reshape(-1, COLUMN)[:first, :LANES] = self.slots.clip(
            -LARGEST_RESULT, LARGEST_RESULT
        )[:, None]
        self.varying, self.answer = np.zeros(first + len(columns), np.int64), stack[0]
        self.used = np.array([name in postfix for name in variables], np.int64)
        self.sweep_price = 10 + 3.0 * len(columns)
        self.candidate_price = 0.5 + sum(8 if i[0] >= LOGARITHM else 0.1 for i in columns)

    def keep_log(self, rows: int) -> None:
        super().keep_log(rows)
        self.used[:] = 1


@kernel
def log_candidates(rule: Rule, low: int, count: int) -> None:
    """Those whose variables are in their columns, which begin with the candidate `low`."""
    for place in range(min(count, len(rule.log) - rule.logged)):
        for column in range(len(rule.used)):
            value = rule.cells[column * COLUMN + place * rule.varying[column]]
            rule.log[rule.logged, column] = value
        rule.log[rule.logged, len(rule.used)] = low + place
        rule.logged += 1


@kernel
def sweep_columns(rule: Rule, count: int) -> None:
    """For this many candidates, whose variables are in their columns."""
    cells, varying, first = rule.cells, rule.varying, len(rule.slots)
    for index in range(len(rule.instructions)):
        row = np.uint32(index)
        code, a = rule.instructions[row, 0], rule.instructions[row, 1]
        b, c = rule.instructions[row, 2], rule.instructions[row, 3]
        steps = varying[np.uint32(a)], varying[np.uint32(b)], varying[np.uint32(c)]
        varies = varying[np.uint32(first + index)] = steps[0] | steps[1] | steps[2]
        starts = (first + index) * COLUMN, a * COLUMN, b * COLUMN, c * COLUMN
        if code < LOGARITHM:
            sweep_lanes(cells, code, (count + LANES - 1) // LANES * varies, starts, steps)
            continue
        for place in range(count if varies else 1):
            x, y = cells[starts[1] + place * steps[0]], cells[starts[2] + place * steps[1]]
            result = binary_operation(code, x, y) if code == POWER else unary_operation(code, x)
            cells[starts[0] + place] = cut_off(result)
        for place in range(1, 1 if varies else LANES):
            cells[starts[0] + place] = cells[starts[0]]

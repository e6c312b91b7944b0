"""Small problems that declare grids, precedence and names in ways that the examples do not."""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, FloatTable, move, mutation, problem, random_below


class Board(NamedTuple):
    # By row, and by one of four columns.
    weights: FloatTable
    # What the costs are multiplied by, and then each violation.
    factors: Floats


def generate(size, seed):
    return Board(np.random.default_rng(seed).integers(1, 99, (size, 4)), np.ones(3))


def all_but_one(board):
    """Of three choices, the cells of every third diagonal lack one."""
    rows, columns, choices = np.indices((*board.weights.shape, 3))
    return ((rows + columns) % 3 > 0) | (choices != rows % 3)


GRID = {"data": Board, "size": lambda board: board.weights.shape, "generate": generate}
GRID |= {"encoding": "grid", "choices": 3, "allowed": all_but_one}
ROWS = {"data": Board, "size": lambda board: len(board.weights), "generate": generate}


@problem("timetable", constraints=["load", "variety"], **GRID)
def timetable(board, grid):
    total, load, variety = 7.0 * board.factors[0], 0.0, 0.0
    for row in range(len(grid)):
        cost, over, _ = lessons(board, row, grid[row])
        total, load = total + cost, load + max(0.0, over)
    for column in range(4):
        cost, _, alike = period(board, column, grid[:, column])
        total, variety = total + cost, variety + alike
    return total, load, variety


@timetable.row_cost
def lessons(board, row, cells):
    cost = 0.0
    for column in range(4):
        cost -= board.weights[row, column] * cells[column]
    return cost * board.factors[0], (cells.sum() - 5) * board.factors[1], 0


@timetable.column_cost
def period(board, column, cells):
    alike = 0
    for row in range(1, len(cells)):
        alike += cells[row] == cells[row - 1]
    return cells[0] * column * board.factors[0], 0, alike * board.factors[2]


@mutation("turn_cell", problem=timetable)
def turn_cell(me, grid):
    grid[0, 1 + random_below(me, 2)] = random_below(me, 3)


@problem("squares", **GRID)
def squares(board, grid):
    return (row_sums(board, grid) ** 2).sum()


@squares.state
def row_sums(board, grid):
    return (board.weights * grid).sum(axis=1) - 150


@squares.delta("reassign")
def square_change(board, grid, sums, row, column, choice):
    after = sums[row] + board.weights[row, column] * (choice - grid[row, column])
    return after**2 - sums[row] ** 2


@squares.update("reassign")
def sum_change(board, grid, sums, row, column, choice):
    sums[row] += board.weights[row, column] * (choice - grid[row, column])


@squares.conflict
def far_off(board, grid, sums, row, column):
    return abs(sums[row]) > 20


def free_column(row):
    return (1 - row) % 3


@move("raise_row", problem=squares)
def raise_row(me, grid, sums, row):
    """One cell goes to its top if the row is too low, and else to 0."""
    grid[row, free_column(row)] = 2 * (sums[row] < 0)


@raise_row.count
def rows(me, grid, sums):
    return len(sums)


@raise_row.delta
def raising_change(me, grid, sums, row):
    return square_change(me.data, grid, sums, row, free_column(row), 2 * (sums[row] < 0))


@raise_row.update
def raising_sums(me, grid, sums, row):
    sum_change(me.data, grid, sums, row, free_column(row), 2 * (sums[row] < 0))


def halves_first(board):
    return [(element // 2, element) for element in range(2, len(board.weights), 2)]


@problem("chores", precedence=halves_first, **ROWS)
def chores(board, order):
    total = 0.0
    for place, element in enumerate(order):
        if element > 1 and element % 2 == 0 and element // 2 not in order[:place]:
            raise ValueError("the precedence is broken")
        total += place * board.weights[element, 0] * board.factors[0]
    return total


@chores.delta("swap")
def chore_change(board, order, i, j):
    return (j - i) * (board.weights[order[i], 0] - board.weights[order[j], 0]) * board.factors[0]


def first_is_taken(board):
    return np.arange(2) + np.arange(len(board.weights))[:, None] > 0


@problem(
    "picks",
    encoding="bits",
    maximise=True,
    constraints=["weight", "volume"],
    allowed=first_is_taken,
    **ROWS,
)
def picks(board, bits):
    over = overloads(board, bits) * board.factors[1:]
    return (board.weights[:, 0] * bits).sum() * board.factors[0], over[0], over[1]


@picks.state
def overloads(board, bits):
    """Random solutions keep the second limit."""
    weights, volumes = board.weights[:, 1], board.weights[:, 2]
    weight = (weights * bits).sum() - max(weights[0], weights.sum() // 2)
    return np.array([weight, (volumes * bits).sum() - max(volumes[0], volumes.sum() * 4 // 5)])


@picks.delta("flip")
def pick_change(board, bits, over, item):
    change, factors = board.weights[item] * (1 - 2 * bits[item]), board.factors
    weight = max(0.0, over[0] + change[1]) - max(0.0, over[0])
    volume = max(0.0, over[1] + change[2]) - max(0.0, over[1])
    return change[0] * factors[0], weight * factors[1], volume * factors[2]


@picks.update("flip")
def pick_loads(board, bits, over, item):
    over += board.weights[item, 1:3] * (1 - 2 * bits[item])


@picks.repair
def drop_from_the_end(board, bits):
    for item in range(len(bits) - 1, 0, -1):
        if bits[item] and overloads(board, bits).max() > 0:
            bits[item] = 0

"""A variable-depth search after Lin and Kernighan.

Dropping an edge leaves a path. Each step joins the path's loose end to a candidate and drops the
edge before that, which reverses a prefix of the path. The reversals are only noted, and looked
through; the tour is changed once, if the chain gains.
"""

import numpy as np

from ...components.core.arrays import LongCube, Longs, wide
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.trajectory.moves import Improvement
from .directed.path_swaps import PathSwaps, path_swaps
from .neighbours import Candidates, candidate_lists
from .rejoin import FIRST, LENGTH, STEP, rejoin, set_piece
from .tour import ANY_CITY, MAX_PIECES, Tour, beside, city_at, leg, position_of, wrapped

# The columns of an option for a step.
PREFIX, JOINED, LOOSE, WORTH = range(4)


class LinKernighan(Improvement, name="lin_kernighan", cite="Lin and Kernighan 1973"):
    """A chain of 2-opt moves, kept up to the point where it gains most.

    If distances are directed, it is a chain of path swaps.
    """

    model: Tour
    neighbours: int = parameter(8, "candidates of each city", 1, 100)
    depth: int = parameter(15, "most steps in a chain", 1, MAX_PIECES - 2)
    breadth: int = parameter(5, "choices tried at the first step; half as many at each next", 1, 20)
    focused: bool = parameter("false", "a chain only begins by dropping an edge that is new")
    candidates: Candidates
    swaps: PathSwaps | None
    # The path begins at this position of the tour, and runs in this direction.
    origin: int
    step: int
    # By level: the best options, how many there are and were tried, and the chain's state.
    options: LongCube
    option_counts: Longs
    tried: Longs
    prefixes: Longs
    ends: Longs
    joined: Longs
    gains: Longs

    def prepare(self) -> None:
        self.candidates = candidate_lists(self.model, self.neighbours)
        self.swaps = path_swaps(self.model, self.neighbours, self.depth, self.breadth)
        levels = self.depth + 1
        self.options = np.empty((levels, self.breadth + 1, 4), np.int64)
        self.option_counts, self.tried, self.prefixes, self.ends, self.joined, self.gains = (
            np.zeros((6, levels), np.int64)
        )

    @method
    def improve(self, element: int) -> bool:
        if self.swaps:
            return self.swaps.improve(element)
        tour = self.model
        new, tour.joined[element] = tour.joined[element] if self.focused else ANY_CITY, ANY_CITY
        for forward in range(2 if tour.size > 3 else 0):
            step = 1 - 2 * forward
            if beside(tour, element, -step) != new and try_chains(self, element, step):
                return True
        return False


@kernel
def try_chains(search: LinKernighan, anchor: int, step: int) -> bool:
    """Backtrack over the chains that begin by dropping the edge on one side of `anchor`."""
    tour = search.model
    search.origin, search.step = wrapped(position_of(tour, anchor) + step, tour.size), step
    search.ends[0] = city_at(tour, search.origin)
    search.gains[0] = leg(tour, anchor, search.ends[0])
    level = best_level = best_gain = 0
    list_options(search, 0, 0)
    while level >= 0:
        if search.tried[level] == search.option_counts[level]:
            if best_gain:
                break
            level -= 1
            continue
        option = search.options[level, search.tried[level]]
        search.tried[level] += 1
        search.prefixes[level], search.joined[level] = option[PREFIX], option[JOINED]
        level += 1
        search.ends[level] = option[LOOSE]
        search.gains[level] = search.gains[level - 1] + option[WORTH]
        closed = search.gains[level] - leg(tour, option[LOOSE], anchor)
        if closed > best_gain:
            best_level, best_gain = level, closed
        list_options(search, level, best_gain)
    if best_gain:
        apply_chain(search, best_level)
        tour.cost -= best_gain
    return best_gain > 0


@inline
def list_options(search: LinKernighan, level: int, best_gain: int) -> None:
    """The steps from the loose end that keep the gain above `best_gain`, most promising first."""
    tour, end, options = search.model, search.ends[level], search.options[level]
    cities, lengths = search.candidates.cities[end], search.candidates.lengths[end]
    wanted, count = max(1, (search.breadth + (1 << level) - 1) >> level), 0
    charge(search.clock, 22 + tour.distances.price)
    for k in range(len(cities) if level < search.depth else 0):
        if search.gains[level] - lengths[k] <= best_gain:
            break
        city = wide(cities[k])
        prefix = place_in_path(search, city, level)
        charge(search.clock, 10 + 2.0 * level + tour.distances.price)
        if prefix < 2 or prefix == tour.size - 1:
            continue
        loose = city_in_path(search, prefix - 1, level)
        worth = leg(tour, city, loose) - lengths[k]
        if (count == wanted and worth <= options[count - 1, WORTH]) or was_added(
            search, city, loose, level
        ):
            continue
        count = min(count + 1, wanted)
        place = count - 1
        while place and options[place - 1, WORTH] < worth:
            for column in range(4):
                options[place, column] = options[place - 1, column]
            place -= 1
        option = options[place]
        option[PREFIX], option[JOINED], option[LOOSE], option[WORTH] = prefix, city, loose, worth
    search.option_counts[level], search.tried[level] = count, 0


@inline
def place_in_path(search: LinKernighan, city: int, level: int) -> int:
    tour = search.model
    place = wrapped((position_of(tour, city) - search.origin) * search.step, tour.size)
    for earlier in range(level):
        prefix = search.prefixes[np.uint64(earlier)]
        place = prefix - 1 - place if place < prefix else place
    return place


@inline
def city_in_path(search: LinKernighan, place: int, level: int) -> int:
    for back in range(level):
        prefix = search.prefixes[np.uint64(level - 1 - back)]
        place = prefix - 1 - place if place < prefix else place
    return city_at(search.model, search.origin + place * search.step)


@inline
def was_added(search: LinKernighan, a: int, b: int, level: int) -> bool:
    found = False
    for earlier in range(level):
        end, joined = search.ends[np.uint64(earlier)], search.joined[np.uint64(earlier)]
        found |= ((end == a) & (joined == b)) | ((end == b) & (joined == a))
    return found


@kernel
def apply_chain(search: LinKernighan, levels: int) -> None:
    """Replay the reversals on pieces of the tour: each cuts one piece, and turns those before."""
    tour, pieces = search.model, search.model.pieces
    set_piece(tour, 0, search.origin, tour.size, search.step)
    for level in range(levels):
        cut, left = 0, search.prefixes[level]
        while left > pieces[cut, LENGTH]:
            left -= pieces[cut, LENGTH]
            cut += 1
        for index in range(level, cut - 1, -1):
            set_piece(
                tour, index + 1, pieces[index, FIRST], pieces[index, LENGTH], pieces[index, STEP]
            )
        first, length, step = pieces[cut, FIRST], pieces[cut, LENGTH], pieces[cut, STEP]
        set_piece(tour, cut, first, left, step)
        set_piece(tour, cut + 1, first + left * step, length - left, step)
        for index in range(cut // 2 + 1):
            turn_pieces(tour, index, cut - index)
        charge(search.clock, 20 + 4.0 * level)
    rejoin(tour, levels + 1)


@inline
def turn_pieces(tour: Tour, a: int, b: int) -> None:
    """Exchange two pieces, and reverse each."""
    first_a, length_a, step_a = tour.pieces[a, FIRST], tour.pieces[a, LENGTH], tour.pieces[a, STEP]
    first_b, length_b, step_b = tour.pieces[b, FIRST], tour.pieces[b, LENGTH], tour.pieces[b, STEP]
    set_piece(tour, a, first_b + step_b * (length_b - 1), length_b, -step_b)
    set_piece(tour, b, first_a + step_a * (length_a - 1), length_a, -step_a)

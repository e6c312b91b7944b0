"""The double bridge."""

from ...components.control.value import Value, whole_value
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.model import load
from ...components.core.rng import below
from ...components.core.status import Status
from ...components.native.jit import inline
from ...components.native.structs import method
from ...components.search.trajectory.kicks import Kick
from .rejoin import rejoin, set_piece
from .tour import Tour, city_at, leg


class DoubleBridge(Kick, name="double_bridge", cite="Martin, Otto and Felten 1991"):
    """Three short paths that follow each other change places: A B C D becomes A D C B."""

    model: Tour
    span: Value = parameter(50, "most cities in each path", 1)

    @method
    def kick(self, status: Status) -> None:
        tour = self.model
        if tour.size < 5:
            tour.randomise(tour.rewritten)
            load(tour, tour.rewritten, tour.evaluate(tour.rewritten))
            return
        span = whole_value(self.span, status, (tour.size - 1) // 3)
        # The paths begin at these positions, which may be negative but stay within one lap.
        b = below(self.rng, tour.size) - tour.size + 1
        c = b + 1 + below(self.rng, span)
        d = c + 1 + below(self.rng, span)
        a = d + 1 + below(self.rng, span)
        tour.cost += bridge(tour, b, d) + bridge(tour, c, a)
        set_piece(tour, 0, a, tour.size - (a - b), 1)
        set_piece(tour, 1, d, a - d, 1)
        set_piece(tour, 2, c, d - c, 1)
        set_piece(tour, 3, b, c - b, 1)
        rejoin(tour, 4)
        charge(self.clock, 40 + 8 * tour.distances.price)


@inline
def bridge(tour: Tour, p: int, q: int) -> int:
    """The change in length when the edges into two positions exchange their targets."""
    from_p, to_p, from_q, to_q = (
        city_at(tour, p - 1),
        city_at(tour, p),
        city_at(tour, q - 1),
        city_at(tour, q),
    )
    return (
        leg(tour, from_p, to_q)
        + leg(tour, from_q, to_p)
        - leg(tour, from_p, to_p)
        - leg(tour, from_q, to_q)
    )

"""The interface between random keys and a problem's solutions."""

from ...core.arrays import Floats, Ints
from ...core.component import Component
from ...native.structs import method


class Decoder(Component, kind="decoder"):
    key_count: int

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        """Fill `genes` with the solution that the keys stand for. Returns its cost."""
        raise NotImplementedError

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        """Fill `keys` so that they decode to this solution."""
        raise NotImplementedError

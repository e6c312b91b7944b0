"""An amount for each element. To all that does not know of amounts, they are keys."""

from ..keys.model import KeyModel
from .scale import AmountScale


class AmountModel(KeyModel):
    scale: AmountScale

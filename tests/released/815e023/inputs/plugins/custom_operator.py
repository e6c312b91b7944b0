"""An operator of your own, for the grammar beside this file:

heursmith design tsp --plugin examples/custom_operator.py --grammar examples/custom.bnf
"""

from heursmith.plugin import mutation, random_below, separation, whole


@mutation("long_leg", tries=whole(3, 1, 100, "legs looked at"))
def reverse_from_long_leg(me, tour):
    """Reverse a slice that begins behind the longest of a few random legs."""
    low, longest = 0, -1.0
    for _ in range(me.tries):
        place = random_below(me, len(tour))
        distance = separation(me, tour[place - 1], tour[place])
        if distance > longest:
            low, longest = place, distance
    other = random_below(me, len(tour) + 1)
    piece = tour[min(low, other) : max(low, other)]
    piece[:] = piece[::-1].copy()

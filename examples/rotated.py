"""Rastrigin's and Rosenbrock's functions, shifted and rotated, in plain Python. Both are least, at
0, in a random place.

heursmith generate rastrigin --plugin examples/rotated.py --out hills.json
heursmith solve rastrigin hills.json --plugin examples/rotated.py --evaluations 2000
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, FloatTable, problem


class Landscape(NamedTuple):
    shift: Floats
    rotation: FloatTable


def generate(size, seed):
    rng = np.random.default_rng(seed)
    rotation, triangle = np.linalg.qr(rng.normal(size=(size, size)))
    return Landscape(rng.uniform(-4, 4, size), rotation * np.sign(triangle.diagonal()))


BOX = {
    "data": Landscape,
    "encoding": "amounts",
    "size": lambda landscape: len(landscape.shift),
    "bounds": (-5, 5),
    "python": True,
    "evaluations": 2000,
    "generate": generate,
    "usual_size": 20,
}


@problem("rastrigin", **BOX)
def rastrigin(landscape, amounts):
    z = landscape.rotation @ (amounts - landscape.shift)
    return z @ z + 10 * (len(z) - np.cos(2 * np.pi * z).sum())


@problem("rosenbrock", **BOX)
def rosenbrock(landscape, amounts):
    z = landscape.rotation @ (amounts - landscape.shift) + 1
    valley, slope = z[1:] - z[:-1] ** 2, z[:-1] - 1
    return 100 * valley @ valley + slope @ slope

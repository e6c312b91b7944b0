"""Wind farm layout: choose the cells of a grid that get a turbine, for the least cost of energy.

After Kheiri, Daffalla, Noureldien and Özcan, "Selection hyper-heuristics for solving the wind farm
layout optimisation problem". The wakes, the turbine, the grid and the XML files are WindFLO's. The
cost is the paper's equation (1), with 1 + r for its 1 - r, which would make the annuity negative.

heursmith generate wind-farm --plugin examples/wind_farm.py --out site.json
heursmith solve wind-farm site.json --plugin examples/wind_farm.py
heursmith solve wind-farm practice_0.xml --plugin examples/wind_farm.py
"""

from functools import cached_property
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from scipy import sparse

from heursmith.plugin import Floats, FloatTable, problem

RADIUS, THRUST, SPREAD = 38.5, 0.8, 0.075
# Turbines must stand more than eight radii apart.
SPACING = 8.001 * RADIUS
# The power is linear from 3.5 m/s, counted in steps of 0.5, and 1,500 kW from 14 m/s on.
SPEEDS = np.linspace(3.5, 14, 22)
POWERS = np.append(140.86 * (SPEEDS[:-1] + 0.25) - 500, 1500)
ANNUITY = (1 - 1.03**-20) / 0.03


class Site(NamedTuple):
    cells: FloatTable
    # For each sector of the compass: the Weibull distribution of speeds, and how often it blows.
    scales: Floats
    shapes: Floats
    shares: Floats


class Farm(Site):
    """What does not depend on the layout is worked out once."""

    @cached_property
    def wakes(self):
        """The squared share of its wind that a cell loses: by sector and cell, and by its cause."""
        places, blocks = self.cells @ [1, 1j], []
        for angle in (np.arange(len(self.shares)) + 0.5) * 2 * np.pi / len(self.shares):
            apart = (places[:, None] - places) * np.exp(-1j * angle)
            hit = np.nonzero((abs(apart.imag) < RADIUS + SPREAD * apart.real) & (apart != 0))
            loss = (1 - np.sqrt(1 - THRUST)) / (1 + SPREAD * abs(apart.real[hit]) / RADIUS) ** 2
            blocks.append(sparse.csr_array((loss**2, hit), apart.shape))
        return sparse.vstack(blocks, "csr")

    @cached_property
    def yields(self):
        """For each sector, a turbine's energy as a polynomial of its loss, for speed."""
        losses = np.linspace(0, 0.4, 41)
        scales = np.outer(1 - losses, self.scales)[..., None]
        exceeded = np.exp(-((SPEEDS / scales) ** self.shapes[:, None]))
        # WindFLO weighs a sector by its width in degrees too.
        weights = self.shares * 360 / len(self.shares)
        return polyfit(losses, exceeded @ np.diff(POWERS, prepend=0) * weights, 8)[..., None]

    def energies(self, built):
        squares = (self.wakes @ built).reshape(len(self.shares), -1).compress(built, axis=1)
        return polyval(np.sqrt(squares), self.yields, tensor=False).sum(axis=0)


def grid(width, height, obstacles):
    cells = np.mgrid[0:width:SPACING, 0:height:SPACING].reshape(2, -1).T
    for corners in obstacles:
        cells = cells[~((corners[:2] < cells) & (cells < corners[2:])).all(axis=1)]
    return cells


def read(text):
    root = ElementTree.fromstring(text)

    def table(tag, *keys):
        return np.array([[float(node.attrib[key]) for key in keys] for node in root.iter(tag)])

    sides = (float(root.findtext(f"Parameters/{side}")) for side in ("Width", "Height"))
    obstacles = table("obstacle", "xmin", "ymin", "xmax", "ymax")
    return Farm(grid(*sides, obstacles), *table("angle", "c", "k", "omega").T)


def generate(size, seed):
    """Like WindFLO's: about `size` cells, up to three obstacles, and a prevailing wind."""
    rng = np.random.default_rng(seed)
    sides = SPACING * np.sqrt(size * rng.uniform(1, 1.5) ** np.array([1, -1]))
    corners = sides * rng.uniform(0, 0.8, (rng.integers(4), 2))
    cells = grid(*sides, np.hstack([corners, corners + sides * [0.2, 0.14]]))
    scales = rng.normal(rng.uniform(4, 9), 1.1, 24).clip(1.5)
    shares = 1 + np.cos(np.linspace(0, rng.uniform(np.pi, 2 * np.pi), 24) + rng.uniform(0, np.pi))
    shares = np.roll(shares / shares.sum(), rng.integers(24))
    return Farm(cells, scales, rng.normal(rng.uniform(1.4, 2.3), 0.5, 24).clip(0.1), shares)


def layout(farm, bits):
    """There is a bit for each cell, and then one for each substation that could be bought. Every
    30th turbine needs a substation, so the cheap farms stop one short. Marked cells come first."""
    marks, substations = np.split(bits, [len(farm.cells)])
    # The golden ratio scatters ties over the site.
    ranked = np.argsort(np.arange(len(marks)) * 0.618034 % 1 - marks)
    built = np.zeros_like(marks)
    built[ranked[: 30 * substations.sum() + 29]] = 1
    return built


def cost_of_energy(farm, built):
    turbines = built.sum()
    outlay = (750_000 + 20_000) * turbines + 8_000_000 * (turbines // 30)
    return outlay / ANNUITY / (8760 * farm.energies(built).sum()) + 0.1 / turbines


@problem(
    "wind-farm",
    data=Farm,
    python=True,
    evaluations=2000,
    encoding="bits",
    size=lambda farm: len(farm.cells) + len(farm.cells) // 30,
    read=read,
    generate=generate,
    usual_size=400,
)
def cost(farm, bits):
    return cost_of_energy(farm, layout(farm, bits))


@cost.details
def turbines(farm, bits):
    return {"turbines": farm.cells[layout(farm, bits) == 1]}

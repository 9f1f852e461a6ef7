"""Tables that part the fewest friends."""

import itertools
import random

import numpy as np
import polychoice as pc


def build(rng: random.Random, guests: int = 80, tables: int = 10) -> pc.Model:
    one, other, bond = np.array([(*pair, rng.randint(1, 9)) for pair in itertools.combinations(range(guests), 2) if rng.random() < 0.08]).T

    model = pc.Model()
    table = model.groups("table", tables, shape=guests)
    model.add(table.indicators.sum(axis=0) <= guests // tables, "seats")
    model.minimize(bond @ (table[one] != table[other]), "parted")
    return model

"""Rent the cheapest servers that hold all tasks, in three resources."""

import random

import numpy as np
import polychoice as pc


def build(rng: random.Random, tasks: int = 300, hosts: int = 100) -> pc.Model:
    need = np.array([[rng.choice([1, 1, 2, 2, 3, 4, 6, 8]) for _ in range(3)] for _ in range(tasks)])
    offers = np.array([[*(rng.choice([8, 12, 16, 24, 32]) for _ in range(3)), rng.randint(50, 200)] for _ in range(hosts)])
    room, rent = offers[:, :3], 10 * offers[:, :3].sum(axis=1) + offers[:, 3]

    model = pc.Model()
    runs_on = model.groups("host", hosts, shape=tasks).indicators
    model.add(runs_on.T @ need <= room, "room")
    model.minimize(rent @ runs_on.any(axis=0), "rent")
    return model

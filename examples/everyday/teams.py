"""Equal teams whose totals of three skills stray least from the mean."""

import random

import numpy as np
import polychoice as pc


def build(rng: random.Random, people: int = 120, teams: int = 20) -> pc.Model:
    skills = np.array([[rng.randint(0, 100) for _ in range(people)] for _ in range(3)])

    model = pc.Model()
    member = model.groups("team", teams, shape=people).indicators
    model.add(member.sum(axis=0) == people // teams, "size")
    model.minimize(abs(skills @ member - skills.sum(axis=1, keepdims=True) // teams).sum(), "spread")
    return model

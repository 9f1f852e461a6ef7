"""Jobs on unrelated machines, finishing as early as possible."""

import random

import numpy as np
import polychoice as pc


def build(rng: random.Random, jobs: int = 300, machines: int = 20) -> pc.Model:
    base = [rng.randint(10, 100) for _ in range(jobs)]
    time = np.array([[least + rng.randint(0, 20) for _ in range(machines)] for least in base])

    model = pc.Model()
    machine = model.groups("machine", machines, shape=jobs)
    loads = (time * machine.indicators).sum(axis=0)
    model.minimize(loads.max(), "end")
    return model

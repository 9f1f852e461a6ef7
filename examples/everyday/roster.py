"""Early, late, night or free, with cover, rest rules, weekends and wishes."""

import random

import numpy as np
import polychoice as pc


def build(rng: random.Random, staff: int = 40, days: int = 28) -> pc.Model:
    dislike = np.reshape([rng.choice([0] * 9 + [1, 2, 3]) for _ in range(staff * days * 4)], (staff, days, 4))
    wanted = [[round(staff * share * (0.7 if day % 7 > 4 else 1.05)) + rng.randint(-1, 1) for share in (0.27, 0.23, 0.13)] for day in range(days)]
    model = pc.Model()
    shift = model.groups("shift", ["early", "late", "night", "free"], shape=(staff, days))
    free, lack = shift == "free", wanted - shift.indicators[:, :, :3].sum(axis=0)
    model.minimize({"wishes": pc.dot(dislike, shift), "short": 100 * pc.max(lack, 0).sum(), "spare": pc.max(-lack, 0).sum()})
    model.add(free.sum(axis=1).between(round(days * 0.36), round(days * 0.44)), "days off")
    model.add((shift == "night").sum(axis=1) <= days // 6, "nights")
    model.add((shift[:, :-1] == "night") + shift[:, 1:].isin(["early", "late"]) <= 1, "rest after a night")
    model.add((shift[:, :-1] == "late") + (shift[:, 1:] == "early") <= 1, "rest after a late shift")
    model.add(pc.any([free[:, day : days - 5 + day] for day in range(6)], axis=0), "five days at most")
    model.add((free[:, :-2] - free[:, 1:-1] + free[:, 2:]).between(0, 1), "no lone day")
    model.add((~free[:, 5::7] | ~free[:, 6::7]).sum(axis=1) <= days // 14, "weekends")
    return model

"""Seeded random integer programs with derived values, against CP-SAT."""

import random

import polychoice as pc
import pytest
from ortools.sat.python import cp_model


def program(seed):
    """Ranges, costs and rows: decisions, and then values in the shapes in which people state derived ones."""
    draw = random.Random(seed)
    ranges = [draw.choice([(0, 1), (0, 1), (0, 1), (-3, 6)]) for _ in range(14)]
    costs = [draw.randint(-9, 6) for _ in ranges]
    rows = []

    def value(lower, upper, cost):
        ranges.append((lower, upper))
        costs.append(cost)
        return len(ranges) - 1

    for _ in range(5):
        known, shape, step = len(ranges), draw.randrange(5), draw.choice([1, 1, 2])

        def terms(least=-3):
            return {it: draw.randint(least, 7) for it in draw.sample(range(known), 4)}  # noqa: B023

        if shape == 0:
            most = value(-20, 300, draw.randint(0, 4))
            rows += [(terms() | {most: -step}, "<=", draw.randint(-2, 4)) for _ in range(4)]
        elif shape == 1:
            least = value(-300, 40, -draw.randint(1, 3))
            rows += [(terms() | {least: -step}, ">=", draw.randint(-2, 4)) for _ in range(3)]
        elif shape == 2:
            rows.append((terms() | {value(-200, 200, draw.randint(-2, 2)): -step}, "=", draw.randint(0, 5)))
        elif shape == 3:
            rows.append((terms() | {value(0, 90, draw.randint(1, 5)): 1, value(0, 90, draw.randint(0, 5)): -1}, "=", draw.randint(0, 9)))
        else:
            rows.append((terms(least=1) | {value(0, 1, draw.randint(5, 30)): -25}, "<=", 0))
    rows.append(({it: draw.randint(1, 5) for it in range(14)}, "<=", 20))
    draw.shuffle(rows)
    return ranges, costs, rows


def state(add, variables, costs, rows):
    for terms, relation, bound in rows:
        total = sum(weight * variables[it] for it, weight in terms.items())
        add(total <= bound if relation == "<=" else total >= bound if relation == ">=" else total == bound)
    return sum(cost * it for cost, it in zip(costs, variables))


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_claims_hold_and_most_optima_are_found(first):
    optimal = derived = 0
    for seed in range(first, first + 30):
        ranges, costs, rows = program(seed)
        peer, solver = cp_model.CpModel(), cp_model.CpSolver()
        peer.minimize(state(peer.add, [peer.new_int_var(*it, "") for it in ranges], costs, rows))
        solver.parameters.num_workers = 1
        # It would leave Ctrl-C to kill the process, and later tests send that.
        solver.parameters.catch_sigint_signal = False
        assert solver.solve(peer) == cp_model.OPTIMAL

        model = pc.Model()
        variables = [model.integer(number, *it) for number, it in enumerate(ranges)]
        # It leaves the model to mending.
        model.integer("idle", 0, 10**7)
        model.minimize(state(model.add, variables, costs, rows))
        result = model.solve(trials=96, threads=1)

        holds = []
        assert state(holds.append, [result[it] for it in variables], costs, rows) == result.objective
        assert all(holds) and result.feasible, seed
        assert result.bound <= solver.objective_value <= result.objective, seed
        assert not result.exact or result.objective == solver.objective_value, seed
        optimal += result.objective == solver.objective_value
        derived += any(step.name == "derived-values" for step in result.plan)
    assert optimal >= 27 and derived >= 27

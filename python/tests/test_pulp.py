"""The PuLP adapter, under PuLP 3 or 4: PuLP's own suite, and what that leaves out."""

import gc
import importlib
import itertools
import math
import random
import unittest

import polychoice as pc
import pulp
import pytest

IS_VERSION_3 = pulp.__version__.startswith("3")
suite = importlib.import_module("pulp.tests.test_pulp" if IS_VERSION_3 else "pulp.tests.solver_common")


class SkippingSolver(pc.pulp.Solver):
    def actualSolve(self, lp, **options):
        try:
            return super().actualSolve(lp, **options)
        except pc.pulp.Refusal as refusal:
            if "is continuous" in str(refusal) or "no relaxation" in str(refusal):
                raise unittest.SkipTest("a continuous decision") from None
            raise


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    # The suite also gets solvers by their names.
    monkeypatch.setattr(pulp.apis, "_all_solvers", [SkippingSolver if it is pc.pulp.Solver else it for it in pulp.apis._all_solvers])
    monkeypatch.chdir(tmp_path)


class TestPulpsOwnSuite(suite.BaseSolverTest.PuLPTest):
    solveInst = SkippingSolver


def variable(problem, name, low=0, high=1, kind="Integer"):
    return problem.add_variable(name, low, high, kind) if hasattr(problem, "add_variable") else pulp.LpVariable(name, low, high, kind)


def solved(problem, **options):
    """The status in PuLP 4's words, as far as PuLP 3 tells."""
    outcome = problem.solve(pc.pulp.Solver(**{"msg": False} | options))
    if not isinstance(outcome, int):
        return outcome.status.name if outcome.status.name in ("Optimal", "Infeasible") else "Feasible" if outcome.has_solution else "Unknown"
    assert outcome == problem.status
    return {(1, 1): "Optimal", (1, 2): "Feasible", (-1, -1): "Infeasible", (0, 0): "Unknown"}[problem.status, problem.sol_status]


@pytest.mark.parametrize("seed", range(6))
def test_values_slacks_and_constants_against_brute_force(seed):
    draw, problem = random.Random(seed), pulp.LpProblem("small", pulp.LpMaximize)
    x = [variable(problem, f"x{it}", -1, 2) for it in range(4)]
    end, idle, fixed = (
        variable(problem, "end", 0, None, "Continuous"),
        variable(problem, "idle", None, -2.5, "Continuous"),
        variable(problem, "f", 0, 9),
    )
    fixed.setInitialValue(3)
    fixed.fixValue()
    worth, loads = [draw.randint(-4, 9) for _ in x], [[draw.randint(0, 7) / 2 for _ in x] for _ in range(2)]
    problem += pulp.lpDot(worth, x) - 2 * end + fixed + 0 * idle + 0.5
    for load in loads:
        problem += pulp.lpDot(load, x) <= end
    problem += pulp.lpSum(x) + fixed + 1 <= 7, "cap"
    dot = lambda a, b: sum(p * q for p, q in zip(a, b))
    points = [it for it in itertools.product(range(-1, 3), repeat=4) if sum(it) <= 3]
    assert solved(problem) == "Optimal" and problem.valid()
    assert pulp.value(problem.objective) == max(dot(worth, it) - 2 * max(0, *(dot(load, it) for load in loads)) + 3.5 for it in points)
    cap = problem.constraints()[-1] if callable(problem.constraints) else problem.constraints["cap"]
    assert cap.slack == 3 - sum(it.value() for it in x)
    problem += pulp.lpSum(x) >= 4
    # Early versions of PuLP 4 have no way to take a value back.
    x[1].varValue = None
    can_forget = x[1].value() is None
    assert solved(problem) == "Infeasible" and (x[0].value() is None) == can_forget


@pytest.mark.parametrize("constant", [100.1, 1234.56, 1234567.56])
def test_noise_from_added_constants_makes_no_false_proof(constant):
    problem = pulp.LpProblem("noise", pulp.LpMaximize)
    x, y, z, bit = (variable(problem, it, 0, 9) for it in "xyzb")
    bit.lowBound = bit.upBound = 0.9999999999
    problem += x + y - z + bit
    problem += 0.1 * x + constant == round(constant + 0.3, 2)
    problem += 0.1 * y + constant <= round(constant + 0.3, 2)
    problem += -z <= -1e-10
    assert solved(problem) == "Optimal" and [it.value() for it in (x, y, z, bit)] == [3, 3, 1, 1]


def test_idle_and_fixed_variables_need_no_search_and_slacks_count_them():
    problem = pulp.LpProblem("idle", pulp.LpMaximize)
    x, fixed = variable(problem, "x", 0, 9), variable(problem, "fixed", 1.5, 1.5, "Continuous")
    idle = variable(problem, "idle", None, 7)
    problem += x + fixed + 4
    problem += 2 * x + 3 * fixed + idle - idle <= 11.25, "cap"
    problem += x - fixed >= -1, "floor"
    assert solved(problem) == "Optimal" and [it.value() for it in (x, fixed, idle)] == [3, 1.5, 0]
    assert [row.slack for _, row in pc.pulp._rows(problem)] == [0.75, -2.5]
    if IS_VERSION_3:
        pc.pulp._rows(problem)[0][1].changeRHS(math.nan)
        with pytest.raises(pc.pulp.Refusal, match="a bound of `cap` must be a finite number, not nan"):
            solved(problem)


@pytest.mark.skipif(not IS_VERSION_3, reason="PuLP 4 holds doubles, and checks its bounds")
def test_huge_and_infinite_bounds_make_no_false_proof():
    problem, huge = pulp.LpProblem("huge", pulp.LpMaximize), 2**53 + 1
    x, y, one = variable(problem, "x"), variable(problem, "y"), variable(problem, "one", 1, 1, "Continuous")
    problem += 0.5 * x + y
    problem += huge * x == huge
    problem += huge * y - huge * one <= 0
    assert solved(problem) == "Optimal" and (x.value(), y.value()) == (1, 1)
    y.upBound = -math.inf
    assert solved(problem) == "Infeasible"
    y.upBound = 10**400
    with pytest.raises(pc.pulp.Refusal, match="a bound of `y`"):
        solved(problem)
    y.upBound = 1
    pc.pulp._rows(problem)[1][1].changeRHS(-math.inf)
    assert solved(problem) == "Infeasible"


def knapsack():
    draw, problem = random.Random(0), pulp.LpProblem("knapsack", pulp.LpMaximize)
    x = [variable(problem, f"x{it}") for it in range(300)]
    problem += pulp.lpSum(draw.randint(500, 999) * it for it in x)
    for _ in range(10):
        problem += pulp.lpSum(draw.randint(1, 999) * it for it in x) <= 36_000
    return problem, x


def test_an_unproven_answer_is_feasible_and_none_is_unknown(tmp_path, capsys):
    problem, x = knapsack()
    assert solved(problem, timeLimit=0.2, msg=True, seed=3) == "Feasible" and problem.solver.result.seed == 3
    first = pulp.value(problem.objective)
    assert f"feasible, objective {first:.0f}" in capsys.readouterr().out
    assert solved(problem, timeLimit=600, warmStart=True, gapRel=0.05, logPath="run.log") == "Feasible" and pulp.value(problem.objective) >= first
    assert "start" in (tmp_path / "run.log").read_text()
    draw = random.Random(1)
    planted = draw.sample(range(300), 36)
    for _ in range(8):
        weights = [draw.randrange(10**6) for _ in x]
        problem += pulp.lpDot(weights, x) == sum(weights[it] for it in planted)
    with pytest.warns(UserWarning, match="maxNodes: no effect"):
        assert solved(problem, timeLimit=0.2, maxNodes=5) == "Unknown"


def test_sets_crossed_bounds_and_refusals():
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    x, y = variable(problem, "x", 0, 3), variable(problem, "y", 0, 4)
    problem += x + y
    if IS_VERSION_3:
        problem.sos1["one"] = {x: 1, y: 2}
    else:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {x: 1, y: 2})
    assert solved(problem) == "Optimal" and (x.value(), y.value()) == (0, 4)
    with pytest.raises(pulp.PulpSolverError, match="relaxation"):
        solved(problem, mip=False)
    assert gc.isenabled()
    flow, other = (variable(problem, it, 0, 5, "Continuous") for it in ("flow", "other"))
    problem += flow + x >= 0
    flow.lowBound = 6
    assert solved(problem) == "Infeasible"
    flow.lowBound = 0
    problem.setObjective(flow + 2 * other)
    problem += flow + other <= 6.5
    problem += 2 * flow + 3 * other <= 16
    with pytest.raises(pulp.PulpSolverError, match="`(flow|other)` is continuous"):
        solved(problem)

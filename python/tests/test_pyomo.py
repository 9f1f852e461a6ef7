"""The Pyomo adapter: Pyomo's own suites, and what they leave out."""

import inspect
import io
import itertools
import math
import random
import subprocess
import sys

import polychoice.pyomo as adapter
import pyomo.environ as pyo
import pyomo.kernel
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoOptimalSolutionError, NoReducedCostsError
from pyomo.contrib.solver.tests.solvers import test_solvers
from pyomo.gdp import Disjunction


def own_cases():
    """Pyomo makes a test for each of its solvers from one function. These are the functions that it runs with HiGHS or SCIP."""
    for suite in test_solvers.TestSolvers, test_solvers.TestLegacySolverInterface:
        tests = (it for name, it in vars(suite).items() if name.endswith(("_highs", "_scip_direct")))
        for function in dict.fromkeys(inspect.getclosurevars(inspect.unwrap(it)).nonlocals["func"] for it in tests):
            yield pytest.param(suite, function, id=function.__name__)


@pytest.mark.parametrize(("suite", "function"), list(own_cases()))
def test_pyomos_own_suite(suite, function):
    try:
        function(suite(), *["polychoice", adapter.Solver, None][: len(inspect.signature(function).parameters) - 1])
    except (adapter.Refusal, NoReducedCostsError) as refusal:
        if not any(it in str(refusal) for it in ("is continuous", "is no polynomial", "SOS2", "reduced costs")):
            raise
        pytest.skip("no case for an integer solver")


@pytest.mark.parametrize("seed", range(6))
def test_polynomials_against_brute_force(seed):
    c = [random.Random(f"{seed} {it}").randint(-4, 4) for it in range(6)]
    objective = lambda x, b, p, f: (
        (c[0] * x[0] - x[1] + p) ** 3 / 4 - c[1] * b * x[2] * x[0] * (f - b) + abs(p - 5) * x[1] + 2**f * -(x[2] ** 2) + c[2]
    )
    load = lambda x, b, p, f: c[3] * x[0] * x[1] + b**2 * p + x[2] / f
    model = pyo.ConcreteModel()
    model.x, model.b, model.f = pyo.Var(range(3), within=pyo.Integers, bounds=(-2, 2)), pyo.Var(within=pyo.Binary), pyo.Var()
    model.p, model.block = pyo.Param(initialize=c[4], mutable=True), pyo.Block()
    model.f.fix(2)
    model.use = pyo.Expression(expr=load(model.x, model.b, model.p, model.f))
    model.block.range, model.off = pyo.Constraint(expr=(-1, model.use, model.p + 4)), pyo.Constraint(expr=model.b >= 5)
    model.off.deactivate()
    model.worth = pyo.Objective(expr=objective(model.x, model.b, model.p, model.f), sense=pyo.maximize)
    points = [(it[:3], it[3], c[4], 2) for it in itertools.product(*[range(-2, 3)] * 3, range(2))]
    results = pyo.SolverFactory("polychoice").solve(model)
    assert pyo.check_optimal_termination(results) and -1 <= model.use() <= c[4] + 4
    assert model.worth() == results.problem.lower_bound == max(objective(*it) for it in points if -1 <= load(*it) <= c[4] + 4)


def knapsack():
    draw, model = random.Random(0), pyo.ConcreteModel()
    model.x = pyo.Var(range(300), within=pyo.Binary)
    model.worth = pyo.Objective(expr=sum(draw.randint(500, 999) * it for it in model.x.values()), sense=pyo.maximize)
    model.rows = pyo.Constraint(range(10), rule=lambda _, row: sum(draw.randint(1, 999) * it for it in model.x.values()) <= 36_000)
    return model


def test_an_unproven_answer_is_feasible_and_none_is_unknown():
    model, solver, log = knapsack(), SolverFactory("polychoice"), io.StringIO()
    with pytest.raises(NoOptimalSolutionError):
        solver.solve(model, time_limit=0.1)
    solver.config.raise_exception_on_nonoptimal_result = False
    results = solver.solve(model, time_limit=0.2, tee=log, symbolic_solver_labels=True, solver_options={"seed": 3})
    assert (results.solution_status, results.termination_condition) == (SolutionStatus.feasible, TerminationCondition.maxTimeLimit)
    assert model.worth() == results.incumbent_objective < results.objective_bound and log.getvalue() == results.solver_log != ""
    assert solver.result.seed == 3 and solver.result["x[7]"] == model.x[7].value
    legacy = pyo.SolverFactory("polychoice")
    again = legacy.solve(model, warmstart=True, options={"trials": 1})
    assert model.worth() >= results.incumbent_objective and again.solver.termination_condition == pyo.TerminationCondition.maxIterations
    draw, model.equations = random.Random(1), pyo.ConstraintList()
    planted = draw.sample(range(300), 36)
    for _ in range(8):
        weights = [draw.randrange(10**6) for _ in model.x]
        model.equations.add(sum(weights[it] * model.x[it] for it in model.x) == sum(weights[it] for it in planted))
    results = solver.solve(model, time_limit=0.2, load_solutions=False)
    assert (results.solution_status, results.termination_condition) == (SolutionStatus.noSolution, TerminationCondition.maxTimeLimit)
    model.much = pyo.Constraint(expr=model.x[0] + model.x[1] >= 3)
    with pytest.warns(UserWarning, match="no solution to load"):
        assert legacy.solve(model).solver.termination_condition == pyo.TerminationCondition.infeasible


@pytest.mark.parametrize(
    ("text", "make"),
    [
        (r"`flow\[.\]` is continuous", lambda it: pyo.Constraint(expr=it.flow[0] * it.flow[1] >= it.n + 1)),
        ("in `part`: `sin", lambda it: pyo.Constraint(expr=pyo.sin(it.n) >= 0)),
        ("in `part`: `1/n", lambda it: pyo.Constraint(expr=1 / it.n >= 0)),
        ("domain of `even`", lambda it: pyo.Constraint(expr=it.even >= 1)),
        ("`part` is an SOS2", lambda it: pyo.SOSConstraint(var=it.flow, sos=2)),
        ("`part.*` is a Disjunct", lambda it: Disjunction(expr=[[it.n == 0], [it.n == 2]])),
        ("`part` is a LogicalConstraint", lambda it: pyo.LogicalConstraint(expr=it.truth)),
        ("`part` are active", lambda it: pyo.Objective(expr=it.n)),
    ],
)
def test_the_rest_is_refused_by_name(text, make):
    model = pyo.ConcreteModel()
    model.n, model.flow, model.truth = pyo.Var(within=pyo.Integers, bounds=(0, 3)), pyo.Var(range(2), bounds=(0, 5)), pyo.BooleanVar()
    model.even, model.cost = pyo.Var(within=pyo.RangeSet(0, 8, 2)), pyo.Objective(expr=model.n + model.flow[0] + model.flow[1])
    model.part = make(model)
    with pytest.raises(adapter.Refusal, match=text):
        pyo.SolverFactory("polychoice").solve(model)


def test_a_fixed_value_is_rounded_and_other_kinds_of_model_are_refused():
    model, solver = pyo.ConcreteModel(), pyo.SolverFactory("polychoice")
    model.x = pyo.Var(range(2), within=pyo.Binary)
    model.one = pyo.Constraint(expr=model.x[0] + model.x[1] == 1)
    model.x[0].fix(0.9999999, skip_validation=True)
    assert pyo.check_optimal_termination(solver.solve(model, timelimit=9)) and model.x[1].value == 0 and solver.config.time_limit is None
    for other in pyo.AbstractModel(), pyomo.kernel.block():
        with pytest.raises(adapter.Refusal, match="concrete"):
            solver.solve(other)


@pytest.mark.parametrize("weight", [math.inf, math.nan])
def test_a_coefficient_that_is_not_finite_is_refused(weight):
    model = pyo.ConcreteModel()
    model.x, model.weight = pyo.Var(within=pyo.Binary), pyo.Param(initialize=weight, mutable=True, within=pyo.Any)
    model.cap = pyo.Constraint(expr=model.weight * model.x <= 1)
    with pytest.raises(adapter.Refusal, match="a coefficient of `cap` must be a finite number"):
        SolverFactory("polychoice").solve(model)


def test_no_framework_is_imported_until_it_is_named():
    program = "import sys, polychoice; print([it for it in ('pulp', 'pyomo', 'ortools', 'dimod') if it in sys.modules]); sys.modules['pulp'] = None; polychoice.pulp"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert done.stdout == "[]\n" and "polychoice[pulp]" in done.stderr

"""The CP-SAT adapter against CP-SAT."""

import math
import random
import sys
import threading

import pandas as pd
import polychoice as pc
import pytest
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, MODEL_INVALID, OPTIMAL, UNKNOWN, Domain


def peer():
    solver = cp_model.CpSolver()
    # It would leave Ctrl-C to kill the process, and other tests send that.
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    # With it, 9.15 claims a wrong optimum for one of the random models.
    solver.parameters.cp_model_presolve = False
    return solver


class Drawn:
    """A random model, with a method for each kind of constraint."""

    def __init__(self, seed, integers, bits):
        self.draw, self.model = random.Random(seed), cp_model.CpModel()
        self.integers = [self.integer(-2, 4) for _ in range(integers)]
        self.bits = [self.model.new_bool_var(self.draw.choice(["", "b", f"b{it}"])) for it in range(bits)]

    def domain(self, least, most):
        values = self.draw.sample(range(least, most + 1), self.draw.randint(1, most - least))
        return Domain.from_values(values) if self.draw.random() < 0.3 else Domain(least, most)

    def integer(self, least, most):
        return self.model.new_int_var_from_domain(self.domain(least, most), self.draw.choice(["", "n", "é"]))

    def literals(self, count=None):
        choose = lambda it: self.draw.choices([it, ~it, True, False], [10, 10, 1, 1])[0]
        return [choose(it) for it in self.draw.choices(self.bits, k=count or self.draw.randint(1, 3))]

    def affine(self):
        return self.draw.choice([1, 1, 1, -1, 2, 0]) * self.draw.choice(self.integers + self.bits[:1]) + self.draw.choice([0, 0, 1, -2])

    def affines(self):
        return [self.affine() for _ in range(self.draw.randint(2, 3))]

    def sum(self):
        return sum(self.draw.randint(-3, 3) * it for it in self.draw.sample(self.integers + self.bits, self.draw.randint(1, 3)))

    def target(self):
        """Mostly a new variable, which later constraints may use."""
        if self.draw.random() < 0.25:
            return self.affine()
        self.integers.append(self.integer(*self.draw.choice([(-20, 20), (0, 6), (-90, 90)])))
        return self.draw.choice([1, 1, 1, -1, 2]) * self.integers[-1] + self.draw.choice([0, 0, 3])

    def tuples(self, width, count):
        return [[self.draw.randint(-1, 3) for _ in range(width)] for _ in range(count)]

    def linear(self):
        return self.model.add_linear_expression_in_domain(self.sum(), self.domain(-6, 8))

    def comparison(self):
        one, other = self.sum(), self.draw.choice([self.affine(), 1])
        return self.model.add(self.draw.choice([one <= other, one != other, one > other, self.affine() == 1, self.affine() != 2]))

    def equation(self):
        return self.model.add(self.sum() == self.target())

    def reification(self):
        value, domain = self.draw.choice([self.sum, self.affine])(), self.draw.choice([self.domain(0, 5), Domain(1, 1), Domain(2, 99)])
        self.bits.append(self.model.new_bool_var("") if self.draw.random() < 0.8 else self.bits[0])
        self.model.add_linear_expression_in_domain(value, domain).only_enforce_if(self.bits[-1])
        return self.model.add_linear_expression_in_domain(value, domain.complement()).only_enforce_if(~self.bits[-1])

    def boolean(self):
        add = self.draw.choice(["add_bool_or", "add_bool_and", "add_bool_xor", "add_at_most_one", "add_exactly_one"])
        return getattr(self.model, add)(self.literals())

    def implication(self):
        return self.model.add_implication(*self.literals(2))

    def all_different(self):
        return self.model.add_all_different(self.affines())

    def extreme(self):
        values = [self.sum(), *self.affines()]
        return self.draw.choice([self.model.add_max_equality, self.model.add_min_equality])(self.target(), values)

    def magnitude(self):
        value = self.sum()
        return self.model.add_abs_equality(self.target(), value)

    def product(self):
        factors = self.affines()
        return self.model.add_multiplication_equality(self.target(), factors)

    def element(self):
        index, cells = self.draw.choice([1, 1, -1]) * self.draw.choice(self.integers) + self.draw.randint(0, 1), [*self.affines(), 7, self.affine()]
        return self.model.add_element(index, cells, self.target())

    def allowed(self):
        values = self.affines()
        return self.model.add_allowed_assignments(values, self.tuples(len(values), 30))

    def forbidden(self):
        values = self.affines()
        return self.model.add_forbidden_assignments(values, self.tuples(len(values), 9))

    def inverse(self):
        new = [self.model.new_int_var(-1, 3, "") for _ in range(4)]
        self.integers += new
        return self.model.add_inverse([new[0], self.draw.choice([new[1], self.integers[0]])], self.draw.choice([new[2:], new[1::-1]]))

    def finish(self, kinds):
        for kind in kinds:
            constraint = getattr(self, kind)()
            if self.draw.random() < 0.25:
                constraint.only_enforce_if(self.literals())
        scale = self.draw.choice([1, 1, 0.25])
        objective = sum(self.draw.randint(-5, 5) * scale * it for it in self.integers + self.bits) + 3
        self.draw.choice([self.model.minimize, self.model.maximize])(objective)
        return objective


KINDS = "linear comparison equation reification boolean implication all_different extreme magnitude product element allowed forbidden inverse".split()  # noqa: SIM905


def is_accepted(model, solution):
    fixed = model.clone()
    for number, value in enumerate(solution):
        fixed.add(fixed.get_int_var_from_proto_index(number) == value)
    return peer().solve(fixed) == OPTIMAL


def compare(drawn, kinds):
    """Checks each claim, and says whether the search did as well as CP-SAT; None if there is no solution."""
    objective = drawn.finish(kinds)
    theirs, text = peer(), str(drawn.model.proto)
    expected = theirs.solve(drawn.model)
    ours = pc.ortools.CpSolver(trials=300 if expected == OPTIMAL else 16)
    status = ours.solve(drawn.model)
    assert str(drawn.model.proto) == text
    if expected != OPTIMAL:
        assert status in (expected, UNKNOWN), text
        return None
    assert status in (OPTIMAL, FEASIBLE, UNKNOWN), text
    if status == UNKNOWN:
        return False
    assert is_accepted(drawn.model, ours.response_proto.solution) and ours.objective_value == ours.float_value(objective), text
    assert math.isfinite(ours.best_objective_bound)
    ends = sorted([ours.objective_value, ours.best_objective_bound])
    assert ends[0] - 1e-6 <= theirs.objective_value <= ends[1] + 1e-6 and (status == FEASIBLE or ends[0] == ends[1]), text
    return ours.objective_value == pytest.approx(theirs.objective_value)


@pytest.mark.parametrize("kind", KINDS)
def test_small_models_have_the_same_optimum(kind):
    outcomes = [compare(Drawn(f"{kind} {seed}", 3, 2), [KINDS[seed % len(KINDS)], kind]) for seed in range(42)]
    assert False not in outcomes and outcomes.count(True) >= 14


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_larger_models_get_true_claims_and_mostly_the_optimum(first):
    outcomes = [compare(Drawn(seed, 14, 10), random.Random(seed).choices(KINDS, k=9)) for seed in range(first, first + 40)]
    assert outcomes.count(True) >= max(8, 5 * outcomes.count(False))


def knapsack(count=300):
    model, draw = cp_model.CpModel(), random.Random(0)
    x = [model.new_bool_var(f"x{it}") for it in range(count)]
    for _ in range(10):
        model.add(sum(draw.randint(1, 999) * it for it in x) <= 120 * count)
    worth = sum(draw.randint(500, 999) * it for it in x)
    model.maximize(worth)
    return model, x, worth


class Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, values, most=None):
        super().__init__()
        self.values, self.most, self.seen = values, most, []

    def on_solution_callback(self):
        self.seen.append((self.objective_value, *map(self.value, self.values)))
        assert self.wall_time > 0 and self.num_conflicts >= 0
        if len(self.seen) == self.most:
            self.stop_search()


def test_a_callback_sees_better_and_better_solutions_and_may_stop():
    model, x, worth = knapsack()
    solver, callback, bounds = pc.ortools.CpSolver(), Recorder([worth]), []
    solver.parameters.max_time_in_seconds, solver.best_bound_callback = 0.3, bounds.append
    assert solver.solve(model, callback) == FEASIBLE and solver.status_name() == "FEASIBLE"
    assert callback.seen == sorted(set(callback.seen)) and all(a == b for a, b in callback.seen) and callback.seen[-1][0] == solver.objective_value
    assert solver.objective_value < solver.best_objective_bound == bounds[-1] and solver.values(pd.Series(x)).sum() == sum(solver.result.x)
    solver.parameters.max_time_in_seconds, callback = 600, Recorder([worth], most=1)
    assert solver.solve(model, callback) == FEASIBLE and callback.seen == [(solver.objective_value, solver.value(worth))]
    assert callback.objective_value == solver.objective_value
    # The callback serves CP-SAT again.
    theirs, callback.seen = peer(), []
    assert theirs.solve(model, callback) == FEASIBLE and callback.seen == [(theirs.objective_value, theirs.value(worth))]


def test_parameters_hints_and_stopping():
    model, x, _ = knapsack()
    first, solver, lines = pc.ortools.CpSolver(trials=200), pc.ortools.CpSolver(), []
    first.solve(model)
    for it in x:
        model.add_hint(it, first.value(it))
    solver.parameters.max_time_in_seconds, solver.parameters.stop_after_first_solution, solver.parameters.random_seed = 600, True, 7
    solver.parameters.log_search_progress, solver.parameters.log_to_stdout, solver.log_callback = True, False, lines.append
    solver.parameters.linearization_level = 2
    with pytest.warns(UserWarning, match="linearization_level: no effect"):
        assert solver.solve(model) == FEASIBLE
    assert solver.objective_value >= first.objective_value and solver.result.seed == 7 and "start" in lines[1]
    solver = pc.ortools.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.relative_gap_limit = 600, 0.05
    assert solver.solve(model) == FEASIBLE and solver.best_objective_bound <= 1.05 * solver.objective_value
    solver.parameters.relative_gap_limit = 0
    threading.Timer(0.3, solver.stop_search).start()
    assert solver.solve(model) == FEASIBLE and solver.result.stop_reason == "interrupted"
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model) == OPTIMAL and solver.objective_value == first.objective_value


def test_finding_nothing_is_unknown_and_only_a_proof_is_infeasible():
    model, draw = cp_model.CpModel(), random.Random(0)
    x = [model.new_bool_var("") for _ in range(60)]
    planted = [draw.randrange(2) for _ in x]
    for _ in range(8):
        weights = [draw.randrange(10**6) for _ in x]
        model.add(cp_model.LinearExpr.weighted_sum(x, weights) == sum(a * b for a, b in zip(weights, planted)))
    solver = pc.ortools.CpSolver()
    solver.parameters.max_time_in_seconds = 0.2
    assert solver.solve(model) == UNKNOWN
    model, x, _ = knapsack()
    model.add(x[0] + x[1] <= 1).with_name("one")
    model.add_assumptions(x[:2])
    solver.parameters.max_time_in_seconds = 2
    assert solver.solve(model) == INFEASIBLE and solver.sufficient_assumptions_for_infeasibility() == [0, 1]
    assert "row `one`" in solver.result.diagnosis.conflict
    model.new_int_var(1, 0, "empty")
    assert solver.solve(model) == MODEL_INVALID


@pytest.mark.parametrize(("size", "status", "count"), [(4, OPTIMAL, 2), (8, FEASIBLE, 92)])
def test_all_solutions_are_claimed_only_where_that_is_proven(size, status, count, recwarn):
    model = cp_model.CpModel()
    queens = [model.new_int_var(0, size - 1, f"q{it}") for it in range(size)]
    for slope in -1, 0, 1:
        model.add_all_different(it + slope * place for place, it in enumerate(queens))
    solver, callback = pc.ortools.CpSolver(), Recorder(queens)
    solver.parameters.enumerate_all_solutions = True
    assert solver.solve(model, callback) == status and count / 2 < len(set(callback.seen)) == len(callback.seen) <= count
    assert all(is_accepted(model, it[1:]) for it in callback.seen) and any("may be more" in str(it.message) for it in recwarn) == (status == FEASIBLE)


def test_a_model_is_handed_over_with_and_without_files_in_memory(monkeypatch):
    def refuse(*_, **__):
        raise OSError

    model, solver = cp_model.CpModel(), pc.ortools.CpSolver()
    model.maximize(2 * model.new_int_var(0, 7, "x"))
    for missing in ["os.memfd_create", *["tempfile.TemporaryDirectory"] * (sys.platform == "linux")]:
        with monkeypatch.context() as patch:
            patch.setattr(missing, refuse, raising=False)
            assert solver.solve(model) == OPTIMAL and solver.objective_value == 14


def test_wide_domains_and_long_chains():
    model = cp_model.CpModel()
    x, sparse = (
        [model.new_int_var(0, 10**6, "") for _ in range(3)],
        model.new_int_var_from_domain(Domain.from_intervals([[0, 5], [10**5, 10**6]]), ""),
    )
    area, total, end = (model.new_int_var(-(2**50), 2**50, it) for it in ("area", "total", "end"))
    model.add_all_different(x)
    model.add(sum(x) <= 3)
    model.add(sparse >= 6)
    model.add_multiplication_equality(area, x[0], sparse)
    model.add(total == 3 * area + x[1])
    model.add_allowed_assignments([x[0], sparse], [(1, 10**5), (2, 10**5), (2, 50)])
    model.add_max_equality(end, [total, 5])
    for _ in range(3000):
        end, earlier = model.new_int_var(0, 2**40, ""), end
        model.add_max_equality(end, [earlier + 1, x[2]])
    model.maximize(total)
    solver = pc.ortools.CpSolver(trials=64)
    assert (
        solver.solve(model) in (OPTIMAL, FEASIBLE)
        and solver.value(end) == solver.objective_value + 3000 >= 603_000
        and is_accepted(model, solver.response_proto.solution)
    )


def test_products_and_chains_stay_small_and_empty_constraints_count_for_nothing():
    model, end = cp_model.CpModel(), 0
    bits, none = [model.new_bool_var("") for _ in range(1000)], model.new_bool_var("none")
    model.add_multiplication_equality(none, [1 - it for it in bits[:40]])
    for bit in bits:
        end, earlier = model.new_int_var(0, 10**6, ""), end
        model.add_max_equality(end, [earlier + 1 + bit, 0])
    model.add_all_different([])
    model.minimize(end - none)
    solver = pc.ortools.CpSolver(trials=16)
    assert solver.solve(model) in (OPTIMAL, FEASIBLE) and solver.objective_value == 999


def test_no_proof_rests_on_a_bound_that_doubles_cannot_hold():
    model, solver = cp_model.CpModel(), pc.ortools.CpSolver(trials=16)
    x, bit = model.new_int_var(0, 2**52 + 1, "x"), model.new_bool_var("bit")
    model.add(x >= 2**52 + bit)
    model.maximize(bit)
    assert solver.solve(model) == FEASIBLE and solver.best_objective_bound >= 1


@pytest.mark.parametrize(
    ("word", "add"),
    [
        ("interval", lambda model, x, b: model.new_fixed_size_interval_var(x, 2, "job")),
        ("circuit", lambda model, x, b: model.add_circuit([(0, 1, b), (1, 0, b)])),
        ("multiple circuit", lambda model, x, b: model.add_multiple_circuit([(0, 1, b), (1, 0, b)])),
        ("automaton", lambda model, x, b: model.add_automaton([x], 0, [0], [(0, 1, 0)])),
        ("reservoir", lambda model, x, b: model.add_reservoir_constraint([x], [1], 0, 1)),
        ("division", lambda model, x, b: model.add_division_equality(b, x, 2)),
        ("modulo", lambda model, x, b: model.add_modulo_equality(b, x, 2)),
        ("`far`", lambda model, x, b: model.new_int_var(2**60, 2**60 + 3, "far")),
        ("million terms", lambda model, x, b: model.add_multiplication_equality(x, [model.new_bool_var("") + 1 for _ in range(30)])),
        ("`huge`", lambda model, x, b: model.add(model.new_int_var(0, 2**40, "huge") != x)),
    ],
)
def test_the_rest_is_refused_by_name(word, add):
    model = cp_model.CpModel()
    add(model, model.new_int_var(0, 3, "x"), model.new_bool_var("b"))
    with pytest.raises(pc.ortools.Refusal, match=f"(?s){word}.*stay with CP-SAT"):
        pc.ortools.CpSolver().solve(model)

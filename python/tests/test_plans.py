"""Goals, planning again, explanations, exact numbers, and that nothing is ignored in silence."""

import itertools
import pickle
import random
import runpy
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polychoice as pc
import pytest

WAGES = np.array([[4, 9, 2], [3, 1, 8], [7, 5, 6], [2, 2, 9]])


def shifts():
    model = pc.Model()
    shift = model.groups("shift", ["early", "late", "night"], shape=["Ada", "Ben", "Cai", "Dev"])
    model.minimize(pc.dot(WAGES, shift), "wages")
    return model, shift


def test_goals_rank_first_and_the_answer_gives_each():
    model, shift = shifts()
    model.add_goal(pc.max([1, 1, 3] - shift.indicators.sum(axis=0), 0).sum(), "uncovered")
    model.add_goal((shift == "early").sum() / Fraction(3), "early", maximize=True)
    counts = {it: np.bincount(it, minlength=3) for it in itertools.product(range(3), repeat=4)}
    best = min((np.maximum([1, 1, 3] - own, 0).sum(), -own[0] / 3, WAGES[range(4), it].sum()) for it, own in counts.items())
    result = pickle.loads(pickle.dumps(model.solve()))
    assert (result.goals, result.objective, result.exact) == ({"uncovered": best[0], "early": -best[1]}, best[2], True)


def test_planning_again_pins_prices_and_caps_and_compares():
    model, shift = shifts()
    first = model.solve()
    model.add(shift != "late", "closed")
    model.add(shift["Ada"] != "night")
    changes = model.replan(first, pin=shift["Dev"], price=2)
    second = model.solve()
    assert first[shift].tolist() == ["night", "late", "late", first["shift", "Dev"]] and second.feasible == (first["shift", "Dev"] == "early")
    model.replan(first[shift].rename(lambda it: ("shift", it)), price=2, among=shift[:3])
    second = model.solve()
    assert second.costs == {"wages": 15, "price of changes": 6} and second[changes] >= 3
    comparison = first.compare(second)
    assert (
        comparison.moves["shift", "Ben"] == ("late", "early")
        and comparison.costs == {"wages": 5, "price of changes": 6}
        and comparison.objective == 11
    )
    model.replan({shift: ["night", "late", "early", "early"]}, most=1)
    with pytest.warns(UserWarning, match="none exists"):
        diagnosis = model.solve().diagnosis
    assert diagnosis.proven and len(diagnosis.conflict) == 3 and "row `changes`" in diagnosis.conflict and len(diagnosis.loosening) == 1
    with pytest.warns(UserWarning, match="'gone'"), pytest.raises(ValueError, match="Ben.*no earlier value"):
        model.replan({("shift", "Ada"): "late", "gone": 1}, pin=shift)


def test_a_saved_plan_is_planned_again_with_a_further_cost(tmp_path):
    model, shift = shifts()
    spare = model.integer(7, -2, 2)
    model.add_cost(spare, "spare")
    model.solve().save(tmp_path / "plan.json")
    model.add_cost(-3 * spare - 20 * (shift == "early").sum())
    model.replan(tmp_path / "plan.json", pin="shift", price=1)
    result = model.solve()
    assert result[shift].tolist()[:3] == ["night", "late", "late"] and result.costs["spare"] == 2 and result.costs["price of changes"] == 1


def test_fractions_are_exact_in_goals_and_in_one_call():
    third, model = Fraction(1, 3), pc.Model()
    model.add_goal(third * model.bit("x"), "share", maximize=True)
    for value in [
        model.solve().goals["share"],
        pc.qubo({(0, 0): -third}, 2 * third).objective,
        pc.ising([third / 2, 0], np.array([[0, third / 2], [0, 0]]), maximize=True).objective,
        pc.cut([(0, 1, third)]).objective,
    ]:
        assert value == third and value >= third and not value < third and value == 1 / 3


def test_answers_keep_their_distance():
    result = shifts()[0].solve(top=3, distance=3)
    assert len(result.top) == 3 and all(len(a.compare(b).moves) >= 3 for a, b in itertools.combinations(result.top, 2))


def test_fractions_and_decimals_are_exact():
    model = pc.Model()
    x = model.bits(shape=3)
    thirds, money = Fraction(1, 3) * x.sum(), x @ [Decimal("0.10"), Decimal("0.20"), Decimal("1.1")]
    model.add(thirds <= 1 - Fraction(1, 10**20), "nearly all")
    model.add(money < Decimal("0.300000000000000000001"))
    model.maximize(money + pc.min(thirds, Fraction(1, 2)))
    result = model.solve()
    assert result.objective == Fraction(4, 5) and result.objective == 0.8 and (result[money], result[thirds]) == (Decimal("0.3"), Fraction(2, 3))
    model.add(x[2] + x[1] / Fraction(3) >= Fraction(5, 3), "much")
    with pytest.warns(UserWarning, match="can never hold"):
        assert ("row `much`", 5 / 3) in [it[:2] for it in model.solve().diagnosis.loosening]


def test_a_copy_has_its_own_variables_too():
    model = pc.Model()
    x = model.bit("x")
    twin = model.copy()
    own, theirs = model.bit("y"), twin.bit("z")
    twin.maximize(x + theirs)
    assert twin.solve().objective == 2 and model.solve().objective == 0
    with pytest.raises(ValueError, match="different models"):
        twin.add(own <= x)


def test_labels_from_zero_are_positions_in_and_out():
    edges = [(2, 0, 1), (0, 1, 5), (1, 3, 1)]
    result = pc.cut(edges, minimize=True, imbalance=0, vertex_weights=[1, 1, 3, 1])
    assert result.x.tolist() == [result[it] for it in range(4)] and result.x[2] not in result.x[[0, 1, 3]]
    start = [1, 0, 0, 1]
    assert pc.cut(edges, starts=[start], target=0).x.tolist() == start == pc.cut(edges, starts=pd.Series(start)[::-1], target=0).x.tolist()


@pytest.mark.parametrize(
    ("text", "call"),
    [
        ("one part", lambda: pc.cut([(0, 1)], minimize=True)),
        ("before any trial", lambda: pc.cut(nx.random_regular_graph(3, 20_000, 0), time_limit=1e-6)),
        ("`rounds` has no effect", lambda: pc.qubo([[1]], rounds=2)),
        ("`sweeps` has no effect", lambda: pc.qubo([[1]], method="reference", sweeps=2)),
        ("`exact` has no effect", lambda: pc.qubo([[1]], exact=True)),
        ("without an `imbalance`", lambda: pc.cut([(0, 1)], vertex_weights=[1, 2])),
        ("order of the graph's nodes", lambda: pc.cut(nx.Graph([(1, 0)]), vertex_weights=[1, 2], imbalance=1)),
        ("though they have 'cost'", lambda: pc.cut([(0, 1, {"cost": 7})])),
        ("`vartype` has no effect", lambda: pc.read(Path(__file__).parents[2] / "examples/tasks.poly", vartype="spin")),
    ],
)
def test_warnings_point_at_the_callers_line(text, call):
    with pytest.warns(UserWarning, match=text) as caught:
        call()
    assert caught[0].filename == __file__


def test_weights_are_found_by_name_or_refused():
    table = pd.DataFrame({"Source": ["a", "b"], "Target": ["b", "c"], "Weight": [7, 2], "cost": [1, 3]})
    assert [pc.cut(table, weight=it).objective for it in ("weight", "cost", None)] == [9, 4, 2] and pc.cut(
        5 - 5 * np.eye(2), weight=None
    ).objective == 1
    assert pc.qubo(pd.Series({("a", "b"): -2, ("a", "a"): 1})).objective == -1
    for graph, options in [
        (table, {"weight": "size"}),
        (nx.path_graph(2), {"weight": "size"}),
        (nx.path_graph(2), {"vertex_weights": "size", "imbalance": 0}),
    ]:
        with pytest.raises(ValueError, match="size"):
            pc.cut(graph, **options)
    with pytest.raises(ValueError, match="neighbours"):
        pc.cut([list(it) for it in nx.petersen_graph().adj.values()])


def test_a_table_is_saved_and_read_back(tmp_path):
    model, _ = shifts()
    result = pickle.loads(pickle.dumps(model.solve()))
    result.save(tmp_path / "plan.csv")
    assert pd.read_csv(tmp_path / "plan.csv").iloc[0].tolist() == ["shift[Ada]", "night"]
    assert model.solve(starts=tmp_path / "plan.csv", target=99).assignment == result.assignment


@pytest.mark.parametrize("job", sorted((Path(__file__).parents[2] / "examples/everyday").glob("*.py")), ids=lambda it: it.stem)
def test_everyday_jobs_are_short_and_get_a_plan(job):
    result = runpy.run_path(str(job))["build"](random.Random(0)).solve(trials=8)
    assert result.feasible and sum(result.costs.values()) == result.objective and len(job.read_text().splitlines()) <= 25

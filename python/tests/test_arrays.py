"""Arrays of variables against the same operations on NumPy's arrays of numbers."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import polychoice as pc
import pytest
import scipy.sparse as sp

W = np.array([[3, 0, -2], [1, 4, 0]])
PRICES = np.array([5, -1, 2])


def look_up(table, *groups):
    return table[groups] if isinstance(groups[0], np.ndarray) else pc.lookup(table, *groups)


# Over bits x of the shape (2, 3), integers n of the shape (3,), and groups g of the shape (2,) with three choices.
OPERATIONS = [
    lambda x, n, g: (W * x - n).sum(axis=0),
    lambda x, n, g: 2 - x[::-1, 1:] * n[None, :2] + x[:, :1] / 4,
    lambda x, n, g: x @ n + W @ x.T @ [1, -3],
    lambda x, n, g: n @ W.T @ W @ n + (x[[0, 1], [2, 0]] ** 2).mean(),
    lambda x, n, g: sp.csr_array(W) @ x.T + sp.csr_matrix(W) @ n + x @ sp.csc_array(W.T),
    lambda x, n, g: abs(x - n + 1).max(axis=1, keepdims=True) - (W * x).min(axis=0),
    lambda x, n, g: np.maximum(n, x.cumsum(axis=1)) - np.minimum(np.abs(n), 0.5),
    lambda x, n, g: (x.sum(axis=0) > n) * PRICES + 2 * (n != x) - (n[0] * x < 1),
    lambda x, n, g: (x == 1).all(axis=0) | (n == 0) & ~(x[0] >= x[1]),
    lambda x, n, g: np.any(x, axis=1) * 3 - np.count_nonzero(n >= 0) + np.all(x[0]),
    lambda x, n, g: np.where(x[0] == 1, n, -2 * n[::-1]) + np.roll(n, 1),
    lambda x, n, g: np.diff(np.concatenate([x, x[:, :1]], axis=1)) + np.stack([n, n * n]),
    lambda x, n, g: np.vstack([x, n]).diagonal() + np.hstack([x, x]).dot(np.arange(6))[1],
    lambda x, n, g: (g == 2) * 4 + (g != g[::-1]) * n[:2] - (g == [0, 1]) + 1 * (g[0] == g[1]),
    lambda x, n, g: look_up(PRICES, g) + look_up(np.arange(9).reshape(3, 3), g[:1], g[1:]),
    lambda x, n, g: x[W > 0].reshape(3, 1) * x.T[..., 1] + x.ravel()[-1] * np.ones(3),
]


def small_model():
    model = pc.Model()
    return model, (model.bits("x", shape=(2, 3)), model.integers("n", -1, 1, shape=3), model.groups("g", 3, shape=2))


POINTS = [
    (np.reshape(it[:6], (2, 3)), np.array(it[6:9]), np.array(it[9:]))
    for it in itertools.islice(itertools.product(*[(0, 1)] * 6, *[(-1, 0, 1)] * 3, *[range(3)] * 2), 0, None, 97)
]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_values_are_numpys_in_answers_in_the_objective_and_in_rows(operation):
    model, variables = small_model()
    expression = operation(*variables)
    weights = np.random.default_rng(0).integers(-3, 4, np.shape(expression))
    model.minimize(pc.sum(weights * expression), "all")
    for point in POINTS[::8]:
        expected, pinned = operation(*point), model.copy()
        pinned.replan(dict(zip(variables, point)), pin=variables)
        pinned.add(expression == expected * 1)
        result = pickle.loads(pickle.dumps(pinned)).solve()
        assert result.feasible and np.array_equal(result[expression], expected) and result.objective == np.sum(weights * expected)


@pytest.mark.parametrize("seed", range(6))
def test_conditions_prices_and_premises_against_brute_force(seed):
    draw = np.random.default_rng(seed)
    costs, prices, caps = draw.integers(-5, 6, (2, 3)), draw.integers(1, 4, 3), draw.integers(0, 3, 2)
    model, (x, n, g) = small_model()
    model.minimize({"bits": (costs * x).sum(), "rest": pc.max(n[0], n[1] - 1, x[0, 0]) - 2 * n[2] + pc.dot(costs, g)})
    model.add(x.sum(axis=1) <= caps, "cap", only_if=g != 0)
    model.add(n == x[0] - x[1], "near", price=prices, squared=seed % 2 == 0)
    model.add([g[0] != g[1], n[0] < n[1] + x[1, 1], pc.any(x[0, 1], g[1] == 2, n[2] < 0)])
    model.add(g.isin([0, 1]), "low", price=Fraction(3, 2))
    model.forbid(x[:, 2], g == 1)
    every = np.array(list(itertools.product(*[(0, 1)] * 6, *[(-1, 0, 1)] * 3, *[range(3)] * 2)))
    X, N, G = every[:, :6].reshape(-1, 2, 3), every[:, 6:9], every[:, 9:]
    holds = ((X.sum(axis=2) <= caps) | (G == 0)).all(axis=1) & (G[:, 0] != G[:, 1]) & (N[:, 0] < N[:, 1] + X[:, 1, 1])
    holds &= ((X[:, 0, 1] == 1) | (G[:, 1] == 2) | (N[:, 2] < 0)) & ~((X[:, :, 2] == 1) & (G == 1)).any(axis=1)
    rest = np.max([N[:, 0], N[:, 1] - 1, X[:, 0, 0]], axis=0) - 2 * N[:, 2] + costs[[0, 1], G].sum(axis=1)
    parts = [(costs * X).sum(axis=(1, 2)), rest, abs(N - X[:, 0] + X[:, 1]) ** (2 - seed % 2) @ prices, 1.5 * (G == 2).sum(axis=1)]
    result = model.solve(trials=300)
    [place] = np.flatnonzero((every == result.x).all(axis=1))
    assert holds[place] and result.objective == sum(parts)[holds].min()
    assert result.costs == dict(zip(["bits", "rest", "near", "low"], (it[place] for it in parts)))


COSTS = pd.DataFrame([[9, 1], [2, 3], [1, 4]], pd.Index(["weld", "cut", "tap"], name="job"), ["north", "south"])


def test_labels_are_matched_in_any_order_and_come_back():
    model = pc.Model()
    x, shuffled = model.bits("x", shape=COSTS), COSTS.iloc[::-1, ::-1]
    hours = pd.Series({"tap": 1, "cut": 10, "weld": 100})
    model.add(x.sum(axis=1) == 1)
    model.add((hours * x).sum("job") <= pd.Series({"south": 110, "north": 9}), "hours")
    model.minimize((shuffled * x).sum())
    result = model.solve()
    pd.testing.assert_frame_equal(result[x], pd.DataFrame([[0, 1], [0, 1], [1, 0]], COSTS.index, COSTS.columns))
    assert result[hours @ x["weld":"tap", "south"]] == result[x[:, "south"] @ hours] == result[pc.dot(hours, x.loc[:, "south"])] == 110
    assert result[x.T @ hours].to_dict() == {"north": 1, "south": 110} and result.tight == ["hours[south]"]
    assert result["x", "tap", "north"] == result[x["tap", "north"]] == result["x"].loc["tap", "north"] == 1
    assert result[x[1:] - x[:-1]].to_numpy().tolist() == [[0, 0], [1, -1]]
    assert result[x[shuffled > 3]].to_dict() == {("weld", "north"): 0, ("tap", "south"): 0}
    assert not result[x.loc[["tap", "weld", "cut"]] - x].to_numpy().any()


@pytest.mark.parametrize(
    "use",
    [
        lambda model, x, g, odd: odd * x,
        lambda model, x, g, odd: x.sum(axis=1) <= odd["north"],
        lambda model, x, g, odd: odd["north"] @ x[:, 0],
        lambda model, x, g, odd: pc.dot(odd, g),
        lambda model, x, g, odd: pc.dot(odd, model.groups(COSTS.index, COSTS.columns)),
        lambda model, x, g, odd: pc.lookup(odd, g),
        lambda model, x, g, odd: model.add(x <= 1, price=odd),
        lambda model, x, g, odd: model.add_table([model.group("a", COSTS.index), g[0]], odd),
        lambda model, x, g, odd: model.replan({x: odd}),
        lambda model, x, g, odd: pc.qubo(pd.DataFrame(np.eye(3), odd.index, COSTS.index)),
        lambda model, x, g, odd: pc.ising(odd["north"], pd.DataFrame(np.eye(3), COSTS.index, COSTS.index)),
    ],
)
def test_a_label_that_does_not_match_is_named(use):
    model = pc.Model()
    with pytest.raises(ValueError, match="'tip'"):
        use(model, model.bits(shape=COSTS), model.groups(choices=COSTS.columns, shape=COSTS.index), COSTS.rename({"tap": "tip"}))


def test_whole_numbers_are_labels_where_an_axis_has_them():
    model = pc.Model()
    x = model.bits(shape=pd.Index([30, 10, 20]))
    model.maximize(x @ pd.Series({10: -1, 20: 1, 30: -1}))
    assert x[10] is x.iloc[1] and model.solve()[x].to_dict() == {30: 0, 10: 0, 20: 1}
    with pytest.raises(KeyError, match="no label 0"):
        x[0]


def test_lists_take_a_table_without_labels_by_position_and_warn_of_foreign_ones():
    model = pc.Model()
    bits = model.bits("abc")
    model.minimize(pc.dot(pd.Series([1, -1, 1]), bits))
    assert model.solve()["b"] == 1
    with pytest.warns(UserWarning, match="positions are matched"):
        model.minimize(pc.dot(pd.Series([1, 1, -1], list("xyz")), bits))
    assert model.solve()["c"] == 1


def valued(shape, values):
    model = pc.Model()
    x = model.integers("x", 0, 9, shape=shape)
    model.add(x.to_numpy() == np.asarray(values))
    return x, model.solve()


def test_a_default_index_is_a_label_only_against_labels_that_someone_gave():
    model, weights = pc.Model(), pd.Series([1, 10, 100])
    numbered, named = model.bits(3), pc.Model().bits([2, 0, 1])
    with pytest.warns(UserWarning, match="positions are matched"):
        assert pc.dot(weights, numbered[::-1])._terms[0] == (1, ((2, 1),))
    assert pc.dot(weights, named)._terms[0] == (100, ((0, 1),))
    with pytest.raises(ValueError, match="104"):
        pc.dot(pd.Series({101: 1, 104: 2}), model.bits([101, 102]))
    x, result = valued(3, [1, 2, 3])
    assert result[x[::-1] @ weights] == 123
    x, result = valued(["p", "q"], [1, 2])
    with pytest.raises(ValueError, match="one side only"):
        x * {0: 1, 1: 2}
    assert result[pc.array(pd.Series({"p": 1, "q": 10})) @ x[::-1]] == 21 and result[x.cumsum()].to_dict() == {"p": 1, "q": 3}


def test_a_fault_in_a_sheet_is_named_with_its_place(tmp_path):
    model = pc.Model()
    x = model.bits("x", shape=(["p", "q"], ["in", "out"]))
    sheet = pd.DataFrame({"in": [1, 2], "out": [3, 4]}, index=["p", "q"])
    with pytest.raises(TypeError, match=r"'4h' at \['q', 'out'\]"):
        x * sheet.assign(out=["3", "4h"])
    for cell in (2.5, Fraction(1, 3)):
        with pytest.raises(ValueError, match=r"nan at \['q', 'out'\]"):
            x * sheet.assign(out=[cell, np.nan])
    with pytest.raises(ValueError, match=r"'Out' is on one side only, and 'out' on the other$"):
        x * sheet.rename(columns={"out": "Out"})
    with pytest.raises(TypeError, match="number of seconds"):
        model.solve(time_limit="10s")
    plan = model.solve()
    with pytest.warns(UserWarning, match=r"\.csv"):
        plan.save(tmp_path / "plan.xlsx")
    with pytest.raises(KeyError, match="cell of an array"):
        model.replan(plan, pin="p")


def test_the_axis_with_the_labels_is_taken_also_in_a_square():
    x, result = valued((["p", "q"], 2), [[1, 2], [3, 4]])
    assert result[x * x[:, 0]].to_numpy().tolist() == [[1, 2], [9, 12]]
    assert result[x * {("q", 0): 1, ("q", 1): 0, ("p", 1): 2, ("p", 0): 3}].to_numpy().tolist() == [[3, 4], [3, 0]]
    with pytest.raises(ValueError, match="fit both"):
        x.T * pd.Series([1, 2])
    x, result = valued((["p", "q"], ["q", "p"]), [[1, 2], [3, 4]])
    assert result[x.diagonal()].to_dict() == {"p": 2, "q": 3} and x.to_pandas().loc["p", "q"] is x["p", "q"]
    with pytest.raises(TypeError, match="to_pandas"):
        pd.DataFrame({"x": x["p"]}, ["p", "q"])


def test_cells_that_a_table_picks_go_with_its_lines():
    start, result = valued(["a", "b", "c"], [1, 4, 9])
    links = pd.DataFrame({"before": list("abc"), "after": list("bca"), "lag": [1, 2, 3]}, [7, 8, 9])
    assert result[start[links.after] - start[links.before] - links.lag].to_dict() == {7: 2, 8: 3, 9: -11}
    assert result[start[["a", "a"]] - start[["b", "c"]]].tolist() == [-3, -8]
    with pytest.raises(ValueError, match="another order"):
        start[list("bca")] - start
    day, result = valued(pd.date_range("2026-01-05", periods=2), [5, 6])
    assert result[day["2026-01-06"]] == 6


@pytest.mark.parametrize("shape", [[10, 20], pd.Series(["a", "b"])])
def test_a_shape_with_two_readings_is_refused(shape):
    with pytest.raises(TypeError):
        pc.Model().bits(shape=shape)


def test_premises_names_and_buffers():
    model, limits = pc.Model(), np.array([1, 1, 0])
    x = model.bits(shape=3)
    rows = x <= limits
    limits[:] = 0
    model.add(rows, ["first", "second", "third"])
    model.add({"both": x[0] <= 0}, only_if=x[2])
    model.add(x[0] <= 0, only_if=[x[1], x[2]])
    model.maximize(x.sum())
    assert (model.solve().objective, model.solve().tight) == (2, ["first", "second", "third"])
    for options in {"only_if": x}, {"price": [1, 2]}:
        with pytest.raises(ValueError):
            model.add(x[0] <= 0, **options)


def test_expressions_are_all_different_for_queens():
    model = pc.Model()
    q = model.integers("q", 0, 5, shape=6)
    for slope in -1, 0, 1:
        model.all_different(q + slope * np.arange(6), f"slope {slope}")
    found = model.solve()[q]
    assert all(len(set(found + slope * np.arange(6))) == 6 for slope in (-1, 0, 1))


def test_numpy_and_pandas_containers_of_variables_go_into_add_and_are_refused_elsewhere():
    model = pc.Model()
    x, groups = np.reshape(model.bits(6), (2, 3)), np.array(model.groups("ab", ["red", "blue"]))
    model.add(x.sum(axis=1) == [1, 2], name="row")
    model.add(pd.Series(x[:, 0], ["p", "q"]) <= 0, "first")
    model.add(groups != "red")
    model.maximize(np.sum(W * x))
    result = model.solve()
    assert result[x].tolist() == [[0, 1, 0], [0, 1, 1]] and result[list(groups)].tolist() == ["blue"] * 2 and result.tight == ["first[p]", "first[q]"]
    for misuse in [
        lambda: x <= 1,
        lambda: model.add(np.sum(x >= 1) <= 2),
        lambda: model.add((groups == "red").sum() <= 1),
        lambda: model.add(all(it != "red" for it in groups)),
        lambda: model.add(groups[1] == "red" or True),
        lambda: model.add(list(x[0]) == list(x[1])),
        lambda: set().add(x <= 1),
        lambda: model.add(x[0, 0] <= 1, x[0, 1] <= 1),
        lambda: max(x[0]),
    ]:
        with pytest.raises(TypeError):
            misuse()
    for decided in [
        lambda: model.add(groups[0] != groups[1] and groups[1] == "red"),
        lambda: model.add(groups[0] != groups[1] != groups[0]),
        lambda: model.add(all(a != b for a, b in [groups])),
        lambda: model.add(x[0, 0] <= 1, only_if=not groups[0] == groups[1]),  # noqa: SIM201
        lambda: model.add(x[0, 0] != "text"),
    ]:
        with pytest.warns(UserWarning, match="decided a comparison"):
            decided()


@pytest.mark.parametrize("turn", [lambda it: it, np.transpose, np.flipud, lambda it: it.T[::-1]])
def test_rows_of_a_numpy_array_are_named_by_their_cells(turn):
    model = pc.Model()
    x = turn(np.reshape(model.bits(6), (2, 3)))
    model.add(x <= 1, "cap")
    model.maximize(2 * x[1, 0] - x.sum())
    assert model.solve().tight == ["cap[1,0]"]


def test_groups_and_conditions_still_work_in_lists_and_as_keys():
    model = pc.Model()
    one, other = model.groups("ab", [0, "red"])
    first, second = model.bit("x") <= 1, model["x"] >= 0
    assert [1, "blue", None, one, other].index(other) == 4 and {one: 1, other: 2}[other] == 2 and one != other and [first, second].index(second) == 1
    with pytest.warns(UserWarning, match="isin"):
        assert [0, "red", other].index(other) == 2
    with pytest.raises(KeyError, match="purple"):
        model.add(one == "purple")


def test_long_sums_stay_packed_and_large_numbers_exact():
    model = pc.Model()
    x = model.bits(shape=100)
    big = np.full(100, 2**61)
    total = (big * x * 4).sum() + (x.sum() - 1) * x[0]
    model.add(x == 1)
    model.minimize(total)
    result = model.solve()
    assert result.objective == result[total] == 100 * 2**63 + 99 and len(total._terms) < 5


def test_a_long_chain_of_maxima_needs_no_recursion():
    model = pc.Model()
    end = 0
    for bit in model.bits(1500):
        end = pc.max(end, 2 * bit) + bit
    model.minimize(end)
    assert pickle.loads(pickle.dumps(model)).solve(trials=1)[end] == 0

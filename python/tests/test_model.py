import itertools
import pickle

import numpy as np
import polychoice as pc
import pytest


@pytest.mark.parametrize("seed", range(8))
def test_operators_mean_what_they_mean_for_numbers(seed):
    c = np.random.default_rng(seed).integers(-5, 6, 8).tolist()
    table = np.random.default_rng(seed).integers(0, 9, (3, 6))

    def objective(x, s, n, red):
        return (c[0] * x - n) ** 2 + c[1] * s * n - (c[2] - s) * red / 2 + np.int8(c[3]) * (1 - x) * s + c[4]

    def load(x, s, n, red):
        return c[5] * x * n + s + 2 * red + n

    model = pc.Model()
    x, s, n, colour = model.bit("x"), model.spin("s"), model.integer("n", -2, 3), model.group("colour", ["red", ("green",), 7])
    model.maximize(objective(x, s, n, colour["red"]))
    model.add_table([colour, n], table)
    model.add(load(x, s, n, colour["red"]) <= 2, "load")
    model.add(n == c[6] * x, price=1.5, squared=seed % 2)
    model.forbid(~x, colour[7], ~n[0])
    values = [
        objective(x, s, n, colour == 0) + table[colour, n + 2] - 1.5 * abs(n - c[6] * x) ** (1 + seed % 2)
        for x, s, n, colour in itertools.product((0, 1), (-1, 1), range(-2, 4), range(3))
        if load(x, s, n, colour == 0) <= 2 and not (x == 0 and colour == 2 and n != 0)
    ]
    result = pickle.loads(pickle.dumps(model)).solve()
    assert result.objective == max(values) and result[colour] in colour.choices and result[n] == result["n"]
    assert model.solve(starts=[result.assignment], target=result.objective).assignment == result.assignment


def test_sums_share_their_terms_without_changing_each_other():
    model = pc.Model()
    a, b, c, d = model.bits("abcd")
    shared = a + 2 * b
    first, second = shared + 4 * c, shared + 8 * d
    for expression, expected in [(shared, 3), (first, 7), (second, 11), (first + first, 14)]:
        model.maximize(expression)
        assert model.solve().objective == expected


def test_a_long_sum_is_linear():
    model = pc.Model()
    total = sum(model.bits(200_000))
    # A copy at each step would hold 2 * 10**10 terms, and leave each sum a list of its own.
    assert (total + 1)._shared is total._shared and len(total._terms) == 200_000


def test_arrays_all_different_and_broken_rows():
    costs = np.random.default_rng(0).integers(0, 50, (6, 6))
    model = pc.Model()
    jobs = model.groups(6, 6)
    model.minimize(pc.dot(costs, jobs))
    model.all_different(jobs)
    assert model.solve().objective == min(costs[range(6), p].sum() for p in itertools.permutations(range(6)))
    assert "model_init" in model.export("c") and "Chain" in model.export("rust", "chain")
    model.add(jobs[0][1] + jobs[0][2] >= 3, "much")
    result = model.solve()
    assert not result.feasible and result.impossible == "row `much`" and pc.Breach("row `much`", 3) in result.broken


def test_misuse_is_refused_at_once():
    model = pc.Model()
    x, group = model.bit("x"), model.group("g", "ab")
    for error, call in [
        (ValueError, lambda: model.bit("x")),
        (ValueError, lambda: x + pc.Model().bit("y")),
        (ValueError, lambda: x * float("nan")),
        (ValueError, lambda: model.integer("n", 0, 2**32)),
        (ValueError, lambda: model.add_table([x, group], np.ones((2, 3)))),
        (ValueError, lambda: pc.dot([1, 2], [x])),
        (KeyError, lambda: group["c"]),
        (TypeError, lambda: 0 <= x <= 1),
        (TypeError, lambda: model.add(group)),
    ]:
        with pytest.raises(error):
            call()


@pytest.mark.parametrize("kind", [np.float32, np.float64, float])
def test_floats_stand_for_what_rounds_to_them(kind):
    def most(row):
        model = pc.Model()
        bits = [model.bit(it) for it in range(30)]
        model.maximize(sum(bits))
        model.add(row(bits))
        return pickle.loads(pickle.dumps(model)).solve(trials=64).objective

    tenths, large = np.full(30, 0.1, kind), np.full(30, 1000000.1, kind)
    assert most(lambda x: sum(x) / kind(3) == 7) == 21
    assert most(lambda x: pc.dot(tenths, x) <= 2) == 20
    assert most(lambda x: 3 * pc.dot(tenths, x) / 7 <= 0.9) == 21
    assert most(lambda x: pc.dot(large, x) <= 10000001) == 10
    assert most(lambda x: pc.dot(tenths, x) <= 1.9999) == 19
    assert most(lambda x: kind(1e9) * x[0] + sum(x[1:]) == 10**9 + 1) == 2


def test_an_integer_may_have_a_billion_values():
    model = pc.Model()
    x, y = model.integers("xy", 0, 10**9)
    model.add(x + 4 * y <= 20_000)
    model.maximize(x * y)
    result = pickle.loads(pickle.dumps(model)).solve(trials=160)
    assert (result.objective, result[x], result[y]) == (25_000_000, 10_000, 2500)


def test_a_result_has_the_derived_values_of_a_file(tmp_path):
    path = tmp_path / "span.lp"
    path.write_text("Minimize\n span\nSubject To\n 3 a + 4 b - 3 span <= 0\n 5 a + 6 b + 7 span >= 13\nBinary\n a b\nEnd\n")
    result = pc.read(path).solve()
    assert result.assignment == {"a": 1, "b": 0, "span": 8 / 7}
    assert pickle.loads(pickle.dumps(result)).assignment == result.assignment
    assert pc.read(path).solve(starts=[result]).objective == 8 / 7

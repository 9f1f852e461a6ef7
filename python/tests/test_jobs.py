import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polychoice as pc
import pytest
import scipy.sparse as sp

Q = np.random.default_rng(1).integers(-9, 10, (9, 9))


@pytest.mark.parametrize("dtype", ["i1", ">i4", "u1", "u8", "f2", "f4", ">f8", "longdouble", "bool", "O"])
@pytest.mark.parametrize("view", [lambda a: a, np.asfortranarray, lambda a: a[::-1, ::-1], lambda a: np.repeat(a, 2, axis=1)[:, ::2]])
def test_arrays_of_any_type_order_and_stride(dtype, view, least):
    matrix = view((abs(Q) if dtype[0] in "ub" else Q).astype(dtype))
    result = pc.qubo(matrix, maximize=True)
    assert result.objective == -least(-matrix.astype(float)) == result.x @ matrix.astype(float) @ result.x


@pytest.mark.parametrize("form", [sp.csr_array, sp.csc_matrix, sp.coo_array, sp.dok_array, sp.lil_matrix, pd.DataFrame, np.ndarray.tolist])
def test_matrices_of_every_kind(form, least):
    assert pc.qubo(form(Q), 2.5).objective == least(Q) + 2.5
    assert pc.ising(Q[0], form(Q)).objective == least(Q, (-1, 1), Q[0])
    upper = np.triu(Q, 1)
    largest = (upper.sum() - least(upper, (-1, 1))) / 2
    assert [pc.cut(form(it)).objective for it in (upper, upper.T, upper + upper.T)] == [largest] * 3


def test_repeats_in_a_narrow_sparse_matrix_add_up():
    assert pc.qubo(sp.coo_array((np.array([-100, -100], np.int8), ([0, 0], [0, 0])), (1, 1))).objective == -200


def test_labels_of_any_kind_come_back():
    labels = [1, "1", (2, "b"), frozenset([3]), None]
    graph = nx.path_graph(labels[:4])
    graph.add_node("alone")
    result = pc.cut(graph)
    assert list(result.assignment) == [*labels[:4], "alone"] and result.objective == 3
    assert pc.qubo({(label, label): -1 for label in labels}).assignment == dict.fromkeys(labels, 1)
    assert pc.ising({"a": 1, "idle": 0}, {("a", "b"): -2}).assignment.keys() == {"a", "idle", "b"}
    assert pc.cut([("a", "b", 2), ("b", "c"), ("c", "a", {"weight": 4})]).objective == 6


def test_a_balanced_cut_counts_vertex_weights():
    graph = nx.path_graph(4)
    graph.nodes[0]["size"] = 3
    result = pc.cut(graph, minimize=True, imbalance=0, vertex_weights="size")
    assert result.objective == 1 and result[0] != result[1]


def test_discrepancy_of_midpoints():
    result = pc.discrepancy(np.arange(0.125, 1, 0.25))
    assert (result.objective, result.exact, result.bound, len(result.box.corner)) == (0.125, True, 0.125, 1)


def test_the_same_seed_and_work_give_the_command_lines_answer(hard, program, tmp_path):
    adjacency = np.triu(hard, 1)
    for call, matrix, command in [(pc.qubo, hard, ["solve"]), (lambda it, **options: pc.cut(it, 3, **options), adjacency, ["cut", "-k", 3])]:
        np.save(tmp_path / "m.npy", matrix)
        result = call(matrix, seed=5, trials=100)
        assert json.loads(result.to_json())["assignment"] == program(*command, "m.npy", "--seed", 5, "--trials", 100)["assignment"]
        result.save(tmp_path / "a.json")
        assert program("check", "m.npy", "a.json", "--format", "matrix")["objective"] == result.objective


def test_results_pickle_and_show_themselves(hard):
    result = pc.qubo(hard, trials=64, top=3)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.assignment, copy.to_json(), repr(copy)) == (result.assignment, result.to_json(), repr(result))
    assert f"objective={result.objective}" in repr(copy) and len(repr(copy)) < 200 and "&lt;svg" in copy._repr_html_()
    assert [it.objective for it in copy.top] == sorted(it.x @ hard @ it.x for it in result.top) and len(copy.top) == 3


def test_a_run_ends_when_it_has_converged_or_lost_patience(hard):
    assert pc.qubo(hard).stop_reason == "converged"
    timed, counted = pc.qubo(hard, patience=0.05), pc.qubo(hard, patience_trials=300)
    assert timed.stop_reason == counted.stop_reason == "patience"
    assert timed.seconds >= timed.seconds_to_best + 0.05 and counted.trials >= 300
    for bad in ({"patience": 0}, {"patience": float("nan")}, {"patience_trials": 0}, {"patience": 1, "patience_trials": 1}):
        with pytest.raises(ValueError, match="patience"):
            pc.qubo(hard, **bad)


def test_starts_targets_and_callbacks(hard, capsys):
    good = pc.qubo(hard, trials=200)
    for start in (good, good.assignment, good.x):
        result = pc.qubo(hard, starts=[start], target=good.objective)
        assert (result.stop_reason, result.trials) == ("target", 0)
    assert pc.qubo(hard, time_limit=600, callback=lambda it: it.seconds > 0.05, progress=True).stop_reason == "interrupted"
    assert "best -" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        pc.qubo(hard, time_limit=600, callback=lambda _: 1 / 0)


@pytest.mark.parametrize(
    ("error", "text", "call"),
    [
        (ValueError, "finite", lambda: pc.qubo([[np.nan]])),
        (ValueError, "square", lambda: pc.qubo(np.ones((2, 3)))),
        (TypeError, "real numbers", lambda: pc.qubo(np.ones((2, 2), complex))),
        (TypeError, "real numbers", lambda: pc.cut([(0, 1, "heavy")])),
        (ValueError, "one way", lambda: pc.cut(np.array([[0, 1], [2, 0]]))),
        (ValueError, "2 parts", lambda: pc.cut([(0, 1)], -1)),
        (ValueError, "outside", lambda: pc.discrepancy([[0.5, 2]])),
        (ValueError, "field for each", lambda: pc.ising([1], Q)),
        (ValueError, "unknown label", lambda: pc.qubo({("a", "a"): 1}, starts=[{"a": 0, "b": 1}])),
        (ValueError, "cannot have the value", lambda: pc.qubo([[1]], starts=[[2]])),
        (ValueError, "time limit", lambda: pc.qubo(Q, time_limit=float("nan"))),
        (ValueError, "seed", lambda: pc.qubo(Q, seed=-1)),
        (ValueError, "method", lambda: pc.qubo(Q, method="magic")),
        (TypeError, "no option", lambda: pc.qubo(Q, timelimit=1)),
        (ValueError, "too many", lambda: pc.qubo(sp.coo_array((10**10, 10**10)))),
        (FileNotFoundError, "none", lambda: pc.solve("none.poly")),
    ],
)
def test_bad_input_raises_the_fitting_exception(error, text, call):
    with pytest.raises(error, match=text):
        call()


def test_a_run_shows_its_plan_its_techniques_and_its_log(capsys):
    Q = np.random.default_rng(0).integers(-9, 10, (100, 100))
    result = pc.qubo(Q, trials=64, only=["tabu", "greedy"], without="reduction,dense-matrix", log=True)
    assert [it.name for it in result.plan] == ["cut", "search"]
    assert [(it.name, it.jobs) for it in result.techniques] == [("greedy", 1), ("tabu", 4)]
    assert result.improvements[-1].objective == result.objective and "tabu" in result.statistics
    printed = [line.split()[2:] for line in capsys.readouterr().err.splitlines()]
    assert printed == [[it.technique, str(it.objective)] for it in result.improvements]
    assert len(json.loads(result.to_json())["log"]) == len(printed)
    with pytest.raises(ValueError, match="taboo"):
        pc.qubo(Q, only="taboo")
    with pytest.warns(UserWarning, match="nothing was searched"):
        pc.qubo(Q, only="multilevel")
    assert pc.qubo(Q, trials=64, method="auto").assignment == pc.qubo(Q, trials=64, method="inertial").assignment

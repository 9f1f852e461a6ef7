import unittest

import dimod
import dimod.testing
import numpy as np
import pytest
from polychoice.dimod import LeapHybridCQMSampler, Sampler, SimulatedAnnealingSampler, SteepestDescentSolver, TabuSampler


@dimod.testing.load_sampler_bqm_tests(Sampler)
class TestDimodsOwnSuite(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(Sampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_reads_labels_and_the_offset(vartype):
    bqm = dimod.generators.gnp_random_bqm(["a", 1, "1", (2, 3), frozenset("x"), 2.5], 0.8, vartype, random_state=1)
    bqm.add_variable("idle")
    bqm.offset = 7
    for reads in (1, 5, 300):
        samples = SimulatedAnnealingSampler().sample(bqm, num_reads=reads, num_sweeps=10, beta_range=(1, 2), seed=1)
        dimod.testing.assert_sampleset_energies(samples, bqm)
        assert len(samples) == reads and samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)


def test_initial_states_and_bad_parameters(hard):
    bqm = dimod.BQM(hard, "SPIN")
    good = Sampler().sample(bqm, trials=300, seed=0)
    again = Sampler().sample(bqm, initial_states=good.change_vartype("BINARY", inplace=False), energy_threshold=good.first.energy, time_limit=600)
    assert again.first.sample == good.first.sample
    for parameters in [{"initial_states": dict.fromkeys(range(150), 2)}, {"initial_states": {"other": 1}}, {"num_reads": 0}]:
        with pytest.raises(ValueError):
            Sampler().sample(bqm, **parameters)
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        Sampler().sample_qubo({(0, 0): 1}, sweeeps=3)


def test_an_initial_state_may_break_the_constraints():
    n, a, b = dimod.Integer("n", upper_bound=9), dimod.Binary("a"), dimod.Binary("b")
    cqm = dimod.CQM()
    cqm.set_objective(-n - 2 * a - b)
    cqm.add_constraint(n <= 4)
    cqm.add_constraint(a + b == 1)
    assert Sampler().sample_cqm(cqm, initial_states={"n": 7, "a": 0, "b": 0}).first.energy == -6
    with pytest.raises(ValueError, match="cannot have the value"):
        Sampler().sample_cqm(cqm, initial_states={"n": 10, "a": 1, "b": 0})


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_polynomials(vartype):
    polynomial = dimod.BinaryPolynomial({(): 2, "a": 1, "abc": -3, "bcde": 2.5, ("e", 4): -1}, vartype)
    assert Sampler().sample_poly(polynomial).first.energy == dimod.ExactPolySolver().sample_poly(polynomial).first.energy


def test_discrete_models():
    dqm, draw = dimod.DQM(), np.random.default_rng(0)
    for label, cases in [("a", 200), (("b",), 3), (5, 1)]:
        dqm.set_linear(dqm.add_variable(cases, label), -np.arange(cases))
    dqm.set_quadratic("a", ("b",), draw.normal(size=(200, 3)))
    dqm.offset = 4
    first = Sampler().sample_dqm(dqm, num_reads=2).first
    assert first.sample["a"] > 127 and first.energy == pytest.approx(min(dqm.energy({"a": a, ("b",): b, 5: 0}) for a in range(200) for b in range(3)))
    assert len(Sampler().sample_dqm(dimod.DQM())) == 1


@pytest.mark.parametrize("penalty", ["linear", "quadratic"])
def test_constrained_models(penalty):
    (x, y, z), spin, count = dimod.Binaries([("x", 1), frozenset("y"), 3]), dimod.Spin("s"), dimod.Integer("n", lower_bound=-2, upper_bound=200)
    cqm = dimod.CQM()
    cqm.set_objective(-count + 3 * x * spin - 4 * y + z * count / 100 + 1)
    cqm.add_constraint(count + 30 * x * y <= 170, label=("a/b", 1))
    cqm.add_constraint(x / 3 + y / 3 + z / 3 == 1)
    cqm.add_constraint(x + 2 * y + z <= 1, weight=0.75, penalty=penalty)
    cqm.add_discrete(["p", "q"])
    samples = LeapHybridCQMSampler(token="none").sample_cqm(cqm, time_limit=0.3, num_reads=4000, label="job")
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda it: it.is_feasible)
    assert len(samples) == 4000 and samples.record.is_feasible.all() and samples.first.energy == pytest.approx(exact.first.energy)
    assert samples.first.sample["n"] == 140


def test_integers_take_their_bounds_from_rows_and_reals_are_refused_by_name():
    cqm, count = dimod.CQM(), dimod.Integer("n")
    assert len(Sampler().sample_cqm(cqm)) == 1
    cqm.set_objective(-count)
    cqm.add_constraint(3 * count <= 1000)
    assert Sampler().sample_cqm(cqm, initial_states={"n": 4}).first.sample == {"n": 333}
    cqm.add_variable("REAL", "flow")
    with pytest.raises(ValueError, match="flow"):
        Sampler().sample_cqm(cqm)


def test_each_name_takes_its_originals_positional_arguments_and_warns_of_what_it_ignores():
    bqm = dimod.generators.ran_r(1, 6, seed=1)
    with pytest.warns(UserWarning, match="beta_range, num_sweeps: no effect"):
        assert len(SimulatedAnnealingSampler().sample(bqm, (1, 2), 3, 100)) == 3
    assert len(TabuSampler().sample(bqm, None, None, 4).record.num_restarts) == 4 and len(SteepestDescentSolver().sample(bqm, 5)) == 5
    assert len(SteepestDescentSolver().sample(bqm, 5.0)) == len(SimulatedAnnealingSampler().sample(bqm, 5)) == len(Sampler().sample(bqm, 5)) == 1
    assert Sampler().solver.name == "polychoice" and Sampler().sample(bqm, label="job").info["problem_label"] == "job"

"""A sampler for dimod's models.

Its samples are the best distinct answers of one search, and not draws from a Boltzmann distribution.
"""

from __future__ import annotations

import copy
import math
import secrets
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import dimod
import numpy as np

from . import _arrays, _inputs
from ._arrays import Array
from ._expression import VALUE
from ._model import Declaration, Step, build
from ._options import DEFAULTS
from ._problem import Problem, names_of

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = [
    "LeapHybridBQMSampler",
    "LeapHybridCQMSampler",
    "LeapHybridDQMSampler",
    "LeapHybridSampler",
    "Sampler",
    "SimulatedAnnealingSampler",
    "SteepestDescentSampler",
    "SteepestDescentSolver",
    "TabuSampler",
]

_OWN = ["num_reads", "initial_states", "timeout", "energy_threshold", "interrupt_function"]
# What tunes the samplers that this one stands in for, and means nothing here.
_IGNORED = [
    "beta_range", "beta_schedule", "beta_schedule_type", "coefficient_z_first", "coefficient_z_restart", "compress", "compressed",
    "initial_states_generator", "label", "large_sparse_opt", "lower_bound_z", "num_restarts", "num_sweeps", "num_sweeps_per_beta",
    "proposal_acceptance_criteria", "randomize_order", "tenure",
]


class Sampler(dimod.Sampler, dimod.PolySampler):  # type: ignore[misc]
    """Each method takes `num_reads`, `initial_states` and the options of a run, such as `time_limit` in seconds and `seed`.

    There are `num_reads` rows: the best distinct answers that were found, and if they are too few, the best again.
    """

    def __init__(self, **_connection: Any) -> None:
        """Settings for a connection to Leap are taken, and not needed."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in [*_OWN, *DEFAULTS, *_IGNORED] if name not in ("starts", "top", "exact")}

    @property
    def properties(self) -> dict[str, Any]:
        return {"category": "software"}

    def min_time_limit(self, _model: Any) -> float:
        """A time limit in which a search of the model gets somewhere. Shorter ones are taken too."""
        return 1.0

    def close(self) -> None:
        """There is nothing to release."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def sample(self, bqm: dimod.BinaryQuadraticModel, time_limit: float | None = None, **parameters: Any) -> dimod.SampleSet:
        """Samples a binary quadratic model."""
        labels = list(bqm.variables)
        linear, (first, second, biases), offset = bqm.to_numpy_vectors(variable_order=labels)
        couplings = range(len(labels)), first, second, _arrays.numbers(biases, "the quadratic biases")
        problem = _inputs.quadratic_problem(_kind(bqm.vartype), couplings, _arrays.numbers(linear, "the linear biases"), offset, False)
        samples, info = self._search(problem, labels, time_limit, parameters, bqm.vartype)
        return dimod.SampleSet.from_samples_bqm((samples.astype(np.int8), labels), bqm, info=info)

    def sample_poly(self, polynomial: dimod.BinaryPolynomial, time_limit: float | None = None, **parameters: Any) -> dimod.SampleSet:
        """Samples a polynomial of any degree over bits or spins."""
        # Sets have no order of their own, and the same seed must give the same answer.
        numbers = {label: number for number, label in enumerate(sorted(polynomial.variables, key=repr))}
        code = VALUE if polynomial.vartype is dimod.SPIN else 1
        terms = [(float(bias), sorted((numbers[label], code) for label in term)) for term, bias in polynomial.items()]
        declarations: list[Declaration] = [(_kind(polynomial.vartype), len(numbers), (0, 0), [])]
        problem = Problem(build, (False, declarations, None, [("add_terms", (terms,))]), range(len(numbers)))
        samples, info = self._search(problem, list(numbers), time_limit, parameters, polynomial.vartype)
        labelled = samples.astype(np.int8), list(numbers)
        return dimod.SampleSet.from_samples(labelled, polynomial.vartype, polynomial.energies(labelled), info=info)

    def sample_dqm(self, dqm: dimod.DiscreteQuadraticModel, time_limit: float | None = None, **parameters: Any) -> dimod.SampleSet:
        """Samples a discrete quadratic model. A sample holds the numbers of the cases."""
        labels, (starts, linear, (first, second, biases), _, offset) = list(dqm.variables), dqm.to_numpy_vectors(return_offset=True)
        sizes = np.diff(starts.astype(np.int64), append=len(linear))
        groups = np.repeat(np.arange(len(labels)), sizes)
        cases = np.arange(len(linear)) - starts.astype(np.int64)[groups]
        steps: list[Step] = [
            ("add_terms", ([(float(offset), ())],)),
            _inputs.products(_arrays.numbers(linear, "the linear biases"), [groups], [cases]),
            _inputs.products(_arrays.numbers(biases, "the quadratic biases"), [groups[first], groups[second]], [cases[first], cases[second]]),
        ]
        declarations: list[Declaration] = [("integer", 1, (0, size - 1), []) for size in sizes.tolist()]
        samples, info = self._search(Problem(build, (False, declarations, None, steps), range(len(labels))), labels, time_limit, parameters)
        return dimod.SampleSet.from_samples((samples, labels), "DISCRETE", dqm.energies((samples, labels)), info=info)

    def sample_cqm(self, cqm: dimod.ConstrainedQuadraticModel, time_limit: float | None = None, **parameters: Any) -> dimod.SampleSet:
        """Samples a constrained quadratic model. If any sample is feasible, all are."""
        labels = list(cqm.variables)
        names = names_of(labels) or []
        # The model goes by way of its file, in which labels must be plain.
        plain = copy.deepcopy(cqm)
        plain.relabel_variables(dict(zip(labels, names)))
        plain.relabel_constraints(dict(zip(cqm.constraints, names_of(list(cqm.constraints)) or [])))
        with plain.to_file() as file:
            problem = Problem(_inputs.parse, ("the model", file.read(), {}))
        samples, info = self._search(problem, labels, time_limit, parameters, names=names)
        return dimod.SampleSet.from_samples_cqm((samples, labels), cqm, info=info)

    def _search(
        self,
        problem: Problem,
        labels: list[Hashable],
        time_limit: float | None,
        parameters: Mapping[str, Any],
        vartype: dimod.Vartype | None = None,
        names: Sequence[Hashable] | None = None,
    ) -> tuple[Array, dict[str, Any]]:
        """A row of values for each read, and the sample set's `info`. The problem knows the `labels` by their `names` or numbers."""
        for unknown in parameters.keys() - self.parameters.keys():
            warnings.warn(f"the unknown parameter {unknown!r} is ignored", dimod.exceptions.SamplerUnknownArgWarning, stacklevel=3)
        given = {name: value for name, value in parameters.items() if value is not None and name in self.parameters}
        keys = range(len(labels)) if names is None else names
        starts = [dict(zip(keys, row)) for row in _states(given["initial_states"], labels, vartype)] if "initial_states" in given else []
        reads = given.get("num_reads", len(starts) or 1)
        if not isinstance(reads, (int, np.integer)):
            raise TypeError(f"num_reads must be a positive integer, not {reads!r}")
        if reads < 1:
            raise ValueError(f"num_reads must be a positive integer, not {reads}")
        options: dict[str, Any] = {"seed": secrets.randbits(63), "target": given.get("energy_threshold")}
        if "timeout" in given and time_limit is None:
            time_limit = given["timeout"] * reads / 1000 or None
        if "interrupt_function" in given:
            options["callback"] = lambda _progress: given["interrupt_function"]()
        options |= {name: given[name] for name in given.keys() & DEFAULTS.keys()} | {"time_limit": time_limit, "top": reads, "starts": starts}
        result = problem.solve(**options)
        answers = [answer for answer in result.top if answer.feasible == result.feasible]
        rows = [list(it.assignment.values()) if names is None else [_number(it.assignment[name]) for name in names] for it in answers]
        samples = np.array(rows, None if labels else np.int64).reshape(len(rows), len(labels))
        info = {"run_time": math.ceil(1e6 * result.seconds), "exact": result.exact, "bound": result.bound, "seed": result.seed}
        return samples[np.concatenate([np.zeros(reads - len(rows), np.int64), np.arange(len(rows))])], info


def _kind(vartype: dimod.Vartype) -> str:
    return "spin" if vartype is dimod.SPIN else "bit"


def _number(value: int | str) -> float:
    """A real variable that is fixed has its value as its one choice."""
    return float(value) if isinstance(value, str) else value


def _states(states: Any, labels: list[Hashable], vartype: dimod.Vartype | None) -> list[list[float]]:
    """The rows of `states` in the order of `labels`, with bits and spins turned into `vartype`."""
    values, columns = dimod.as_samples(states)
    places = {label: place for place, label in enumerate(columns)}
    for label in places.keys() ^ set(labels):
        raise ValueError(f"initial_states and the model differ in the variable {label!r}")
    rows = _arrays.numbers(values, "initial_states")[:, [places[label] for label in labels]]
    if vartype is not None:
        if not (np.isin(rows, (0, 1)).all() or np.isin(rows, (-1, 1)).all()):
            raise ValueError("initial_states must hold only 0 and 1, or only -1 and 1")
        rows = np.where(rows == 1, 1, -1 if vartype is dimod.SPIN else 0)
    return list(rows.tolist())


# With these names, a program needs only its import changed.
SimulatedAnnealingSampler = TabuSampler = SteepestDescentSampler = SteepestDescentSolver = Sampler
LeapHybridSampler = LeapHybridBQMSampler = LeapHybridCQMSampler = LeapHybridDQMSampler = Sampler

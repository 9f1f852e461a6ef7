"""A sampler for dimod's models.

Its samples are the best distinct answers of one search, and not draws from a Boltzmann distribution.
"""

from __future__ import annotations

import copy
import math
import secrets
from collections.abc import Hashable, Mapping, Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar

import dimod
import numpy as np

from . import _inputs, _matrices
from ._habits import warn
from ._native import VERSION
from ._numbers import NumPy
from ._options import DEFAULTS
from ._problem import Problem
from ._steps import Declaration, Step, build
from ._terms import VALUE
from ._variables import names_of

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

_MOST_VARIABLES = 200_000_000
_OWN = ["num_reads", "initial_states", "timeout", "energy_threshold", "interrupt_function", "label"]
# What tunes the samplers that this one stands in for, and means nothing here.
_IGNORED = [
    "beta_range",
    "beta_schedule",
    "beta_schedule_type",
    "coefficient_z_first",
    "coefficient_z_restart",
    "compress",
    "compressed",
    "initial_states_generator",
    "large_sparse_opt",
    "lower_bound_z",
    "num_restarts",
    "num_sweeps",
    "num_sweeps_per_beta",
    "proposal_acceptance_criteria",
    "randomize_order",
    "tenure",
]


class Sampler(dimod.Sampler, dimod.PolySampler):  # type: ignore[misc]
    """Each method takes `num_reads`, `initial_states` and the options of a run, such as `time_limit` in seconds and `seed`.

    There are `num_reads` rows: the best distinct answers that were found, and if they are too few, the best again.
    """

    default_solver: ClassVar[dict[str, Any]] = {}

    def __init__(self, **connection: Any) -> None:
        """Settings for a connection to Leap are taken, with a warning that they are not needed."""
        if connection:
            warn(f"{', '.join(connection)}: this sampler runs here, and makes no connection")

    @property
    def solver(self) -> SimpleNamespace:
        """What Leap's samplers tell of theirs."""
        identity = SimpleNamespace(name="polychoice", version=VERSION)
        kinds = {"bqm", "cqm", "dqm"}
        return SimpleNamespace(
            name="polychoice", id="polychoice", identity=identity, properties=self.properties, supported_problem_types=kinds, online=True
        )

    @property
    def client(self) -> Self:
        """Something to `close`."""
        return self

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that the methods take."""
        return {name: [] for name in [*_OWN, *DEFAULTS, *_IGNORED] if name not in ("starts", "top", "exact", "diagnose")}

    @property
    def properties(self) -> dict[str, Any]:
        """What programs look up on the samplers that this one stands in for."""
        sizes = ("variables", "biases", "constraints", "quadratic_variables", "cases")
        return {
            "category": "software",
            "version": VERSION,
            "supported_problem_types": ["bqm", "cqm", "dqm"],
            "parameters": dict.fromkeys(self.parameters, ""),
            "minimum_time_limit": [[1, 1.0], [_MOST_VARIABLES, 1.0]],
            "minimum_time_limit_s": 1.0,
            "maximum_time_limit_hrs": math.inf,
            "quota_conversion_rate": 0,
            "beta_schedule_options": ("linear", "geometric", "custom"),
            "initial_states_generators": ("none", "tile", "random"),
            "large_sparse_opt_values": (True, False),
        } | {f"maximum_number_of_{it}": _MOST_VARIABLES for it in sizes}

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
        couplings = range(len(labels)), first, second, _matrices.numbers(biases, "the quadratic biases")
        problem = _inputs.quadratic_problem(_kind(bqm.vartype), couplings, _matrices.numbers(linear, "the linear biases"), offset, False)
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

    def sample_dqm(self, dqm: dimod.DiscreteQuadraticModel, time_limit: float | None = None, *arguments: Any, **parameters: Any) -> dimod.SampleSet:
        """Samples a discrete quadratic model. A sample holds the numbers of the cases."""
        parameters = _by_name(["compress", "compressed"], arguments, parameters)
        labels, (starts, linear, (first, second, biases), _, offset) = list(dqm.variables), dqm.to_numpy_vectors(return_offset=True)
        sizes = np.diff(starts.astype(np.int64), append=len(linear))
        groups = np.repeat(np.arange(len(labels)), sizes)
        cases = np.arange(len(linear)) - starts.astype(np.int64)[groups]
        steps: list[Step] = [
            ("add_terms", ([(float(offset), ())],)),
            _inputs.products(_matrices.numbers(linear, "the linear biases"), [groups], [cases]),
            _inputs.products(_matrices.numbers(biases, "the quadratic biases"), [groups[first], groups[second]], [cases[first], cases[second]]),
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
        for warning in problem._instance.warnings():
            warn(warning)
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
    ) -> tuple[NumPy, dict[str, Any]]:
        """A row of values for each read, and the sample set's `info`. The problem knows the `labels` by their `names` or numbers."""
        for unknown in parameters.keys() - self.parameters.keys():
            warn(f"the unknown parameter {unknown!r} is ignored", dimod.exceptions.SamplerUnknownArgWarning)
        given = {name: value for name, value in parameters.items() if value is not None and name in self.parameters}
        rivals = [("timeout", time_limit is not None), ("energy_threshold", "target" in given), ("interrupt_function", "callback" in given)]
        if idle := [name for name in given if name in _IGNORED or (name, True) in rivals]:
            warn(f"{', '.join(idle)}: no effect on this sampler, or overruled by an option of its own")
        keys = range(len(labels)) if names is None else names
        starts = [dict(zip(keys, row)) for row in _states(given["initial_states"], labels, vartype)] if "initial_states" in given else []
        reads = given.get("num_reads", len(starts) or 1)
        if not isinstance(reads, (int, np.integer)):
            raise TypeError(f"num_reads must be a positive integer, not {reads!r}")
        if reads < 1:
            raise ValueError(f"num_reads must be a positive integer, not {reads}")
        options: dict[str, Any] = {"seed": secrets.randbits(63), "target": given.get("energy_threshold"), "diagnose": False}
        if "timeout" in given and time_limit is None:
            time_limit = given["timeout"] * reads / 1000 or None
        if "interrupt_function" in given:
            options["callback"] = lambda _progress: given["interrupt_function"]()
        options |= {name: given[name] for name in given.keys() & DEFAULTS.keys()} | {"time_limit": time_limit, "top": reads, "starts": starts}
        result = problem.solve(**options)
        answers = [answer for answer in result.top if answer.feasible == result.feasible]
        rows = [list(it.assignment.values()) if names is None else [_number(it.assignment[name]) for name in names] for it in answers]
        samples = np.array(rows, None if labels else np.int64).reshape(len(rows), len(labels))
        info: dict[str, Any] = {"run_time": math.ceil(1e6 * result.seconds), "exact": result.exact, "bound": result.bound, "seed": result.seed}
        timing = {"preprocessing_ns": 0, "sampling_ns": math.ceil(1e9 * result.seconds), "postprocessing_ns": 0}
        info |= {"charge_time": 0, "qpu_access_time": 0, "timing": timing, "problem_id": str(result.seed), "problem_label": given.get("label")}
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
    rows = _matrices.numbers(values, "initial_states")[:, [places[label] for label in labels]]
    if vartype is not None:
        if not (np.isin(rows, (0, 1)).all() or np.isin(rows, (-1, 1)).all()):
            raise ValueError("initial_states must hold only 0 and 1, or only -1 and 1")
        rows = np.where(rows == 1, 1, -1 if vartype is dimod.SPIN else 0)
    return list(rows.tolist())


def _by_name(names: Sequence[str], arguments: Sequence[Any], parameters: dict[str, Any]) -> dict[str, Any]:
    if len(arguments) > len(names):
        raise TypeError(f"there are {len(arguments) - len(names)} positional arguments too many")
    for name in (it for it in names[: len(arguments)] if it in parameters):
        raise TypeError(f"{name} is given twice")
    return dict(zip(names, arguments)) | parameters


class _StandIn(Sampler, dimod.Initialized):  # type: ignore[misc]
    """Takes the positional arguments of one of dwave-samplers' classes."""

    _POSITIONS: ClassVar[list[str]]
    # The name of a count that the original gives for each sample. It is 0 here.
    _COUNT: ClassVar[str | None] = None

    def sample(self, bqm: dimod.BinaryQuadraticModel, *arguments: Any, **parameters: Any) -> dimod.SampleSet:
        """Samples a binary quadratic model. A lone number that the original would refuse is a time limit."""
        seconds = (float, np.floating) if self._POSITIONS[0] == "num_reads" else (int, float, np.number)
        is_limit = len(arguments) == 1 and isinstance(arguments[0], seconds)
        parameters = _by_name(["time_limit"] if is_limit else self._POSITIONS, arguments, parameters)
        samples = super().sample(bqm, **parameters)
        # The original reports its schedule. There is none here but what was asked for.
        samples.info.update({name: parameters.get(name) for name in ("beta_range", "beta_schedule_type") if name in self._POSITIONS})
        return samples if self._COUNT is None else dimod.append_data_vectors(samples, **{self._COUNT: np.zeros(len(samples), np.int64)})


class SimulatedAnnealingSampler(_StandIn):
    """In place of dwave-samplers' class of this name."""

    _POSITIONS: ClassVar[list[str]] = [
        "beta_range", "num_reads", "num_sweeps", "num_sweeps_per_beta", "beta_schedule_type", "seed", "interrupt_function", "beta_schedule",
        "initial_states", "initial_states_generator", "randomize_order", "proposal_acceptance_criteria",
    ]  # fmt: skip


class TabuSampler(_StandIn):
    """In place of dwave-samplers' class of this name."""

    _COUNT = "num_restarts"
    _POSITIONS: ClassVar[list[str]] = [
        "initial_states", "initial_states_generator", "num_reads", "seed", "tenure", "timeout", "num_restarts", "energy_threshold",
        "coefficient_z_first", "coefficient_z_restart", "lower_bound_z",
    ]  # fmt: skip


class SteepestDescentSolver(_StandIn):
    """In place of dwave-samplers' class of this name."""

    _COUNT = "num_steps"
    _POSITIONS: ClassVar[list[str]] = ["num_reads", "initial_states", "initial_states_generator", "seed", "large_sparse_opt"]


# With these names, a program needs only its import changed.
SteepestDescentSampler = SteepestDescentSolver
LeapHybridSampler = LeapHybridBQMSampler = LeapHybridCQMSampler = LeapHybridDQMSampler = Sampler

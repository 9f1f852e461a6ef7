//! A problem that is ready to solve, and its search.

use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use polychoice::{
    Answer, Content, DeviceMethod, Format, Graph, Improvement, Input, Language, Method, Observer,
    Options, Patience, Points, Progress, ReadOptions, Reference, SavedAnswer, Simd, Vartype,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::convert::{
    from_label, from_number, from_value, from_words, number, numbers, raise, sense, unknown, words,
};
use crate::cp_sat;
use crate::program::Lists;
use crate::solution::{Solution, fields_of};

#[pyclass(frozen, module = "polychoice._native")]
#[derive(Clone)]
pub struct Instance {
    pub inner: polychoice::Instance,
    pub file: Option<Input>,
}

impl From<polychoice::Instance> for Instance {
    fn from(inner: polychoice::Instance) -> Self {
        Self { inner, file: None }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    format: Option<String>,
    kind: Option<String>,
    parts: Option<usize>,
    maximize: Option<bool>,
    imbalance: Option<f64>,
    vartype: Option<String>,
    evidence: Option<PathBuf>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings<'py> {
    time_limit: Option<f64>,
    trials: Option<u64>,
    patience: Option<f64>,
    patience_trials: Option<u64>,
    seed: u64,
    target: Option<Bound<'py, PyAny>>,
    threads: Option<usize>,
    starts: Vec<Bound<'py, PyBytes>>,
    top: usize,
    distance: usize,
    diagnose: bool,
    method: String,
    sweeps: Option<u32>,
    simd: String,
    recognition: bool,
    exact: bool,
    only: Vec<String>,
    without: Vec<String>,
}

/// The option that is called `name`.
fn pick<T: Copy>(what: &str, name: &str, options: &[(&str, T)]) -> PyResult<T> {
    let known = || options.iter().map(|it| it.0).collect::<Vec<_>>().join(", ");
    options
        .iter()
        .find(|it| it.0.eq_ignore_ascii_case(name))
        .map(|it| it.1)
        .ok_or_else(|| unknown(what, name, &known()))
}

impl Settings<'_> {
    fn options(self) -> PyResult<Options> {
        /// As on the command line.
        const SWEEPS: u32 = 100;
        let sweeps = self.sweeps.unwrap_or(SWEEPS);
        let auto = self.sweeps.map_or(Method::AUTO, |sweeps| Method::InertialTrials { sweeps });
        let methods = [
            ("auto", auto),
            ("inertial", auto),
            ("integer", Method::IntegerTrials { sweeps }),
            ("integer-swaps", Method::IntegerSwapTrials { sweeps }),
            ("chain", Method::ChainTrials { sweeps }),
            ("reference", Method::Reference(Reference::default())),
        ];
        let limit = |what: &str, seconds: f64| {
            let limit = Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0);
            limit.ok_or_else(|| {
                PyValueError::new_err(format!(
                    "the {what} must be a positive number of seconds, not {seconds}"
                ))
            })
        };
        let mut options = Options::default()
            .with_seed(self.seed)
            .with_top(self.top)
            .with_only(self.only)
            .without(self.without)
            .with_method(pick("method", &self.method, &methods)?);
        options.simd = pick(
            "vector unit",
            &self.simd,
            &[Simd::Auto, Simd::Portable, Simd::Scalar, Simd::Avx2, Simd::Avx512]
                .map(|it| (it.name(), it)),
        )?;
        (options.time_limit, options.trials) =
            (self.time_limit.map(|it| limit("time limit", it)).transpose()?, self.trials);
        options.patience = match (self.patience, self.patience_trials) {
            (Some(_), Some(_)) => {
                return Err(PyValueError::new_err("give patience or patience_trials, not both"));
            }
            (Some(seconds), None) => Some(Patience::Time(limit("patience", seconds)?)),
            (None, trials) => trials.map(Patience::Trials),
        };
        (options.target, options.threads) =
            (self.target.as_ref().map(number).transpose()?, self.threads);
        options.starts =
            self.starts.iter().map(|start| words(start.as_bytes()).collect()).collect();
        (options.sees_penalties, options.prove) = (self.recognition, self.exact);
        (options.distance, options.diagnoses) = (self.distance, self.diagnose);
        Ok(options)
    }
}

#[pymethods]
impl Instance {
    /// Reads the file at `path`, or takes `contents` for it.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        contents: Option<&[u8]>,
        reading: Reading,
    ) -> PyResult<Self> {
        let kinds =
            [("graph", Content::Graph), ("model", Content::Model), ("points", Content::Points)];
        let vartypes = [("binary", Vartype::Binary), ("spin", Vartype::Spin)];
        let mut options = ReadOptions::default();
        options.format = reading.format.map(|name| name.parse()).transpose().map_err(raise)?;
        options.content =
            reading.kind.map(|name| pick("kind of problem", &name, &kinds)).transpose()?;
        options.vartype =
            reading.vartype.map(|name| pick("vartype", &name, &vartypes)).transpose()?;
        (options.parts, options.sense) = (reading.parts, reading.maximize.map(sense));
        (options.imbalance, options.evidence) = (reading.imbalance, reading.evidence);
        let read = || match contents {
            Some(contents) => Input::parse(&path.to_string_lossy(), contents, &options),
            None => Input::read(&path, &options),
        };
        py.detach(read)
            .map(|input| Self { inner: input.instance.clone(), file: Some(input) })
            .map_err(raise)
    }

    /// `vertices` are their number, names and weights; `edges` their packed ends and weights; and
    /// `goal` the parts, whether to maximise, and the imbalance.
    #[staticmethod]
    fn cut(
        py: Python<'_>,
        vertices: (usize, Option<Vec<String>>, Option<&[u8]>),
        edges: (&[u8], &[u8], &[u8], bool),
        goal: (usize, bool, Option<f64>),
    ) -> PyResult<Self> {
        let ((count, names, own_weights), (first, second, weights, is_whole)) = (vertices, edges);
        let build = || {
            let mut graph = Graph::new(count)?;
            names.map(|names| graph.set_vertex_names(names)).transpose()?;
            own_weights.map(|own| graph.set_vertex_weights(words(own).collect())).transpose()?;
            let mut edges = words(first).zip(words(second)).zip(numbers(weights, is_whole));
            edges
                .try_for_each(|((u, v), weight)| graph.add_edge(u as usize, v as usize, weight))?;
            polychoice::Instance::partition(graph, goal.0, sense(goal.1), goal.2)
        };
        py.detach(build).map(Self::from).map_err(raise)
    }

    #[staticmethod]
    fn points(py: Python<'_>, coordinates: &[u8], dimensions: usize) -> PyResult<Self> {
        let build =
            || Points::new(numbers(coordinates, false).map(|it| it.to_f64()).collect(), dimensions);
        py.detach(build).map(|points| polychoice::Instance::from(points).into()).map_err(raise)
    }

    #[staticmethod]
    fn program(py: Python<'_>, program: Lists<'_>) -> PyResult<Self> {
        program.into_instance(py).map(Self::from)
    }

    /// That of a `CpModelProto`.
    #[staticmethod]
    fn cp_sat(py: Python<'_>, message: &[u8], keeps_all: bool) -> PyResult<(Self, cp_sat::Facts)> {
        let (instance, facts) = py.detach(|| cp_sat::translate(message, keeps_all))?;
        Ok((instance.into(), facts))
    }

    /// Refuses a number of vertices or variables that cannot be held, before arrays are made for them.
    #[staticmethod]
    fn expect(count: usize, as_variables: bool) -> PyResult<()> {
        if as_variables {
            polychoice::Model::expect_variables(count)
        } else {
            Graph::new(count).map(drop)
        }
        .map_err(raise)
    }

    fn with_vertex_weights(&self, weights: &[u8]) -> PyResult<Self> {
        let inner = self.inner.with_vertex_weights(words(weights).collect()).map_err(raise)?;
        let mut file = self.file.clone();
        file.iter_mut().for_each(|file| file.instance = inner.clone());
        Ok(Self { inner, file })
    }

    /// The name of each vertex or variable.
    fn names(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.inner.names().map(|name| from_label(py, name)).collect()
    }

    fn takes_a_vartype(&self) -> bool {
        self.file.as_ref().is_some_and(|it| matches!(it.format, Format::Coo | Format::Matrix))
    }

    fn describe(&self) -> String {
        self.inner.to_string()
    }

    fn warnings(&self) -> Vec<String> {
        self.file
            .iter()
            .flat_map(|file| {
                file.warnings.iter().map(|warning| format!("{}: {warning}", file.name))
            })
            .collect()
    }

    /// The names of all variables, and their values under `choices`.
    fn labels(
        &self,
        py: Python<'_>,
        choices: &[u8],
        with_names: bool,
    ) -> PyResult<[Vec<Py<PyAny>>; 2]> {
        let (answer, mut lists) = (
            self.inner.evaluate(words(choices).collect()).map_err(raise)?,
            [Vec::new(), Vec::new()],
        );
        for (name, value) in self.inner.values(&answer) {
            lists[0].extend(with_names.then(|| from_label(py, name)).transpose()?);
            lists[1].push(from_value(py, value)?);
        }
        Ok(lists)
    }

    /// The start in which each name has its value.
    fn choices<'py>(
        &self,
        py: Python<'py>,
        labels: Vec<(String, String)>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        Ok(from_words(py, &self.inner.start(labels).map_err(raise)?))
    }

    /// The same, where some values may be missing or out of range.
    fn partial_choices<'py>(
        &self,
        py: Python<'py>,
        labels: HashMap<String, String>,
    ) -> Bound<'py, PyBytes> {
        from_words(py, &self.inner.partial_start(&labels))
    }

    /// The start from an answer that the command line has saved.
    fn saved_choices<'py>(&self, py: Python<'py>, path: PathBuf) -> PyResult<Bound<'py, PyBytes>> {
        Ok(from_words(
            py,
            &SavedAnswer::read(path).and_then(|saved| saved.start(&self.inner)).map_err(raise)?,
        ))
    }

    /// What a saved answer says of each variable, whatever model it is of.
    #[staticmethod]
    fn saved_values(path: PathBuf) -> PyResult<BTreeMap<String, String>> {
        let saved = SavedAnswer::read(path).map_err(raise)?;
        Ok(saved.labels().into_iter().flat_map(|(_, values)| values.clone()).collect())
    }

    fn export(&self, py: Python<'_>, language: &str, method: &str, name: &str) -> PyResult<String> {
        let language = pick("language", language, &[("rust", Language::Rust), ("c", Language::C)])?;
        let method = pick(
            "method",
            method,
            &[
                ("inertial", DeviceMethod::Inertial),
                ("integer", DeviceMethod::Integer),
                ("integer-swaps", DeviceMethod::IntegerSwaps),
                ("chain", DeviceMethod::Chain),
            ],
        )?;
        py.detach(|| self.inner.export_for(method, language, name))
            .map(|export| export.source)
            .map_err(raise)
    }

    /// `watch` gets the seconds, the share of the budget, the best value and the bound, and stops the run by
    /// returning true. `log` gets lines, and `found` the fields of better answers.
    #[pyo3(signature = (settings, watch, log = None, found = None))]
    fn solve(
        &self,
        py: Python<'_>,
        settings: Settings<'_>,
        watch: Option<Py<PyAny>>,
        log: Option<Py<PyAny>>,
        found: Option<Py<PyAny>>,
    ) -> PyResult<Solution> {
        let (options, failure) = (settings.options()?, OnceLock::new());
        // Whether to go on. An interpreter that is shutting down cannot be attached to.
        let call = |function: &dyn Fn(Python<'_>) -> PyResult<bool>| {
            let goes_on =
                |py: Python<'_>| function(py).map_err(|error| failure.set(error)).unwrap_or(false);
            failure.get().is_none() && Python::try_attach(goes_on).unwrap_or(false)
        };
        let solve = || {
            let watch = &mut |progress: &Progress| {
                let goes_on = call(&|py| {
                    py.check_signals()?;
                    let Some(watch) = &watch else { return Ok(true) };
                    let [best, bound] = [progress.best, progress.bound]
                        .map(|it| it.map(|it| from_number(py, it)).transpose());
                    let arguments = (progress.elapsed.as_secs_f64(), progress.spent, best?, bound?);
                    Ok(!watch.call1(py, arguments)?.is_truthy(py)?)
                });
                if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let mut log = log.as_ref().map(|log| {
                |it: &Improvement| _ = call(&|py| log.call1(py, (it.to_string(),)).map(|_| true))
            });
            let mut found = found.as_ref().map(|found| {
                |it: &Answer| {
                    _ = call(&|py| {
                        found.call1(py, (fields_of(py, &self.inner, it)?,)).map(|_| true)
                    })
                }
            });
            let (log, found) = (log.as_mut().map(|it| it as _), found.as_mut().map(|it| it as _));
            self.inner.solve_observed(&options, Observer { watch, log, found })
        };
        let wrap = |inner| Solution::new(inner, self.inner.clone(), self.file.clone());
        let (raised, kept) = match (py.detach(solve), failure.into_inner()) {
            (Ok(solution), None) => return Ok(wrap(solution)),
            (solution, Some(failure)) => (failure, solution.ok()),
            (Err(error), None) => {
                let kept = error.best_so_far().cloned();
                (raise(error), kept)
            }
        };
        kept.map(|kept| raised.value(py).setattr("_solution", wrap(kept))).transpose()?;
        Err(raised)
    }
}

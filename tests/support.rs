use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use polychoice::{Instance, Method, Options, Simd, StopReason};
pub use rand::RngExt;
use rand::SeedableRng;
pub use rand_xoshiro::Xoshiro256PlusPlus as Random;
pub use serde_json::{Value, json};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_polychoice");

pub type Edges = Vec<(usize, usize, i64)>;

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Has self loops, repeats, and weights of both signs and zero.
pub fn random_edges(random: &mut Random, vertices: usize, count: usize) -> Edges {
    let mut edge = |_| {
        (
            random.random_range(0..vertices),
            random.random_range(0..vertices),
            random.random_range(-4..10),
        )
    };
    (0..count).map(&mut edge).collect()
}

pub fn rudy(vertices: usize, edges: &Edges) -> String {
    let lines = edges.iter().map(|(u, v, weight)| format!("{} {} {weight}\n", u + 1, v + 1));
    format!("{vertices} {}\n{}", edges.len(), lines.collect::<String>())
}

/// A graph whose optimum no run can prove.
pub fn hard_graph() -> String {
    rudy(150, &random_edges(&mut random(0), 150, 1500))
}

pub fn assignments(sizes: &[usize]) -> Vec<Vec<u32>> {
    sizes.iter().fold(vec![vec![]], |starts, &size| {
        let longer =
            |start: Vec<u32>| (0..size as u32).map(move |last| [&start[..], &[last]].concat());
        starts.into_iter().flat_map(longer).collect()
    })
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// A folder in which the program runs.
pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, contents)
    }

    pub fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.pipe(arguments, b"")
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(PROGRAM).args(arguments.split_whitespace()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// The JSON answer of a run that must succeed.
    pub fn answer(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).json(0)
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn json(&self, status: i32) -> Value {
        assert_eq!(self.status, Some(status), "{self:?}");
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Checks for a refusal with this status whose message holds all of `parts`.
    #[track_caller]
    pub fn refused(&self, status: i32, parts: &[&str]) {
        assert_eq!((self.status, &*self.stdout), (Some(status), ""), "{self:?}");
        assert!(
            parts.iter().all(|part| self.stderr.contains(part)),
            "{parts:?} in {}",
            self.stderr
        );
    }
}

/// Checks that no back end and no number of threads changes the answer.
pub fn assert_same_everywhere(instance: &Instance, method: Method, trials: u64) {
    let solve = |simd, threads| {
        let mut options = Options::default().with_method(method).with_trials(trials);
        (options.simd, options.threads) = (simd, Some(threads));
        let solution = instance.solve(&options).unwrap();
        assert_eq!((solution.trials, solution.stop_reason), (trials, StopReason::Budget));
        solution.best
    };
    let expected = solve(Simd::Auto, 1);
    for (simd, threads) in Simd::available().zip([2, 7, 3, 2]) {
        assert_eq!(solve(simd, threads), expected, "{method:?} {simd:?}");
    }
}

//! What the suite's modules have in common.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value as Json;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_skerry");

/// A temporary folder in which commands run, so that they name files by short relative paths.
pub struct Folder(TempDir);

/// A command that has ended.
#[derive(Debug)]
pub struct Run {
    /// None if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds [`instance`] of 20 cities as `trip.ttp`.
    pub fn with_instance() -> Self {
        let folder = Self::new();
        folder.write("trip.ttp", instance(20));
        folder
    }

    /// A folder with copies of these files from `tests/stored/`.
    pub fn with_stored(names: &[&str]) -> Self {
        let folder = Self::new();
        for name in names {
            std::fs::copy(in_repository("tests/stored").join(name), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `skerry` with these arguments, not started yet.
    pub fn command(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).args(arguments);
        // Tests that run in the background inherit ignored signals, which `skerry` would go on ignoring.
        #[cfg(unix)]
        // SAFETY: `signal` is safe to call between `fork` and `exec`.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                for signal in [libc::SIGINT, libc::SIGHUP] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                Ok(())
            });
        }
        command
    }

    /// Runs `skerry` with the words of `line`.
    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line.split_whitespace()))
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts exit code 2, and a message that holds each of `parts`.
    #[track_caller]
    pub fn is_refused(&self, parts: &[&str]) {
        assert_eq!(self.code, Some(2), "{self:#?}");
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in {self:#?}");
        }
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// Waits until `holds`. It gives up after a number of tries, not at a time, so a suspended test passes.
#[track_caller]
pub fn eventually(holds: impl Fn() -> bool) {
    for _ in 0..20_000 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    panic!("the awaited condition never held");
}

/// Waits until the process with this number has ended. A zombie has no command line.
#[cfg(target_os = "linux")]
#[track_caller]
pub fn assert_ends(process: &str) {
    let command_line = format!("/proc/{process}/cmdline");
    eventually(|| std::fs::read(&command_line).unwrap_or_default().is_empty());
}

/// The first result of `attempt` under ever longer time limits, in seconds. An attempt gives none if
/// its limit came before the state under test was reached, so a slow machine only takes longer.
#[track_caller]
pub fn with_enough_time<T>(attempt: impl FnMut(f64) -> Option<T>) -> T {
    let mut limits = [0.5, 2.0, 8.0, 32.0, 128.0].into_iter();
    limits.find_map(attempt).expect("no time limit was enough")
}

/// A file of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file of the public benchmark data. Mark its test `#[ignore = "needs SKERRY_DATA"]`.
pub fn data(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("SKERRY_DATA").expect("SKERRY_DATA is not set")).join(path)
}

/// The text of an instance with scattered cities, an item in each, and a deadline on every third.
/// The tour in the file's order meets the deadlines with an empty knapsack.
pub fn instance(cities: usize) -> String {
    let mut random = skerry::engine::Random::new(cities as u64);
    let mut draw = || 1 + random.below(100);
    let points: Vec<_> = (0..cities).map(|_| (draw(), draw())).collect();
    let items: Vec<_> = (2..=cities)
        .map(|city| (3 * draw(), draw(), city))
        .collect();
    let deadlines = (3..=cities)
        .step_by(3)
        .map(|city| format!("{city} 0 {}\n", 150 * city));
    instance_of(&points, &items, 15 * cities)
        + "TIME_WINDOW_SECTION\n"
        + &String::from_iter(deadlines)
}

/// The text of an instance with speeds from 0.1 to 1 and rent 1. Items are (profit, weight, city).
pub fn instance_of(
    points: &[(usize, usize)],
    items: &[(usize, usize, usize)],
    capacity: usize,
) -> String {
    let point_rows = (1..)
        .zip(points)
        .map(|(city, (x, y))| format!("{city} {x} {y}\n"));
    let item_rows = (1..)
        .zip(items)
        .map(|(item, (profit, weight, city))| format!("{item} {profit} {weight} {city}\n"));
    format!(
        "PROBLEM NAME: test\nKNAPSACK DATA TYPE: uncorrelated\nDIMENSION: {}\nNUMBER OF ITEMS: {}\n\
         CAPACITY OF KNAPSACK: {capacity}\nMIN SPEED: 0.1\nMAX SPEED: 1\nRENTING RATIO: 1\n\
         EDGE_WEIGHT_TYPE: CEIL_2D\nNODE_COORD_SECTION (INDEX, X, Y):\n{}\
         ITEMS SECTION (INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER):\n{}",
        points.len(),
        items.len(),
        String::from_iter(point_rows),
        String::from_iter(item_rows),
    )
}

//! Each way to fail has its kind.

use std::io::ErrorKind::NotFound;
use std::path::Path;

use skerry::engine::Budget;
use skerry::{Config, Error, ErrorKind, Instance, Solution, Solver};

fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn a_missing_file_is_told_from_a_malformed_one() {
    let instance = Instance::read("instances/sample-30.ttp").unwrap();
    let read = |path: &Path| {
        [
            kind(Instance::read(path)),
            kind(Solution::read(path, &instance)),
            kind(Config::read(path)),
        ]
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let missing = Some(ErrorKind::Io(NotFound));
    assert_eq!(read(&path), [missing; 3]);
    assert_eq!(kind(instance.write(path.join("a.ttp"))), missing);
    for content in ["nonsense", "\0\0\0"] {
        std::fs::write(&path, content).unwrap();
        let malformed = [ErrorKind::Instance, ErrorKind::Solution, ErrorKind::Config];
        assert_eq!(read(&path), malformed.map(Some));
        assert_eq!(Config::read(&path).unwrap_err().file(), Some(&*path));
    }
}

#[test]
fn values_in_memory_fail_with_the_kinds_of_their_files() {
    assert_eq!(kind(Instance::parse("")), Some(ErrorKind::Instance));
    assert_eq!(kind(Instance::builder().build()), Some(ErrorKind::Instance));
    assert_eq!(kind(Config::parse("seed = -1")), Some(ErrorKind::Config));
    let config = Config::default().budget(Budget::evaluations(1));
    assert_eq!(
        kind(config.clone().islands(0).plan()),
        Some(ErrorKind::Config)
    );
    let instance = Instance::read("instances/sample-30.ttp").unwrap();
    let start = Solution::empty_handed(&instance, vec![0]);
    let solver = Solver::new(&instance, config.plan().unwrap()).start_from(start);
    assert_eq!(kind(solver.run()), Some(ErrorKind::Solution));
}

//! One run of the user's program: without a shell, in a temporary folder, and never left behind.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use super::files::{self, LkhParameters, Tsptw};
use crate::child::{Ended, Process, TemporaryFolder};
use crate::thief::Instance;

/// The absolute path of an executable, given by its path or by its name on `PATH`.
pub(super) fn find(program: &str) -> Option<PathBuf> {
    std::path::absolute(which::which(program).ok()?).ok()
}

#[derive(Debug)]
enum ProcessState {
    /// The problem file, and the next row of its matrix.
    Writing(Tsptw, BufWriter<File>, u32),
    Running(Process),
}

#[derive(Debug)]
pub(super) struct LkhProcess {
    state: ProcessState,
    started: Instant,
    /// The tour from just before the program was ended, in case that cut a newer one short.
    last_seen: Option<Vec<u32>>,
    folder: TemporaryFolder,
}

impl LkhProcess {
    pub(super) fn new(
        instance: &Instance,
        parameters: LkhParameters,
        seed: usize,
    ) -> io::Result<Self> {
        let folder = TemporaryFolder::new()?;
        fs::write(
            folder.path().join(files::PARAMETERS),
            files::parameters(parameters, seed),
        )?;
        let problem = BufWriter::new(File::create(folder.path().join(files::PROBLEM))?);
        let state = ProcessState::Writing(Tsptw::new(instance, parameters.min_cities), problem, 0);
        Ok(Self {
            state,
            started: Instant::now(),
            last_seen: None,
            folder,
        })
    }

    pub(super) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Works or waits for a few milliseconds, and returns whether the program is done.
    pub(super) fn step(
        &mut self,
        instance: &Instance,
        program: &Path,
        overdue: bool,
    ) -> io::Result<bool> {
        if overdue {
            self.last_seen = self.tour(instance);
        }
        match &mut self.state {
            ProcessState::Writing(..) if overdue => return Ok(true),
            ProcessState::Writing(problem, file, row) if *row < problem.nodes => {
                problem.write_row(instance, *row, file)?;
                *row += 1;
            }
            ProcessState::Writing(_, file, _) => {
                file.flush()?;
                let mut command = Command::new(program);
                command
                    .arg(files::PARAMETERS)
                    .current_dir(self.folder.path());
                self.state = ProcessState::Running(Process::start(command, &self.folder)?);
            }
            ProcessState::Running(process) => {
                if process.poll(overdue)? {
                    let ended = process.finish();
                    return self.check(instance, ended).map(|()| true);
                }
            }
        }
        Ok(false)
    }

    /// The best tour that the program has written.
    pub(super) fn tour(&self, instance: &Instance) -> Option<Vec<u32>> {
        let written = self
            .read(files::TOUR)
            .and_then(|text| files::parse_tour(&text, instance));
        written.or_else(|| self.last_seen.clone())
    }

    /// Fails if the program ended by itself with an error or with a broken tour.
    fn check(&self, instance: &Instance, ended: Ended) -> io::Result<()> {
        let Some(status) = ended.status else {
            return Ok(());
        };
        if !status.success() {
            return Err(io::Error::other(format!(
                "failed ({status}) and said {:?}",
                ended.last_line
            )));
        }
        if self.read(files::TOUR).is_some() && self.tour(instance).is_none() {
            return Err(io::Error::other(
                "wrote a tour that does not visit every city once",
            ));
        }
        Ok(())
    }

    fn read(&self, name: &str) -> Option<String> {
        let bytes = fs::read(self.folder.path().join(name)).ok()?;
        Some(String::from_utf8_lossy(&bytes).into())
    }
}

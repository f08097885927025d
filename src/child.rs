//! The one way to run another program, so that neither it nor its temporary files outlive their use.
//!
//! Dropping a [`Process`] kills the program and what it started, and dropping a [`TemporaryFolder`]
//! removes the files. A signal can end Skerry without dropping anything, as when Python terminates
//! a worker. On Unix a watchdog process then does both.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use tempfile::TempDir;

const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// A job scheduler signals Skerry and the program one after the other, and the program may then exit
/// with any status. Its end is reported this many polls late, so that the caller sees its own signal
/// first. Polls are counted, not timed, because no signal is handled while Skerry is suspended.
const POLLS_AFTER_EXIT: u32 = 50;
/// A process that has left the group may hold the pipe open for good.
const MAX_WAIT_FOR_OUTPUT: Duration = Duration::from_millis(200);
const OUTPUT_BYTES_KEPT: usize = 4096;

/// A folder for the files of one run of a program.
#[derive(Debug)]
pub(crate) struct TemporaryFolder {
    // Fields are dropped in order, so the watchdog lives until the folder is gone.
    folder: TempDir,
    watchdog: Option<Watchdog>,
}

/// A process that cleans up once `pipe` closes, which the system does however Skerry ends.
#[derive(Debug)]
struct Watchdog {
    process: Child,
    /// Its last line is the process group to kill, or empty.
    pipe: PipeWriter,
}

impl TemporaryFolder {
    pub(crate) fn new() -> io::Result<Self> {
        let folder = TempDir::with_prefix("skerry-")?;
        let watchdog = system::start_watchdog(folder.path());
        Ok(Self { folder, watchdog })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// A program that has been started.
#[derive(Debug)]
pub(crate) struct Process {
    child: Child,
    started: Instant,
    last_line: Receiver<String>,
    watchdog_pipe: Option<PipeWriter>,
    /// How and after how many seconds the program ended. The status is none if it was killed.
    end: Option<(Option<ExitStatus>, f64)>,
    polls_after_exit: u32,
}

/// How a program ended.
pub(crate) struct Ended {
    /// None if Skerry killed it.
    pub(crate) status: Option<ExitStatus>,
    pub(crate) seconds: f64,
    /// The last line that it printed to either stream.
    pub(crate) last_line: String,
}

impl Process {
    /// Starts `command` in a process group of its own, under the watchdog of `folder`.
    pub(crate) fn start(mut command: Command, folder: &TemporaryFolder) -> io::Result<Self> {
        let watchdog_pipe = (folder.watchdog.as_ref())
            .map(|watchdog| watchdog.pipe.try_clone())
            .transpose()?;
        let (reader, writer) = io::pipe()?;
        let (sender, last_line) = crossbeam_channel::bounded(1);
        thread::Builder::new().spawn(move || sender.send(read_last_line(reader)))?;
        command
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer);
        system::isolate(&mut command);
        let process = Self {
            started: Instant::now(),
            child: command.spawn()?,
            last_line,
            watchdog_pipe,
            end: None,
            polls_after_exit: 0,
        };
        process.tell_watchdog(&format!("{}\n", process.child.id()));
        Ok(process)
    }

    /// Waits for a few milliseconds, and returns whether the program is done. If it still runs and
    /// `is_overdue`, it is killed.
    pub(crate) fn poll(&mut self, is_overdue: bool) -> io::Result<bool> {
        if self.end.is_none() {
            let status = self.child.try_wait()?;
            if status.is_some() || is_overdue {
                self.kill_all(status);
            }
        }
        match self.end {
            Some((None, _)) => return Ok(true),
            Some(_) if self.polls_after_exit == POLLS_AFTER_EXIT => return Ok(true),
            Some(_) => self.polls_after_exit += 1,
            None => {}
        }
        thread::sleep(POLL_INTERVAL);
        Ok(false)
    }

    /// The time since the start.
    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Kills the program if it still runs, and says how it ended.
    pub(crate) fn finish(&mut self) -> Ended {
        let (status, seconds) = self.end.unwrap_or_else(|| self.kill_all(None));
        let last_line = self.last_line.recv_timeout(MAX_WAIT_FOR_OUTPUT);
        Ended {
            status,
            seconds,
            last_line: last_line.unwrap_or_default(),
        }
    }

    /// Also called after a normal exit, because a leftover would take a core from the next run.
    fn kill_all(&mut self, status: Option<ExitStatus>) -> (Option<ExitStatus>, f64) {
        let seconds = self.seconds();
        system::kill_all(&mut self.child, status.is_none());
        // The system may now give the group's number to another process.
        self.tell_watchdog("\n");
        self.child.wait().ok();
        *self.end.insert((status, seconds))
    }

    fn tell_watchdog(&self, line: &str) {
        if let Some(mut pipe) = self.watchdog_pipe.as_ref() {
            // This fails only if the watchdog was killed, and the program can run without it.
            pipe.write_all(line.as_bytes()).ok();
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.end.is_none() {
            self.kill_all(None);
        }
    }
}

/// Reads to the end in constant memory, however much is printed.
fn read_last_line(mut output: PipeReader) -> String {
    let (mut tail, mut block) = (Vec::new(), [0; OUTPUT_BYTES_KEPT]);
    while let Ok(length @ 1..) = output.read(&mut block) {
        tail.drain(..tail.len().saturating_sub(OUTPUT_BYTES_KEPT));
        tail.extend(&block[..length]);
    }
    let tail = String::from_utf8_lossy(&tail);
    let line = tail.trim_end().lines().last().unwrap_or_default();
    line.chars().take(200).collect()
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;

    use super::{Child, Command, Path, Stdio, Watchdog};

    /// It ignores the signals that a job scheduler sends to every process of a job.
    const WATCHDOG_SCRIPT: &str = r#"trap '' HUP INT TERM
while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
command -p rm -rf -- "$FOLDER""#;

    /// None on a system without a shell.
    pub(super) fn start_watchdog(folder: &Path) -> Option<Watchdog> {
        let (reader, pipe) = std::io::pipe().ok()?;
        let process = Command::new("/bin/sh")
            .args(["-c", WATCHDOG_SCRIPT])
            .env_clear()
            .env("FOLDER", folder)
            .stdin(reader)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .ok()?;
        Some(Watchdog { process, pipe })
    }

    pub(super) fn isolate(command: &mut Command) {
        command.process_group(0);
    }

    /// Kills the child's group, and the groups that its descendants have made, as `timeout` does.
    pub(super) fn kill_all(child: &mut Child, is_running: bool) {
        let mut family = vec![child.id() as i32];
        if is_running {
            let (parents, mut next) = (parents(), 0);
            while let Some(&member) = family.get(next) {
                let children = parents.iter().filter(|&&(_, parent)| parent == member);
                family.extend(children.map(|&(process, _)| process));
                next += 1;
            }
            child.kill().ok();
        }
        for leader in family {
            // SAFETY: it takes no pointer, and fails harmlessly if there is no such group.
            unsafe { libc::killpg(leader, libc::SIGKILL) };
        }
    }

    /// Each process with its parent; none on a system without `/proc`.
    fn parents() -> Vec<(i32, i32)> {
        let pair = |entry: std::fs::DirEntry| {
            let process = entry.file_name().to_str()?.parse().ok()?;
            // "PID (NAME) STATE PARENT …", where the name may hold anything.
            let stat = std::fs::read(entry.path().join("stat")).ok()?;
            let stat = String::from_utf8_lossy(&stat);
            let parent = stat.rsplit_once(')')?.1.split_whitespace().nth(1)?;
            Some((process, parent.parse().ok()?))
        };
        let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(pair).collect()
    }
}

#[cfg(not(unix))]
mod system {
    use super::{Child, Command, Path, Watchdog};

    pub(super) fn start_watchdog(_: &Path) -> Option<Watchdog> {
        None
    }

    pub(super) fn isolate(_: &mut Command) {}

    pub(super) fn kill_all(child: &mut Child, is_running: bool) {
        if is_running {
            let tree = ["/F", "/T", "/PID", &child.id().to_string()];
            Command::new("taskkill").args(tree).output().ok();
            child.kill().ok();
        }
    }
}

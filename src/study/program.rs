//! An outside program as an entrant: its command line, and the check of what it leaves.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};

use super::manifest::leading_bits;
use super::problem::StudiedInstance;
use super::run::Answer;
use crate::Error;
use crate::child::{Process, TemporaryFolder};
use crate::config::nearest::{nearest, unknown};
use crate::config::spanned::{Raw, SpannedValue};
use crate::engine::{Budget, Cancel};

const PLACEHOLDERS: [&str; 6] = [
    "instance",
    "solution",
    "seed",
    "seconds",
    "evaluations",
    "threads",
];
/// A program may take this many times the study's seconds, to read and to write.
const FAIR_OVERRUN: f64 = 1.1;
/// Past that and so many seconds, its run gets a warning.
const SECONDS_TO_WARNING: f64 = 0.5;
/// Past that and so many seconds, it is stopped, unless the entrant has its own `timeout`.
const SECONDS_TO_TIMEOUT: f64 = 5.0;

/// A command that can be started.
#[derive(Clone)]
pub(super) struct Program {
    /// As the study file has them, with the swept values filled in.
    words: Vec<String>,
    executable: PathBuf,
    /// The study file's folder, absolute.
    folder: PathBuf,
    budget: Budget,
    timeout: Option<f64>,
}

impl Program {
    /// `swept` holds further placeholders with their values.
    pub(super) fn read(
        command: &SpannedValue,
        timeout: Option<&SpannedValue>,
        swept: &[(&str, String)],
        folder: &Path,
        budget: Budget,
    ) -> Result<Self, Error> {
        let words = match &command.raw {
            Raw::List(words) if !words.is_empty() => words,
            _ => {
                let wanted = r#"a list of words, like ["./solver", "{instance}", "{solution}"]"#;
                return Err(command.must_be("command", wanted));
            }
        };
        let words: Vec<String> = (words.iter())
            .map(|word| read_word(word, swept, budget))
            .collect::<Result<_, _>>()?;
        let folder = std::path::absolute(folder.join(".")).map_err(|error| command.error(error))?;
        let executable = which::which_in(&words[0], std::env::var_os("PATH"), &folder)
            .ok()
            .and_then(|found| std::path::absolute(found).ok())
            .ok_or_else(|| {
                command.error(format!(
                    "`{}` is no executable program; name one on the PATH, or by its path from the \
                     study file's folder, like `./solver`",
                    words[0]
                ))
            })?;
        let usual = (budget.seconds).map(|seconds| seconds * FAIR_OVERRUN + SECONDS_TO_TIMEOUT);
        let timeout = timeout.map(|given| given.seconds("timeout")).transpose()?;
        Ok(Self {
            words,
            executable,
            folder,
            budget,
            timeout: timeout.or(usual),
        })
    }

    /// What its runs depend on. The timeout is no part of it: a longer one keeps the finished runs.
    pub(super) fn to_toml(&self) -> String {
        format!("command = {}\n", toml::Value::from(self.words.clone()))
    }

    /// The executable, and the arguments that name files, such as a script.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        let named = self.words[1..].iter().map(|word| self.folder.join(word));
        let files = std::iter::once(self.executable.clone()).chain(named);
        files.filter(|file| file.is_file()).collect()
    }

    /// One run on `instance`, whose file is `file`.
    pub(super) fn run(
        &self,
        instance: &dyn StudiedInstance,
        file: &Path,
        seed: u64,
        threads: usize,
        cancel: &Cancel,
    ) -> Result<Answer, String> {
        let unstarted = |error| format!("it could not be started: {error}");
        let scratch = TemporaryFolder::new().map_err(unstarted)?;
        let written = scratch.path().join("solution.txt");
        let file = std::path::absolute(file).map_err(unstarted)?;
        let value = |name: &str| {
            Some(match name {
                "instance" => file.clone().into(),
                "solution" => written.clone().into(),
                "seed" => seed.to_string().into(),
                "seconds" => self.budget.seconds?.to_string().into(),
                "evaluations" => self.budget.evaluations?.to_string().into(),
                "threads" => threads.to_string().into(),
                _ => return None,
            })
        };
        let mut command = Command::new(&self.executable);
        command.args(self.words[1..].iter().map(|word| expand(word, value)));
        command.current_dir(&self.folder);
        let mut process = Process::start(command, &scratch).map_err(unstarted)?;
        let timeout = self.timeout.unwrap_or(f64::INFINITY);
        let mut is_done = false;
        while !is_done {
            let is_overdue = process.seconds() > timeout;
            is_done = process.poll(is_overdue).map_err(unstarted)?;
            // Whatever the program left, the same signal may have cut it short.
            if cancel.is_cancelled() {
                return Err("interrupted".into());
            }
        }
        let ended = process.finish();
        let failure = |cause: String| match ended.last_line.as_str() {
            "" => cause,
            line => format!("{cause}; its last line was {line:?}"),
        };
        match ended.status {
            None => {
                let timeout = (timeout * 1e3).round() / 1e3;
                return Err(failure(format!(
                    "it was stopped at its timeout of {timeout} s"
                )));
            }
            Some(status) if !status.success() => {
                return Err(failure(format!("it ended with {status}")));
            }
            _ if !written.is_file() => return Err(failure("it wrote no solution".into())),
            _ => {}
        }
        let invalid = |cause: String| {
            let cause = cause.replace(&format!("{}: ", written.display()), "");
            format!("its solution is invalid: {cause}")
        };
        let (solution, score) = instance.read_solution(&written).map_err(invalid)?;
        let overrun = (self.budget.seconds)
            .filter(|seconds| ended.seconds > seconds * FAIR_OVERRUN + SECONDS_TO_WARNING)
            .map(|seconds| {
                format!(
                    "it took {:.1} s of a budget of {seconds} s, which is unfair to the others",
                    ended.seconds
                )
            });
        Ok(Answer {
            score,
            solution,
            evaluations: None,
            seconds: ended.seconds,
            stopped_by: None,
            trace: Vec::new(),
            warnings: Vec::from_iter(overrun),
        })
    }
}

/// A hash of what `files` hold, which changes when a program is edited or built anew.
pub(super) fn source_of(files: &[PathBuf]) -> String {
    let mut hash = Sha256::new();
    for file in files {
        hash.update(std::fs::read(file).unwrap_or_default());
    }
    format!("{:012x}", leading_bits(&hash.finalize()))
}

/// Whether some word of `command` holds the placeholder `name`.
pub(super) fn uses(command: &SpannedValue, name: &str) -> bool {
    let holds = |word: &SpannedValue| match &word.raw {
        Raw::Text(word) => placeholders(word).any(|(_, found)| found == name),
        _ => false,
    };
    matches!(&command.raw, Raw::List(words) if words.iter().any(holds))
}

fn read_word(
    given: &SpannedValue,
    swept: &[(&str, String)],
    budget: Budget,
) -> Result<String, Error> {
    let word = match &given.raw {
        Raw::Text(word) if !word.contains('\0') => word,
        _ => return Err(given.must_be("command", "a list of words, each in quotes")),
    };
    let value = |name: &str| Some(swept.iter().find(|(key, _)| *key == name)?.1.clone().into());
    let word = expand(word, value).to_string_lossy().into_owned();
    for (_, name) in placeholders(&word) {
        if (name == "seconds" && budget.seconds.is_none())
            || (name == "evaluations" && budget.evaluations.is_none())
        {
            return Err(given.error(format!(
                "the command has `{{{name}}}`, but the study's `[budget]` has no `{name}`"
            )));
        }
        // A word with spaces is most likely a script, whose braces are its own.
        let is_slip = !word.contains(char::is_whitespace)
            || (name.len() > 3 && nearest(name, &PLACEHOLDERS).is_some());
        if is_slip && !PLACEHOLDERS.contains(&name) {
            let known = PLACEHOLDERS
                .into_iter()
                .chain(swept.iter().map(|&(key, _)| key));
            return Err(given.error(unknown("placeholder", name, known)));
        }
    }
    Ok(word)
}

/// Each `{name}` in `word`, with the offset of its brace. `${name}` belongs to a shell.
fn placeholders(word: &str) -> impl Iterator<Item = (usize, &str)> {
    word.match_indices('{').filter_map(|(at, _)| {
        let (name, _) = word[at + 1..].split_once('}')?;
        let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        (is_name && !word[..at].ends_with('$')).then_some((at, name))
    })
}

/// Fills in the placeholders that have a `value`. It takes one pass, so a value stays as it is.
fn expand(word: &str, value: impl Fn(&str) -> Option<OsString>) -> OsString {
    let (mut expanded, mut done) = (OsString::new(), 0);
    for (at, name) in placeholders(word) {
        if let Some(value) = value(name) {
            expanded.push(&word[done..at]);
            expanded.push(value);
            done = at + name.len() + 2;
        }
    }
    expanded.push(&word[done..]);
    expanded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_placeholders_are_filled_in_and_only_once() {
        let value = |name: &str| match name {
            "instance" => Some("{seed}.ttp".into()),
            "seed" => Some("7".into()),
            _ => None,
        };
        assert_eq!(
            expand("-i={instance},{seed} ${seed} {x} {{seed}} {", value),
            "-i={seed}.ttp,7 ${seed} {x} {7} {"
        );
    }
}

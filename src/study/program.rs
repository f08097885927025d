//! An outside program as an entrant: its command line, and the check of what it leaves.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};

use super::manifest::{leading_bits, spell};
use super::problem::StudiedInstance;
use super::run::{Answer, longest_fair_run};
use crate::Error;
use crate::child::{Process, TemporaryFolder};
use crate::config::spanned::{Raw, Setting, SpannedValue};
use crate::engine::{Budget, Cancel};
use crate::nearest::{nearest, unknown};

#[rustfmt::skip]
const PLACEHOLDERS: [&str; 6] = ["instance", "solution", "seed", "seconds", "evaluations", "threads"];

/// A command that can be started.
pub(super) struct Program {
    /// As the study file has them, with the swept values filled in.
    pub(super) words: Vec<String>,
    executable: PathBuf,
    /// The study file's folder, absolute.
    folder: PathBuf,
    budget: Budget,
    /// In seconds, which may be infinite.
    timeout: f64,
}

impl Program {
    /// The `swept` keys are further placeholders. Each of `warnings` is about one that is not used.
    pub(super) fn read(
        command: &SpannedValue,
        timeout: Option<f64>,
        swept: &[Setting],
        folder: &Path,
        budget: Budget,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let wanted = r#"a list of words, like ["./solver", "{instance}", "{solution}"]"#;
        let given = command
            .list()
            .ok_or_else(|| command.must_be("command", wanted))?;
        let uses = |name: &str| {
            let words = given.iter().flat_map(|word| word.text("command"));
            words.flat_map(placeholders).any(|(_, found)| found == name)
        };
        let mut values = Vec::new();
        for (key, value) in swept {
            if !uses(key) {
                warnings.push(format!(
                    "`{key}` has no effect, as the command has no `{{{key}}}`"
                ));
            }
            values.push(match &value.raw {
                Raw::Text(text) => (key.as_str(), text.clone()),
                Raw::List(_) | Raw::Table(_) => {
                    return Err(value.must_be(key, "a number or a word"));
                }
                raw => (key.as_str(), spell(raw)),
            });
        }
        let unwritten = "the command has no `{solution}`, so it cannot know where to write one";
        warnings.extend((!uses("solution")).then(|| unwritten.into()));
        let words = given.iter().map(|word| read_word(word, &values, budget));
        let words: Vec<String> = words.collect::<Result<_, _>>()?;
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
        let limits = timeout.into_iter().chain(longest_fair_run(budget));
        Ok(Self {
            words,
            executable,
            folder,
            budget,
            timeout: limits.fold(f64::INFINITY, f64::min),
        })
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
        let mut is_done = false;
        while !is_done {
            let is_overdue = process.seconds() > self.timeout;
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
                let timeout = (self.timeout * 1e3).round() / 1e3;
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
        let mut answer = instance.read_answer(&written).map_err(invalid)?;
        answer.seconds = ended.seconds;
        Ok(answer)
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
                "the command has `{{{name}}}`, but the entrant's budget has no `{name}`"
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

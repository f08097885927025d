//! What a study needs of the problem that its instances belong to.

use std::any::Any;
use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use super::published::Scale;
use super::run::{Answer, Improvement, MemberRecord};
use super::trace;
use crate::config::Plan;
use crate::engine::{Cancel, Problem, StoppedBy};
use crate::solve::Solver;
use crate::solve::storage::{Storage, THIEF};
use crate::thief::Instance;
use crate::{Error, ErrorKind, formats};

/// An instance of any problem, as a study uses it.
pub(super) trait StudiedInstance {
    /// Its fingerprint, and the one that an earlier release gave the same file if that differs.
    fn fingerprints(&self) -> Result<(String, Option<String>), String>;
    fn scale(&self) -> Scale;
    /// Fails unless every island of `plan` can start.
    fn check(&self, plan: &Plan) -> Result<(), Error>;
    /// A run that is cut short, or loses an island, gives no answer.
    fn solve(&self, plan: Plan, threads: usize, cancel: &Cancel) -> Result<Answer, String>;
    /// The valid solution that an outside program wrote, with its score.
    fn read_answer(&self, file: &Path) -> Result<Answer, String>;
}

/// An instance, and the warnings about its file.
type Loaded = (Box<dyn StudiedInstance>, Vec<String>);
type Read = dyn Fn(&Path) -> Result<Loaded, Error> + Send + Sync;

/// Reads the instance files of one problem.
#[derive(Clone)]
pub(crate) struct InstanceReader {
    /// The problem's type, unless it is the thief's.
    pub(super) problem: Option<&'static str>,
    pub(super) read: Arc<Read>,
}

impl InstanceReader {
    pub(crate) fn of_thief() -> Self {
        let read = |file: &Path| {
            let (problem, warnings) = Instance::read_with_warnings(file)?;
            let instance = Studied {
                problem,
                storage: || THIEF,
            };
            Ok((Box::new(instance) as _, warnings))
        };
        Self {
            problem: None,
            read: Arc::new(read),
        }
    }

    /// For a user's problem, whose solutions are stored as serde writes them.
    pub(crate) fn of<P, E: Display>(
        read: impl Fn(&Path) -> Result<P, E> + Send + Sync + 'static,
    ) -> Self
    where
        P: Problem<Solution: Serialize + DeserializeOwned> + Serialize,
    {
        let read = move |file: &Path| {
            let refuse = |cause| Error::new(cause).in_file(file).of_kind(ErrorKind::Instance);
            let instance = Studied {
                problem: read(file).map_err(refuse)?,
                storage: Storage::by_serde,
            };
            Ok((Box::new(instance) as _, Vec::new()))
        };
        Self {
            problem: Some(std::any::type_name::<P>()),
            read: Arc::new(read),
        }
    }
}

impl fmt::Debug for InstanceReader {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.problem.unwrap_or("Instance"))
    }
}

struct Studied<P: Problem> {
    problem: P,
    storage: fn() -> Storage<P>,
}

impl<P: Problem> Studied<P> {
    fn as_thief(&self) -> Option<&Instance> {
        (&self.problem as &dyn Any).downcast_ref()
    }

    /// A solution in the form of [`Answer::solution`].
    fn encode(&self, solution: &P::Solution) -> Result<Json, String> {
        let json = ((self.storage)().encode)(solution).and_then(serde_json::to_value);
        let json = json.map_err(|cause| format!("the solution has no form in JSON: {cause}"))?;
        Ok(match self.as_thief() {
            Some(_) => json,
            None => json!({ "solution": json }),
        })
    }
}

impl<P: Problem<Solution: Serialize + DeserializeOwned>> StudiedInstance for Studied<P> {
    fn fingerprints(&self) -> Result<(String, Option<String>), String> {
        let (storage, fault) = (
            (self.storage)(),
            "the problem cannot be serialised for its fingerprint",
        );
        let own = (storage.fingerprint)(&self.problem).map_err(|it| format!("{fault}: {it}"))?;
        Ok((own, (storage.former_fingerprint)(&self.problem)))
    }

    fn scale(&self) -> Scale {
        self.as_thief().map_or(Scale::UNKNOWN, Scale::of)
    }

    fn check(&self, plan: &Plan) -> Result<(), Error> {
        plan.searches(&self.problem).map(drop)
    }

    fn solve(&self, plan: Plan, threads: usize, cancel: &Cancel) -> Result<Answer, String> {
        let solver = Solver::stored_by(&self.problem, (self.storage)(), plan);
        let solver = solver.threads(threads).cancel_with(cancel.clone());
        let solved = solver.run().map_err(|error| error.to_string())?;
        let (outcome, is_timed) = (solved.outcome, solved.plan.budget.seconds.is_some());
        if outcome.stopped_by == StoppedBy::Interrupted {
            return Err("interrupted".into());
        }
        let mut members: Vec<MemberRecord> = Vec::new();
        for (index, name) in solved.plan.members().into_iter().enumerate() {
            let island = &outcome.islands[index];
            // With an island down, the rest would be another solver under this entrant's name.
            if let Some(cause) = &island.failure {
                return Err(format!("island {} failed: {cause}", index + 1));
            }
            let (evaluations, found) = (island.evaluations, outcome.found_by == Some(index));
            match members.iter_mut().find(|member| member.name == name) {
                Some(it) => {
                    (it.evaluations, it.found) = (it.evaluations + evaluations, it.found || found)
                }
                None => members.push(MemberRecord {
                    name,
                    evaluations,
                    found,
                }),
            }
        }
        let last = Improvement {
            evaluations: outcome.evaluations,
            seconds: outcome.seconds,
            score: outcome.score,
        };
        Ok(Answer {
            trace: trace::merge(&outcome.islands, last, is_timed),
            solution: self.encode(&outcome.solution)?,
            score: outcome.score,
            evaluations: Some(outcome.evaluations),
            seconds: outcome.seconds,
            stopped_by: Some(outcome.stopped_by),
            members,
            warnings: solved.warnings,
        })
    }

    fn read_answer(&self, file: &Path) -> Result<Answer, String> {
        let decode = |text: String| ((self.storage)().decode)(&self.problem, &text);
        let solution = (formats::text::read(file).and_then(decode)).map_err(|it| it.to_string())?;
        self.problem.validate(&solution)?;
        Ok(Answer {
            score: self.problem.score(&solution),
            solution: self.encode(&solution)?,
            ..Answer::default()
        })
    }
}

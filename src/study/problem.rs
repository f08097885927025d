//! What a study needs of the problem that its instances belong to.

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
use crate::engine::{Cancel, Problem, Score, StoppedBy};
use crate::formats::{self, solution_json::SolutionJson};
use crate::solve::{Solver, checksum_of};
use crate::thief::{Instance, Solution};
use crate::{Error, ErrorKind};

/// An instance of any problem, as a study uses it.
pub(super) trait StudiedInstance {
    fn fingerprint(&self) -> String;

    /// The fingerprint that an earlier release gave the same file, if that differs.
    fn former_fingerprint(&self) -> Option<String> {
        None
    }

    fn scale(&self) -> Scale;

    /// Fails unless every island of `plan` can start.
    fn check(&self, plan: &Plan) -> Result<(), Error>;

    fn solve(&self, plan: Plan, threads: usize, cancel: &Cancel) -> Result<Answer, String>;

    /// The valid solution that an outside program wrote, in the form of [`Answer::solution`], and its score.
    fn read_solution(&self, file: &Path) -> Result<(Json, Score), String>;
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
            let (instance, warnings) = Instance::read_with_warnings(file)?;
            Ok((Box::new(instance) as _, warnings))
        };
        Self {
            problem: None,
            read: Arc::new(read),
        }
    }

    pub(crate) fn of<P, E: Display>(
        read: impl Fn(&Path) -> Result<P, E> + Send + Sync + 'static,
    ) -> Self
    where
        P: Problem<Solution: Serialize + DeserializeOwned> + Serialize,
    {
        let read = move |file: &Path| {
            let refuse =
                |cause: String| Error::new(cause).in_file(file).of_kind(ErrorKind::Instance);
            let problem = read(file).map_err(|cause| refuse(cause.to_string()))?;
            let fingerprint = checksum_of(&problem).map_err(|cause| {
                refuse(format!(
                    "the problem cannot be serialised for its fingerprint: {cause}"
                ))
            })?;
            let instance = OtherInstance {
                problem,
                fingerprint,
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

impl StudiedInstance for Instance {
    fn fingerprint(&self) -> String {
        formats::instance::fingerprint(self)
    }

    fn former_fingerprint(&self) -> Option<String> {
        formats::instance::former_fingerprint(self)
    }

    fn scale(&self) -> Scale {
        Scale::of(self)
    }

    fn check(&self, plan: &Plan) -> Result<(), Error> {
        plan.searches(self).map(drop)
    }

    fn solve(&self, plan: Plan, threads: usize, cancel: &Cancel) -> Result<Answer, String> {
        let encode = |solution: &Solution| Ok(json!(SolutionJson::new(solution)));
        answer_of(Solver::new(self, plan), threads, cancel, encode)
    }

    fn read_solution(&self, file: &Path) -> Result<(Json, Score), String> {
        let solution = Solution::read(file, self).map_err(|error| error.to_string())?;
        Instance::check(self, &solution).map_err(|flaw| flaw.to_string())?;
        let score = self.trip(&solution).score;
        Ok((json!(SolutionJson::new(&solution)), score))
    }
}

/// An instance of a user's problem. Its solutions are stored as serde writes them.
struct OtherInstance<P> {
    problem: P,
    fingerprint: String,
}

impl<P: Problem<Solution: Serialize + DeserializeOwned> + Serialize> StudiedInstance
    for OtherInstance<P>
{
    fn fingerprint(&self) -> String {
        self.fingerprint.clone()
    }

    fn scale(&self) -> Scale {
        Scale::UNKNOWN
    }

    fn check(&self, plan: &Plan) -> Result<(), Error> {
        plan.searches(&self.problem).map(drop)
    }

    fn solve(&self, plan: Plan, threads: usize, cancel: &Cancel) -> Result<Answer, String> {
        let solver = Solver::for_problem(&self.problem, plan);
        answer_of(solver, threads, cancel, encode)
    }

    fn read_solution(&self, file: &Path) -> Result<(Json, Score), String> {
        let text = formats::text::read(file).map_err(|error| error.to_string())?;
        let solution = serde_json::from_str(&text).map_err(|error| error.to_string())?;
        self.problem.validate(&solution)?;
        Ok((encode(&solution)?, self.problem.score(&solution)))
    }
}

fn encode<S: Serialize>(solution: &S) -> Result<Json, String> {
    let encoded = serde_json::to_value(solution);
    let encoded = encoded.map_err(|cause| format!("the solution has no form in JSON: {cause}"))?;
    Ok(json!({ "solution": encoded }))
}

/// Runs `solver` to its end. A run that is cut short, or loses an island, gives no answer.
fn answer_of<P: Problem<Solution: Serialize + DeserializeOwned>>(
    solver: Solver<P>,
    threads: usize,
    cancel: &Cancel,
    encode: fn(&P::Solution) -> Result<Json, String>,
) -> Result<Answer, String> {
    let solver = solver.threads(threads).cancel_with(cancel.clone());
    let solved = solver.run().map_err(|error| error.to_string())?;
    let (outcome, is_timed) = (solved.outcome, solved.plan.budget.seconds.is_some());
    if outcome.stopped_by == StoppedBy::Interrupted {
        return Err("interrupted".into());
    }
    let mut members: Vec<MemberRecord> = Vec::new();
    for ((index, island), name) in outcome
        .islands
        .iter()
        .enumerate()
        .zip(solved.plan.members())
    {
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
        solution: encode(&outcome.solution)?,
        score: outcome.score,
        evaluations: Some(outcome.evaluations),
        seconds: outcome.seconds,
        stopped_by: Some(outcome.stopped_by),
        members,
        warnings: solved.warnings,
    })
}

//! One island: a search, its elite and its accounts.
//!
//! The engine takes a search's word for a score only until the solution leaves the island.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, PoisonError};

use super::accounts::{Accounts, Provenance};
use super::context::RunContext;
use super::control::Control;
use super::progress::AnyElite;
use super::{AnySearch, Elite, IslandProgress, Migrant, Problem, Random, Score, Status, Turn};

/// Aligned so that two threads' evaluation counts never share a cache line.
#[repr(align(128))]
pub(super) struct Island<P: Problem> {
    pub(super) index: usize,
    pub(super) search: AnySearch<P>,
    pub(super) accounts: Accounts,
    pub(super) elite: Option<Arc<Elite<P::Solution>>>,
    /// The last elite that was found valid and worth its score.
    pub(super) checked: Option<Arc<Elite<P::Solution>>>,
    /// What the search has sent, until the schedule takes it.
    pub(super) outbox: Vec<Migrant<P::Solution>>,
    /// The best migrant that the search did not adopt. Its sender will not repeat it.
    pub(super) refused: Option<Migrant<P::Solution>>,
    /// Under a time limit, the routes along which the elite was last sent.
    pub(super) routes_served: Option<usize>,
}

impl<P: Problem> Island<P> {
    pub(super) fn new(index: usize, search: AnySearch<P>, random: Random) -> Self {
        Self {
            index,
            search,
            accounts: Accounts::new(random),
            elite: None,
            checked: None,
            outbox: Vec::new(),
            refused: None,
            routes_served: None,
        }
    }

    /// Gives the island its first elite, and tells the search if it is to go on from there.
    pub(super) fn begin(
        &mut self,
        problem: &P,
        first: Arc<Elite<P::Solution>>,
        is_start: bool,
        control: &Control,
    ) {
        if is_start {
            self.guarded(|island| island.search.0.start_from(problem, &first));
        }
        self.set_checked_elite(first, Provenance::Search, control);
        self.accounts.holds_placeholder = !is_start;
    }

    pub(super) fn set_checked_elite(
        &mut self,
        elite: Arc<Elite<P::Solution>>,
        provenance: Provenance,
        control: &Control,
    ) {
        let before = self.elite.as_ref().map_or(elite.score, |own| own.score);
        (self.accounts).record_improvement(before, elite.score, provenance, control);
        self.checked = Some(Arc::clone(&elite));
        self.elite = Some(elite);
    }

    /// Lets the search spend its quota. It returns early if the epoch changes.
    pub(super) fn take_turn(&mut self, problem: &P, context: &RunContext) {
        let Some(epoch) = context.control.epoch().filter(|_| !self.accounts.finished) else {
            return;
        };
        let limit = self.accounts.evaluations + self.accounts.quota;
        self.accounts.pay_debt(limit);
        let status = self.guarded(|island| match &mut island.elite {
            Some(elite) if island.accounts.evaluations < limit => {
                let mut turn = Turn {
                    island: island.index,
                    accounts: &mut island.accounts,
                    elite,
                    outbox: &mut island.outbox,
                    context,
                    epoch,
                    limit,
                };
                island.search.0.advance(problem, &mut turn)
            }
            Some(_) => Status::Running,
            None => Status::Finished,
        });
        self.accounts.quota = limit - self.accounts.evaluations;
        match status {
            Some(Status::Finished) => self.accounts.finished = true,
            Some(Status::Failed(reason)) => self.fail(reason),
            Some(Status::Running) | None => {}
        }
        self.publish_progress(context);
    }

    /// Shows the observer how the island stands.
    pub(super) fn publish_progress(&self, context: &RunContext) {
        let progress = IslandProgress {
            elite: self.elite.clone().map(|elite| AnyElite(elite)),
            ..self.progress()
        };
        *context.progress[self.index]
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = progress;
    }

    /// The elite as a message, and whether it has changed since this was last asked.
    pub(super) fn emigrant(
        &mut self,
        problem: &P,
        context: &RunContext,
    ) -> Option<(Migrant<P::Solution>, bool)> {
        self.check_elite(problem, &context.control);
        // An island that finished without a solution of its own has nothing to send.
        let is_idle = self.accounts.finished && self.accounts.holds_placeholder;
        let migrant = Migrant {
            elite: self.elite.clone().filter(|_| !is_idle)?,
            sender: self.index,
            tag: None,
            note: None,
        };
        Some((migrant, std::mem::take(&mut self.accounts.has_new_elite)))
    }

    pub(super) fn has_reached_target(&mut self, problem: &P, context: &RunContext) -> bool {
        let claims = |island: &Self| {
            (island.elite.as_ref()).is_some_and(|elite| context.stop.is_reached_by(elite.score))
        };
        if claims(self) {
            self.check_elite(problem, &context.control);
        }
        claims(self)
    }

    /// Holds a new elite against the problem. If it is invalid, or worse than the last one that
    /// passed, that one returns. Returns the problem's score of a new elite that stays.
    pub(super) fn check_elite(&mut self, problem: &P, control: &Control) -> Option<Score> {
        let (elite, checked) = (self.elite.clone()?, self.checked.clone()?);
        if Arc::ptr_eq(&elite, &checked) {
            return None;
        }
        let score = self.checked_score(&elite.solution, "it offered", problem);
        if score.is_some_and(|score| !elite.score.overstates(score)) {
            self.checked = Some(elite);
            return score;
        }
        self.accounts.overstated_scores += u64::from(score.is_some());
        let kept = match score.filter(|score| score.beats(checked.score)) {
            Some(score) => Arc::new(Elite {
                score,
                ..Elite::clone(&elite)
            }),
            None => checked,
        };
        (self.accounts.trace).retain(|point| !point.score.beats(kept.score));
        self.set_checked_elite(kept, Provenance::Search, control);
        None
    }

    /// None if `solution` is invalid, which ends the island.
    pub(super) fn checked_score(
        &mut self,
        solution: &P::Solution,
        whence: &str,
        problem: &P,
    ) -> Option<Score> {
        self.guarded(|_| problem.validate(solution).map(|()| problem.score(solution)))?
            .map_err(|flaw| self.fail(format!("{whence} an invalid solution: {flaw}")))
            .ok()
    }

    /// The final check: the elite, and the work in hand, get the problem's own score.
    pub(super) fn conclude(&mut self, problem: &P, control: &Control) {
        let score = self.check_elite(problem, control);
        self.checked = None;
        if let Some(elite) = self.elite.as_mut().filter(|elite| elite.found_by.is_some()) {
            let score = score.unwrap_or_else(|| problem.score(&elite.solution));
            if score != elite.score {
                Arc::make_mut(elite).score = score;
            }
        }
        if let Some(in_hand) = self.better_in_hand(problem) {
            self.set_checked_elite(Arc::new(in_hand), Provenance::Search, control);
        }
    }

    /// The work that the search has not offered yet, if it beats the elite.
    pub(super) fn better_in_hand(&mut self, problem: &P) -> Option<Elite<P::Solution>> {
        let elite = self
            .elite
            .as_ref()
            .filter(|_| self.accounts.failure.is_none())?
            .score;
        let solution = self.guarded(|island| island.search.0.unfinished(problem))??;
        let score = self.checked_score(&solution, "it held", problem)?;
        score.beats(elite).then_some(Elite {
            solution,
            score,
            found_by: Some(self.index),
        })
    }

    pub(super) fn progress(&self) -> IslandProgress {
        IslandProgress {
            evaluations: self.accounts.evaluations,
            best: self.elite.as_ref().map(|elite| elite.score),
            migrants_adopted: self.accounts.migrants_adopted,
            cooperation: self.accounts.cooperation,
            overstated_scores: self.accounts.overstated_scores,
            finished: self.accounts.finished,
            failure: self.accounts.failure.clone(),
            warning: None,
            refinements: Vec::new(),
            trace: Vec::new(),
            elite: None,
        }
    }

    /// The progress with all that is filled in when the run has ended.
    pub(super) fn final_progress(&mut self, problem: &P) -> IslandProgress {
        IslandProgress {
            warning: self.warning(problem),
            refinements: self.accounts.refinements.clone(),
            trace: self.accounts.trace.clone(),
            ..self.progress()
        }
    }

    fn warning(&mut self, problem: &P) -> Option<String> {
        if self.accounts.failure.is_some() {
            return None;
        }
        self.guarded(|island| island.search.0.warning(problem))?
    }

    /// Runs the search's code. A panic there ends this island and no other.
    pub(super) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(|| work(self)));
        result
            .map_err(|panic| self.fail(format!("panicked: {}", message_of(&*panic))))
            .ok()
    }

    fn fail(&mut self, reason: String) {
        self.accounts.finished = true;
        self.accounts.failure.get_or_insert(reason);
    }
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned
        .or_else(|| panic.downcast_ref::<&str>().copied())
        .unwrap_or("no message")
}

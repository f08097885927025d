//! Several islands that make one start together.
//!
//! On the coarse levels each island searches alone and posts its most promising tour, its *draft*. All
//! begin the next level from the best draft (*go with the winners*; Aldous and Vazirani, 1994).
//!
//! On the instance itself they work on one tour at common prices, much as in FILO2x. The *leader* searches
//! as if alone, and posts its layout at each update. A *member* kicks that layout in its own area of the
//! map, and posts the exchanges of edges that it has kept. The leader makes those that still fit its tour.
//! Nobody waits: a member that gets a layout makes again the exchanges that the leader had not yet seen.
//!
//! An island searches alone until its leader lists it as a member. So a leader that is out of reach, or
//! runs another algorithm, costs nothing.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::layout::Layout;
use super::search::LevelSearch;
use crate::engine::{Migrant, Random, Turn};
use crate::memetic::SearchData;
use crate::memetic::annealing::Cooling;
use crate::memetic::recombination::Exchange;
use crate::thief::Solution;
use crate::tsp::lin_kernighan::greedy;

/// A team's notes have this tag plus the number of its leader. No start has such a lineage.
const FIRST_TAG: u32 = 1 << 31;
/// A member goes on alone if its leader is silent for this share of the search.
const PATIENCE: f64 = 0.2;
/// The least evaluations between two reports of a member.
const REPORT_PERIOD: u64 = 8000;
/// The areas move round the map this many times, so that no border stays.
const ROTATIONS: f64 = 2.0;
/// An island is charged one evaluation for this many stops of a layout that it posts or takes.
const STOPS_PER_EVALUATION: usize = 2;

/// All cities, in an order that keeps near ones together. Areas are cut from it.
struct ByPlace(Vec<u32>);

/// A tour of one level, with the price of time that its items are chosen for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Draft {
    pub(super) level: usize,
    pub(super) tour: Vec<u32>,
    pub(super) time_price: f64,
    /// The objective that it promises.
    pub(super) promise: f64,
}

/// What a member needs to kick the leader's tour.
#[derive(Serialize, Deserialize)]
pub(super) struct Briefing<'a> {
    /// How much of the level is over, from 0 to 1.
    over: f64,
    temperature: f32,
    pub(super) layout: Cow<'a, Layout>,
    seen: BTreeMap<usize, usize>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Note<'a> {
    /// The leader's draft of level 0 is the result, and ends the search.
    Draft(Draft),
    Briefing(Box<Briefing<'a>>),
    /// How many of a member's exchanges the leader has seen, and those that follow.
    Exchanges(usize, Cow<'a, [Exchange]>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Team {
    /// None for an island that searches alone.
    leader: Option<usize>,
    /// The unread notes, with their senders.
    inbox: Vec<(usize, Arc<[u8]>)>,
    /// By level: the best draft.
    pub(super) drafts: BTreeMap<usize, Draft>,
    /// By member: how many of its exchanges the leader has seen.
    seen: BTreeMap<usize, usize>,
    /// A member's progress when it last took the leader's layout, and how much more may pass until the next.
    briefed_at: Option<f64>,
    patience: f64,
    /// The island's evaluations at which it may report again.
    next_report: u64,
}

impl Team {
    /// The team of `island`, if every `size` islands in a row form one.
    pub(super) fn of(island: usize, size: usize, cooling: Cooling) -> Self {
        Self {
            leader: (size > 1).then_some(island - island % size),
            inbox: Vec::new(),
            drafts: BTreeMap::new(),
            seen: BTreeMap::new(),
            briefed_at: None,
            patience: PATIENCE * (cooling.span.1 - cooling.span.0),
            next_report: 0,
        }
    }

    fn tag(&self) -> Option<u32> {
        self.leader.map(|leader| FIRST_TAG + leader as u32)
    }

    fn post(&self, note: &Note<'_>, turn: &mut Turn<'_, Solution>) {
        if let Some(tag) = self.tag() {
            turn.post(tag, note);
        }
    }

    pub(super) fn receive(&mut self, migrant: &Migrant<Solution>) {
        let note = (migrant.note.clone()).filter(|_| migrant.tag == self.tag());
        self.inbox.extend(note.map(|note| (migrant.sender, note)));
    }

    /// Whether the island is a member, and so leaves the prices to its leader.
    pub(super) fn follows(&self, turn: &Turn<'_, Solution>) -> bool {
        (self.briefed_at).is_some_and(|at| turn.progress() < at + self.patience)
    }

    /// In a team, keeps `draft` and posts it, unless its level has a better one.
    pub(super) fn propose(&mut self, draft: Draft, turn: &mut Turn<'_, Solution>) {
        if self.leader.is_some() && self.keep_if_best(&draft) {
            self.post(&Note::Draft(draft), turn);
        }
    }

    fn keep_if_best(&mut self, draft: &Draft) -> bool {
        let is_best =
            (self.drafts.get(&draft.level)).is_none_or(|best| draft.promise > best.promise);
        self.drafts
            .extend(is_best.then(|| (draft.level, draft.clone())));
        is_best
    }

    /// Reads the inbox. The leader makes its members' exchanges in `search`. Any other island returns the
    /// leader's result, or its latest briefing.
    pub(super) fn read(
        &mut self,
        search: &mut LevelSearch,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) -> Option<Note<'static>> {
        self.inbox.first()?;
        let (island, mut new, mut latest) = (turn.island(), Vec::new(), None);
        for (sender, bytes) in std::mem::take(&mut self.inbox) {
            match postcard::from_bytes(&bytes).ok()? {
                Note::Draft(draft) if draft.level > 0 => {
                    self.keep_if_best(&draft);
                    if self.leader == Some(island) {
                        self.seen.entry(sender).or_default();
                    }
                }
                Note::Exchanges(before, exchanges) if self.leader == Some(island) => {
                    let seen = self.seen.entry(sender).or_default();
                    new.extend(exchanges.iter().skip(seen.saturating_sub(before)).cloned());
                    *seen = (before + exchanges.len()).max(*seen);
                }
                Note::Briefing(briefing) if briefing.seen.contains_key(&island) => {
                    latest = Some(Note::Briefing(briefing));
                }
                Note::Draft(result) if self.leader == Some(sender) && self.briefed_at.is_some() => {
                    return Some(Note::Draft(result));
                }
                _ => {}
            }
        }
        search.make_all(data, &new, turn);
        latest
    }

    /// A member goes on from the leader's layout.
    pub(super) fn follow(
        &mut self,
        briefing: Briefing<'_>,
        search: &mut LevelSearch,
        data: SearchData<'_>,
        turn: &mut Turn<'_, Solution>,
    ) {
        let island = turn.island();
        let mut unseen = search.exchanges.take().unwrap_or_default();
        let before = self.seen.get(&island).copied().unwrap_or(0);
        unseen.drain(..(briefing.seen[&island] - before).min(unseen.len()));
        (self.seen, self.briefed_at) = (briefing.seen, Some(turn.progress()));
        search.temperature = briefing.temperature;
        search.take_layout(briefing.layout.into_owned());
        search.make_all(data, &unseen, turn);
        search.exchanges = Some(unseen);
        self.settle(search, data, briefing.over, turn);
    }

    /// A leader with members posts its layout, when the share `over` of the level is over.
    pub(super) fn brief(
        &self,
        search: &mut LevelSearch,
        data: SearchData<'_>,
        over: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        if self.leader == Some(turn.island()) && !self.seen.is_empty() {
            let briefing = Briefing {
                over,
                temperature: search.temperature,
                layout: Cow::Borrowed(&search.layout),
                seen: self.seen.clone(),
            };
            self.post(&Note::Briefing(briefing.into()), turn);
            self.settle(search, data, over, turn);
        }
    }

    /// Gives `search` the island's area for when the share `over` of the level is over, and pays for the briefing.
    fn settle(
        &self,
        search: &mut LevelSearch,
        data: SearchData<'_>,
        over: f64,
        turn: &mut Turn<'_, Solution>,
    ) {
        let (rank, size) = (
            self.seen.range(..=turn.island()).count(),
            self.seen.len() + 1,
        );
        let distances = data.instance.distances();
        let build = || {
            ByPlace(greedy::tour(
                distances,
                data.neighbours,
                &mut Random::new(0),
            ))
        };
        let ByPlace(by_place) = &*turn.shared(0, build);
        let cities = by_place.len();
        let first = rank * cities / size + (ROTATIONS * over * cities as f64) as usize;
        let round = by_place.iter().cycle().skip(first % cities);
        search.confine(round.take(cities.div_ceil(size)).copied().collect());
        turn.charge((cities / STOPS_PER_EVALUATION) as u64);
    }

    /// An island that does not lead posts the exchanges that its leader has not seen. Until it is a member
    /// there are none, and the note asks to join.
    pub(super) fn report(&mut self, search: &LevelSearch, turn: &mut Turn<'_, Solution>) {
        if self.leader != Some(turn.island()) && turn.evaluations() >= self.next_report {
            self.next_report = turn.evaluations() + REPORT_PERIOD;
            let before = self.seen.get(&turn.island()).copied().unwrap_or(0);
            let exchanges = search.exchanges.as_deref().unwrap_or_default();
            self.post(&Note::Exchanges(before, exchanges.into()), turn);
        }
    }
}

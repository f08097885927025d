//! Crossover of the choice of stops, by iterative partial transcription (Möbius, Freisleben, Merz and
//! Schreiber, 1999).
//!
//! Two tours have a *common stretch* if both pass the same shared stops between two shared stops. The
//! one's stretch can then take the place of the other's, with the stops that only it visits.

use std::sync::Arc;

use super::exact::ExactTour;
use crate::engine::{Elite, Turn};
use crate::memetic::SearchData;
use crate::memetic::packing::priced_pack::PackedTour;
use crate::memetic::penalised::{Move, Packing, Piece};
use crate::memetic::route::END;
use crate::thief::Solution;

/// The most shared stops inside a common stretch.
const MAX_SHARED: usize = 200;

/// `start` with each of the donors' common stretches that improves it, or none if there is no such
/// stretch. The result may be overweight or pass the return deadline.
pub(crate) fn transcribe(
    data: SearchData<'_>,
    start: &PackedTour,
    donors: &[Arc<Elite<Solution>>],
    turn: &mut Turn<'_, Solution>,
) -> Option<PackedTour> {
    let (mut child, mut has_changed) = (ExactTour::new(data, start, turn), false);
    for Solution { tour, picked } in donors.iter().map(|donor| &donor.solution) {
        let mut theirs = [tour, &[END][..]].concat();
        // Without windows, a donor that goes the other way round is as good.
        for _ in 0..if data.instance.has_city_windows() {
            1
        } else {
            2
        } {
            let own = child.current.city.clone();
            turn.charge((own.len() + data.instance.cities() / 8) as u64 / 2);
            // From the last, so that the positions of the others hold.
            for [replaced, new] in common_stretches(&own, &theirs, data.instance.cities())
                .into_iter()
                .rev()
            {
                let pieces = theirs[new]
                    .iter()
                    .map(|&city| Piece::New(city, Packing::Like(picked)));
                let proposal = Move {
                    dropped: replaced.clone(),
                    delay: data.instance.has_several_windows().then_some(0.0),
                    replaced,
                    pieces: &Vec::from_iter(pieces),
                };
                has_changed |= child.takes_best(data, &[proposal], turn);
            }
            theirs.reverse();
        }
    }
    has_changed.then(|| child.packed(data))
}

/// The positions inside the shortest common stretches in which two lists of stops differ, in each list.
/// Both begin at home and close with the end.
pub(super) fn common_stretches(
    own: &[u32],
    theirs: &[u32],
    cities: usize,
) -> Vec<[std::ops::Range<usize>; 2]> {
    let mut is_own = vec![false; cities];
    own.iter().for_each(|&city| is_own[city as usize] = true);
    // The donor's positions of the shared stops, and by city the index into those.
    let at_theirs = Vec::from_iter((0..theirs.len()).filter(|&at| is_own[theirs[at] as usize]));
    let mut rank = vec![None; cities];
    for (index, &at) in at_theirs.iter().enumerate() {
        rank[theirs[at] as usize] = Some(index);
    }
    let ranks = own
        .iter()
        .enumerate()
        .map(|(at, &city)| Some((at, rank[city as usize]?)));
    let mut shared = Vec::from_iter(ranks.flatten());
    shared[0].1 = 0;

    let (mut stretches, mut index) = (Vec::new(), 0);
    while let Some(&(from, first)) = shared.get(index) {
        let mut highest = first;
        let following = shared[index + 1..]
            .iter()
            .take(MAX_SHARED)
            .take_while(|it| it.1 > first);
        let closing = (1..).zip(following).find(|&(steps, &(_, rank))| {
            highest = highest.max(rank);
            rank == highest && rank == first + steps
        });
        if let Some((_, &(to, last))) = closing {
            let inside = [from + 1..to, at_theirs[first] + 1..at_theirs[last]];
            if own[inside[0].clone()] != theirs[inside[1].clone()] {
                stretches.push(inside);
            }
        }
        index += closing.map_or(1, |(steps, _)| steps);
    }
    stretches
}

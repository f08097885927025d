//! A study's curves over time, sampled once for its plots and its sheets.

use rayon::prelude::*;

use crate::report::plot::{extent, moments};
use crate::study::convergence::{Clock, CurvePoint};
use crate::study::manifest::Manifest;
use crate::study::results::Results;
use crate::study::run::Cell;

/// How the runs on one instance improved.
pub(super) struct Convergence {
    pub(super) moments: Vec<f64>,
    /// By entrant.
    pub(super) curves: Vec<Vec<CurvePoint>>,
}

impl Convergence {
    /// `row` has a cell for each entrant.
    pub(super) fn new(study: &Manifest, row: &[Cell]) -> Self {
        let clock = Clock::of(study);
        let moments = moments_of(clock, row.iter());
        let curves = Vec::from_iter(row.iter().map(|cell| clock.curve(&cell.runs, &moments)));
        Self { moments, curves }
    }
}

/// The moments at which the runs of `cells` are sampled.
fn moments_of<'a>(clock: Clock, cells: impl Iterator<Item = &'a Cell>) -> Vec<f64> {
    let [_, end] = extent(cells.flat_map(|it| &it.runs).filter_map(|it| clock.end(it)));
    moments(if clock == Clock::Seconds { 1e-6 } else { 1.0 }, end)
}

/// The share of targets reached by each of `moments`.
pub(super) struct Ecdf {
    pub(super) moments: Vec<f64>,
    /// For each entrant that was run here, best average rank first.
    pub(super) shares: Vec<(usize, Vec<f64>)>,
    /// Those with a best-known value and with runs of all these entrants.
    pub(super) instances: usize,
}

impl Ecdf {
    pub(super) fn new(Results { study, cells, .. }: &Results, order: &[usize]) -> Option<Self> {
        let known = (study.instances.iter().zip(cells))
            .filter_map(|(it, row)| Some((it.best.as_ref()?, row)));
        let mut rows = Vec::from_iter(known.filter(|(best, _)| best.value != 0.0));
        let mut entrants = order.to_vec();
        entrants.retain(|&it| {
            !study.entrants[it].is_published()
                && rows.iter().any(|(_, row)| !row[it].runs.is_empty())
        });
        rows.retain(|(_, row)| entrants.iter().all(|&it| !row[it].runs.is_empty()));
        entrants.first().and(rows.first())?;
        let clock = Clock::of(study);
        let moments = moments_of(clock, rows.iter().flat_map(|&(_, row)| row));
        let shares = |&entrant: &usize| {
            let own = rows.iter().map(|&(best, row)| (best, &*row[entrant].runs));
            (entrant, clock.ecdf(&Vec::from_iter(own), &moments))
        };
        Some(Self {
            shares: entrants.par_iter().map(shares).collect(),
            instances: rows.len(),
            moments,
        })
    }
}

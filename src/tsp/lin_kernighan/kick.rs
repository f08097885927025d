//! Random changes to a tour that its descent would not make.

use super::array_tour::{ArrayTour, Subpath, View};
use crate::engine::Random;
use crate::thief::Distances;
use crate::tsp::neighbours::Neighbours;

/// The range of the random walks between a double bridge's cuts, in steps.
const WALK_STEPS: (f64, f64) = (10.0, 800.0);
/// The positions that a local kick spans.
const LOCAL_SPAN: usize = 40;
/// The share of kicks that start at a long edge.
const LONG_EDGE_SHARE: f64 = 0.3;
/// A reversal kick is the cheapest of so many random ones.
const REVERSAL_DRAWS: usize = 10;
/// The longest random walk between a reversal's cuts, in steps.
const REVERSAL_WALK_STEPS: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    DoubleBridge,
    WideBridge,
    /// A double bridge within one short stretch.
    Local,
    /// The repair may not take this one back.
    Reversal,
}

/// The tour after a kick, as subpaths of the array.
pub(super) struct Kick {
    pub(super) view: View,
    pub(super) subpaths: Vec<Subpath>,
    /// How much shorter it is.
    pub(super) gain: f64,
}

pub(super) struct KickSampler<'a> {
    pub(super) distances: &'a Distances,
    pub(super) neighbours: &'a Neighbours,
    pub(super) array: &'a ArrayTour,
    /// The cities at which a kick may begin. Empty for all.
    pub(super) area: &'a [u32],

    pub(super) random: &'a mut Random,
}

impl KickSampler<'_> {
    pub(super) fn draw(&mut self, kind: Kind) -> Kick {
        match kind {
            Kind::DoubleBridge => self.double_bridge(),
            Kind::Local => self.local_bridge(),
            Kind::WideBridge => self.wide_bridge(),
            Kind::Reversal => self.reversal(),
        }
    }

    /// Cuts at four cities that random walks connect. Most walks are short, and some cross the map.
    fn double_bridge(&mut self) -> Kick {
        let view = self.centre();
        let reach =
            (WALK_STEPS.0 * libm::pow(WALK_STEPS.1 / WALK_STEPS.0, self.random.unit())) as usize;
        self.bridge(view, |sampler| sampler.walk(view, 0, reach))
    }

    fn local_bridge(&mut self) -> Kick {
        let (view, span) = (self.centre(), LOCAL_SPAN.min(self.array.len() as usize));
        self.bridge(view, |sampler| sampler.random.below(span) as u32)
    }

    /// Cuts at four long edges anywhere, which changes how the clusters of a map are joined.
    fn wide_bridge(&mut self) -> Kick {
        let tournament = self.array.len() as usize / 16 + 1;
        let view = self.longest_of(tournament);
        self.bridge(view, |sampler| {
            let cut = sampler.longest_of(tournament);
            sampler.array.offset(view, sampler.array.city(cut, 0))
        })
    }

    fn bridge(&mut self, view: View, draw_cut: impl Fn(&mut Self) -> u32) -> Kick {
        let cities = self.array.len();
        let mut cuts = [0; 3];
        for index in 0..3 {
            let mut offset = draw_cut(self);
            while offset == 0 || cuts.contains(&offset) {
                offset = (offset + 1) % cities;
            }
            cuts[index] = offset;
        }
        cuts.sort_unstable();
        let [a, b, c] = cuts;
        self.with_gain(view, &[(b + 1, c), (a + 1, b), (1, a), (c + 1, cities)])
    }

    /// Turns a long stretch round, or makes two trade places, at as little length as a few draws find.
    /// The distances are symmetric.
    fn reversal(&mut self) -> Kick {
        let cities = self.array.len();
        let is_far = |offset: &u32| (cities / 32).max(2) <= (*offset).min(cities - offset);
        let mut best: Option<Kick> = None;
        for _ in 0..REVERSAL_DRAWS {
            let view = View {
                backwards: self.random.chance(0.5),
                ..self.centre()
            };
            let Some(first) = Some(self.walk(view, 0, REVERSAL_WALK_STEPS)).filter(is_far) else {
                continue;
            };
            let second = self.walk(view, first - 1, REVERSAL_WALK_STEPS);
            let kick = if second > first && self.random.chance(0.5) {
                self.with_gain(
                    view,
                    &[(first, second), (first - 1, 1), (second + 1, cities)],
                )
            } else {
                self.with_gain(view, &[(first, 1), (first + 1, cities)])
            };
            best = best.filter(|best| best.gain > kick.gain).or(Some(kick));
        }
        best.unwrap_or_else(|| self.double_bridge())
    }

    /// Long edges carry the tour's shape, above all between clusters, so some kicks seek them out.
    fn centre(&mut self) -> View {
        let tournament = if self.random.chance(LONG_EDGE_SHARE) {
            4 + self.random.below(28)
        } else {
            1
        };
        self.longest_of(tournament)
    }

    /// The start of the longest of so many random edges.
    fn longest_of(&mut self, tournament: usize) -> View {
        let views = (0..tournament).map(|_| match self.area {
            [] => View {
                origin: self.random.below(self.array.len() as usize) as u32,
                backwards: false,
            },
            area => (self.array).view_from(area[self.random.below(area.len())], false),
        });
        let measured = views.map(|view| (edge(self.distances, self.array, view, 0, 1), view));
        measured
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or_else(View::default, |(_, view)| view)
    }

    /// The offset at the end of a walk of up to `reach` steps from the city at `start`.
    fn walk(&mut self, view: View, start: u32, reach: usize) -> u32 {
        let mut city = self.array.city(view, start);
        for _ in 0..=self.random.below(reach) {
            let around = self.neighbours.of(city);
            city = around[self.random.below(around.len())].city;
        }
        self.array.offset(view, city)
    }

    fn with_gain(&self, view: View, ends: &[(u32, u32)]) -> Kick {
        let subpaths: Vec<_> = ends
            .iter()
            .map(|&(from, to)| Subpath { from, to })
            .collect();
        let length = |(from, to)| edge(self.distances, self.array, view, from, to);
        let gain = exchanged_edges(&subpaths)
            .map(|[cut, joined]| length(cut) - length(joined))
            .sum();
        Kick {
            view,
            subpaths,
            gain,
        }
    }
}

fn edge(distances: &Distances, array: &ArrayTour, view: View, from: u32, to: u32) -> f64 {
    distances.between(
        array.city(view, from) as usize,
        array.city(view, to) as usize,
    )
}

/// For each subpath, the offsets of one edge that the new tour drops and of one that it gains.
pub(super) fn exchanged_edges(subpaths: &[Subpath]) -> impl Iterator<Item = [(u32, u32); 2]> {
    subpaths
        .iter()
        .zip(subpaths.iter().cycle().skip(1))
        .map(|(subpath, next)| {
            let first = subpath.from.min(subpath.to);
            [(first - 1, first), (subpath.to, next.from)]
        })
}

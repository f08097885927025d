//! Evaluates a rearranged tour stop by stop, for instances that the surrogate does not suit.

use serde::{Deserialize, Serialize};

use crate::memetic::SearchData;
use crate::memetic::packing::blocked_tour::ChangedTour;
use crate::memetic::packing::priced_pack::PackedTour;
use crate::memetic::packing::repack::initial_penalties;
use crate::memetic::penalised::{ItemTotals, Penalties, Speed};
use crate::memetic::route::{Leg, Route};
use crate::thief::{Instance, Solution};

/// The trip up to leaving a stop.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Totals {
    clock: f64,
    load: f64,
    warp: f64,
    energy: f64,
}

/// Less time warp wins, and then less energy. Travel costs a little more than waiting, so that a
/// shorter way to the same wait wins too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TimedTour {
    pub(super) picked: Vec<bool>,
    /// By city.
    items: Vec<ItemTotals>,
    /// By position, with the return home.
    totals: Vec<Totals>,
    penalties: Penalties,
    /// Stops walked and not yet charged.
    pub(super) work: u64,
}

impl TimedTour {
    pub(super) fn new(data: SearchData<'_>, start: &PackedTour) -> Self {
        let (instance, (mut penalties, time_scale)) =
            (data.instance, initial_penalties(data, start));
        let (picked, tour) = (start.solution.picked.clone(), &start.solution.tour);
        penalties.time.travel += data.tuning.recombination.detour * time_scale;
        let mut timed = Self {
            items: (0..tour.len() as u32)
                .map(|city| ItemTotals::picked_in(instance, city, &picked))
                .collect(),
            totals: vec![Totals::default(); tour.len() + 1],
            work: 2 * tour.len() as u64,
            picked,
            penalties,
        };
        timed.totals[0].load = timed.items[0].weight;
        timed.refresh(instance, tour, 1);
        timed
    }

    /// Takes note that `tour` has changed from position `start` on.
    pub(super) fn refresh(&mut self, instance: &Instance, tour: &[u32], start: usize) {
        let speed = Speed::of(instance);
        for at in start..=tour.len() {
            let leg = Route::new(instance, tour).leg(at - 1);
            self.totals[at] = self.step(instance, speed, self.totals[at - 1], leg);
        }
        self.work += (tour.len() - start) as u64;
    }

    #[inline(always)]
    fn step(&self, instance: &Instance, speed: Speed, before: Totals, leg: Leg) -> Totals {
        // Service is the same on every tour, and is charged with the travel.
        let travel = leg.service + leg.distance(instance) * speed.pace(before.load);
        let visit = Leg {
            service: 0.0,
            ..leg
        }
        .visit(before.clock, travel);
        let items = if leg.to == Route::END {
            ItemTotals::default()
        } else {
            self.items[leg.to as usize]
        };
        Totals {
            clock: visit.clock,
            load: before.load + items.weight,
            warp: before.warp + visit.warp,
            energy: before.energy
                + self.penalties.time.travel * travel
                + self.penalties.time.waiting * visit.wait
                - items.profit,
        }
    }

    /// The time warp and the energy of `changed`, unless it is later than the present tour.
    fn evaluate(&mut self, instance: &Instance, changed: ChangedTour<'_>) -> Option<(f64, f64)> {
        let (speed, stops, now) = (
            Speed::of(instance),
            changed.cities.len(),
            self.totals[changed.cities.len()],
        );
        let mut position = changed.segments[0].last;
        let (mut totals, mut city) = (self.totals[position], changed.cities[position]);
        for (index, segment) in changed.segments.iter().enumerate().skip(1) {
            let is_rest = index + 1 == changed.segments.len()
                && !segment.is_reversed()
                && segment.last + 1 == stops;
            for steps in 0..segment.len() {
                let next = changed.cities[segment.at(steps)];
                (totals, city, position) = (
                    self.step(
                        instance,
                        speed,
                        totals,
                        Leg::new::<true>(instance, city, next),
                    ),
                    next,
                    position + 1,
                );
                self.work += 1;
                if totals.warp > now.warp {
                    return None;
                }
                // After a wait, with the same load, the rest of the trip is as it was.
                let old = self.totals[position];
                if is_rest && totals.clock == old.clock && totals.load == old.load {
                    let energy = totals.energy + now.energy - old.energy
                        + self.penalties.for_weight(now.load);
                    return Some((totals.warp + (now.warp - old.warp), energy));
                }
            }
        }
        let end = self.step(
            instance,
            speed,
            totals,
            Leg::new::<true>(instance, city, Route::END),
        );
        Some((end.warp, end.energy + self.penalties.for_weight(end.load)))
    }

    /// Whether `changed` is better, with its own items or with the donor's in the cities that move.
    /// It may lose up to `loss` mean legs. If so, [`Self::refresh`] has to follow.
    pub(super) fn accepts(
        &mut self,
        instance: &Instance,
        changed: ChangedTour<'_>,
        donor: &Solution,
        loss: f64,
    ) -> bool {
        let now = self.totals[changed.cities.len()];
        let energy = now.energy + self.penalties.for_weight(now.load);
        let leg_energy = self.penalties.time.travel * now.clock / changed.cities.len() as f64;
        let mut best = (
            now.warp,
            energy + loss * leg_energy - 1e-10 * energy.abs() - 1e-9,
        );
        let mut improves = |found: Option<(f64, f64)>| {
            found
                .filter(|found| *found < best)
                .inspect(|found| best = *found)
                .is_some()
        };
        let with_own = improves(self.evaluate(instance, changed));
        let mut moving = changed.touched.to_vec();
        let mut position = 0;
        for segment in changed.segments {
            if segment.is_reversed() || segment.first.abs_diff(position) > segment.len() {
                moving.extend((0..segment.len()).map(|steps| changed.cities[segment.at(steps)]));
            }
            position += segment.len();
        }
        let first_kept = changed.cities[changed.segments[0].last];
        let mut replaced = Vec::new();
        for city in moving
            .into_iter()
            .filter(|&city| city != 0 && city != first_kept)
        {
            let theirs = ItemTotals::picked_in(instance, city, &donor.picked);
            if theirs != self.items[city as usize] {
                replaced.push((
                    city,
                    std::mem::replace(&mut self.items[city as usize], theirs),
                ));
            }
        }
        let with_donors = !replaced.is_empty() && improves(self.evaluate(instance, changed));
        for (city, own) in replaced {
            if with_donors {
                for &item in instance.items_in(city) {
                    self.picked[item as usize] = donor.picked[item as usize];
                }
            } else {
                self.items[city as usize] = own;
            }
        }
        with_own || with_donors
    }
}

//! A tour whose cost is a sum over its cities, each by its *offset*: its distance from home along the
//! tour. A stretch that a move shifts or reverses is priced in vector instructions.

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use crate::memetic::recombination::Exchange;
use crate::memetic::route::END;
use crate::thief::segment::Segment;
use crate::thief::{Distances, Instance};

/// Sums run in this many lanes on every processor, so that all give the same bits.
const LANES: usize = 16;
/// A stretch of at least this many cities is sampled before it is priced in full.
const LONG: usize = 192;
/// A move is dropped if its sample exceeds the limit by this many legs.
const SAMPLE_MARGIN: f32 = 3.0;

/// What it costs, in legs, to visit a city at the offset x:
///
/// `penalty × max(0, earliest − x, x − latest, pause_radius − |x − pause|) − h × (slope + curvature × h)`,
/// with `h = max(0, x − pays_from)`. The first term is the windows', and the second is the items' worth.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct VisitCost {
    pub(super) earliest: f32,
    pub(super) latest: f32,
    /// The middle of a pause between two of the city's windows, and half of its length.
    pub(super) pause: f32,
    pub(super) pause_radius: f32,
    pub(super) penalty: f32,
    pub(super) pays_from: f32,
    pub(super) slope: f32,
    pub(super) curvature: f32,
}

#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

impl VisitCost {
    /// How far `offset` lies outside the windows.
    #[inline(always)]
    pub(super) fn deviation(self, offset: f32) -> f32 {
        let in_pause = larger(self.pause_radius - (offset - self.pause).abs(), 0.0);
        larger(
            larger(self.earliest - offset, offset - self.latest),
            in_pause,
        )
    }

    #[inline(always)]
    pub(super) fn at(self, offset: f32) -> f32 {
        let paying = larger(offset - self.pays_from, 0.0);
        self.penalty * self.deviation(offset) - paying * (self.slope + self.curvature * paying)
    }

    /// The derivatives of the two terms by the offset.
    #[inline(always)]
    fn derivatives(self, offset: f32) -> [f32; 2] {
        let side = match (offset - self.pause).abs() < self.pause_radius {
            true => (self.pause - offset).signum(),
            false => f32::from(offset > self.latest) - f32::from(offset < self.earliest),
        };
        let paying = offset - self.pays_from;
        let worth = f32::from(paying > 0.0) * (self.slope + 2.0 * self.curvature * paying);
        [self.penalty * side, -worth]
    }

    fn fields(self) -> [f32; 8] {
        [
            self.earliest,
            self.latest,
            self.penalty,
            self.pays_from,
            self.slope,
            self.curvature,
            self.pause,
            self.pause_radius,
        ]
    }
}

/// Turns the offset x of each city of a segment into `base + sign × x`.
#[derive(Clone, Copy, Debug, Default)]
struct Shift {
    base: f32,
    sign: f32,
}

impl Shift {
    #[inline(always)]
    fn of(self, offset: f32) -> f32 {
        self.base + self.sign * offset
    }
}

/// A segment in its new place, with the leg into it and its shift.
type Placed = (Segment, f32, Shift);

/// The arrays by position that a move rewrites. Each has an entry for the end of the trip.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) city: Vec<u32>,
    /// The distance to the next stop.
    pub(super) leg: Vec<f32>,
    /// A move leaves the offsets after it as they are, until [`Layout::measure`].
    pub(super) offset: Vec<f32>,
    /// The fields of each city's [`VisitCost`], a column each. Like `offset`, they are padded.
    columns: [Vec<f32>; 8],
}

impl Order {
    /// Copies the positions `start..end`, and the leg into them.
    pub(super) fn copy_from(&mut self, other: &Self, start: usize, end: usize) {
        self.leg[start - 1..end].copy_from_slice(&other.leg[start - 1..end]);
        self.offset[start..end].copy_from_slice(&other.offset[start..end]);
        self.city[start..end].copy_from_slice(&other.city[start..end]);
        for (own, theirs) in self.columns.iter_mut().zip(&other.columns) {
            own[start..end].copy_from_slice(&theirs[start..end]);
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Layout {
    pub(super) order: Order,
    /// By city.
    pub(super) position: Vec<u32>,
    /// By city.
    pub(super) costs: Vec<VisitCost>,
    /// By city: the distance that the thief could cover in the time that he spends there.
    pub(super) service: Vec<f32>,
    /// By position: the rent of a unit of distance, in legs.
    pub(super) rate: Vec<f32>,

    /// A shift below this distance is priced by the derivatives alone.
    pub(super) small_shift: f32,
    /// `full_rate` is at most this multiple of `rate`.
    pub(super) max_pressure: f32,
    /// By position: `rate`, plus what the windows after it charge for a unit of delay.
    full_rate: Vec<f32>,
    /// By position: the sum of the earlier cities' derivatives.
    gradient: Vec<f32>,
    /// The windows' part of the cost, and the cities that pay over half a leg of it.
    pub(super) penalty: f32,
    pub(super) missed: Vec<u32>,
    /// Work that is not yet charged, in cities priced by vector instructions.
    pub(super) work: u64,
    #[serde(skip)]
    scratch: (Vec<Placed>, Vec<f32>, Vec<u32>),
}

impl Layout {
    /// It has no costs yet.
    pub(super) fn new(instance: &Instance, tour: &[u32]) -> Self {
        let (cities, padded) = (instance.cities(), vec![0.0; tour.len() + 1 + LANES]);
        let mut layout = Self {
            order: Order {
                city: [tour, &[END]].concat(),
                leg: Vec::from_iter(instance.legs(tour).map(|leg| leg as f32).chain([0.0])),
                offset: padded.clone(),
                columns: std::array::from_fn(|_| padded.clone()),
            },
            position: vec![0; cities],
            costs: vec![VisitCost::default(); cities],
            service: vec![0.0; cities],
            rate: padded.clone(),
            full_rate: padded.clone(),
            gradient: padded,
            max_pressure: 1.0,
            ..Self::default()
        };
        layout.index(0, tour.len());
        layout
    }

    #[inline]
    pub(super) fn stops(&self) -> usize {
        self.order.city.len() - 1
    }

    pub(super) fn tour(&self) -> &[u32] {
        &self.order.city[..self.stops()]
    }

    /// Notes the positions of the cities in `start..end`.
    pub(super) fn index(&mut self, start: usize, end: usize) {
        for (at, &city) in (start as u32..).zip(&self.order.city[start..end]) {
            self.position[city as usize] = at;
        }
    }

    /// Sums the offsets afresh.
    pub(super) fn measure(&mut self) {
        let (order, mut offset) = (&mut self.order, 0.0_f64);
        for (slot, (leg, &city)) in order
            .offset
            .iter_mut()
            .zip(order.leg.iter().zip(&order.city))
        {
            *slot = offset as f32;
            offset += f64::from(leg + self.service[city as usize]);
        }
    }

    /// Computes what follows from the offsets and the costs.
    pub(super) fn differentiate(&mut self) {
        let (stops, mut gradient, mut pressure) = (self.stops(), 0.0, 0.0);
        self.missed.clear();
        self.penalty = 0.0;
        for at in 0..stops {
            let (city, offset) = (self.order.city[at], self.order.offset[at]);
            let cost = self.costs[city as usize];
            let ([window, items], penalty) = (
                cost.derivatives(offset),
                cost.penalty * cost.deviation(offset),
            );
            if penalty > 0.5 {
                self.missed.push(city);
            }
            (self.gradient[at], gradient) = (gradient, gradient + window + items);
            pressure += window;
            (self.full_rate[at], self.penalty) = (pressure, self.penalty + penalty);
        }
        self.gradient[stops] = gradient;
        // An early thief could wait, so a longer way is never a gain. A late city stops charging once it
        // is on time, which the derivatives do not know, so their sum is capped.
        for (full, &rate) in self.full_rate.iter_mut().zip(&self.rate) {
            *full = larger(rate + pressure - *full, 0.2 * rate).min(self.max_pressure * rate);
        }
        self.work += 6 * stops as u64;
    }

    /// Copies the costs of the cities in `start..end` to their positions.
    pub(super) fn fill_columns(&mut self, start: usize, end: usize) {
        for at in start..end {
            let fields = self.costs[self.order.city[at] as usize].fields();
            for (column, field) in self.order.columns.iter_mut().zip(fields) {
                column[at] = field;
            }
        }
    }

    /// Each of `segments`, laid from position `start` on, with the leg into it and its shift.
    #[inline(always)]
    fn shifts<'a>(
        &'a self,
        distances: &'a Distances,
        start: usize,
        segments: &'a [Segment],
    ) -> impl Iterator<Item = Placed> + 'a {
        let Order { city, offset, .. } = &self.order;
        let (mut last, mut reached) = (city[start - 1] as usize, offset[start - 1]);
        segments.iter().map(move |&segment| {
            let leg = distances.between(last, city[segment.first] as usize) as f32;
            let sign = if segment.is_reversed() { -1.0 } else { 1.0 };
            let base = reached + self.service[last] + leg - sign * offset[segment.first];
            let shift = Shift { base, sign };
            (last, reached) = (city[segment.last] as usize, shift.of(offset[segment.last]));
            (segment, leg, shift)
        })
    }

    /// The change of cost if `segments` took the positions from `start` on and made the tour longer by
    /// `added`. The delay of later cities counts to the first order. The change is infinite if it
    /// plainly exceeds `limit`.
    #[inline]
    pub(super) fn evaluate(
        &mut self,
        distances: &Distances,
        start: usize,
        segments: &[Segment],
        added: f32,
        limit: f32,
    ) -> f32 {
        let (order, length) = (
            &self.order,
            segments.iter().map(|segment| segment.len()).sum::<usize>(),
        );
        let (mut change, mut work) = (added * self.full_rate[start + length - 1], 0);
        let (mut long, mut count, mut sampled) = ([(0, 0, Shift::default()); 16], 0, 0.0);
        for (segment, _, shift) in self.shifts(distances, start, segments) {
            let (low, cities) = (segment.legs().start, segment.len());
            work += 32;

            if cities <= 3 {
                for at in low..low + cities {
                    let (cost, old) = (self.costs[order.city[at] as usize], order.offset[at]);
                    change += cost.at(shift.of(old)) - cost.at(old);
                }
            } else if cities > 32 && shift.sign > 0.0 && shift.base.abs() < self.small_shift {
                change += shift.base * (self.gradient[low + cities] - self.gradient[low]);
            } else if cities < LONG || count == long.len() {
                change += shifted_cost(order, low, cities, 1, shift);
                work += cities;
            } else {
                let stride = (cities / LONG).max(3);
                sampled += stride as f32 * shifted_cost(order, low, cities, stride, shift);
                work += cities / stride;
                (long[count], count) = ((low, cities, shift), count + 1);
            }
        }
        if count > 0 && change + sampled > limit + SAMPLE_MARGIN {
            (change, count) = (f32::INFINITY, 0);
        }
        for &(low, cities, shift) in &long[..count] {
            change += shifted_cost(order, low, cities, 1, shift);
            work += 32 + cities;
        }
        self.work += work as u64;
        change
    }

    /// The change of cost since `before`, which differs only in the positions `start..end`.
    /// Those positions are measured afresh.
    pub(super) fn change_since(&mut self, before: &Order, start: usize, end: usize) -> f32 {
        let step = |order: &Order, at: usize| order.leg[at] + self.service[order.city[at] as usize];
        let cost =
            |order: &Order, at: usize, offset| self.costs[order.city[at] as usize].at(offset);
        let (origin, [mut new, mut old, mut change]) = (before.offset[start - 1], [0.0_f64; 3]);
        for at in start..end {
            new += f64::from(step(&self.order, at - 1));
            old += f64::from(step(before, at - 1));
            self.order.offset[at] = origin + new as f32;
            change += f64::from(
                cost(&self.order, at, origin + new as f32) - cost(before, at, origin + old as f32),
            );
        }

        let added = (new - old) as f32 + step(&self.order, end - 1) - step(before, end - 1);
        self.work += 6 * (end - start) as u64;

        let mut change = change as f32 + added * self.full_rate[end - 1];
        if added.abs() > 2.0 * self.small_shift {
            let (stops, shift) = (
                self.stops(),
                Shift {
                    base: added,
                    sign: 1.0,
                },
            );
            let first_order = added * (self.gradient[stops] - self.gradient[end]);
            let rest = shifted_cost(&self.order, end, stops - end, 1, shift) - first_order;
            // The schedule will absorb a part of the delay, so half of the higher orders counts.
            change += rest.max(0.0) / 2.0;
            self.work += (stops - end) as u64;
        }
        change
    }

    /// The edges in which the tour differs from `before`, which is only in the positions `start..end`.
    pub(super) fn exchange_since(&self, before: &Order, start: usize, end: usize) -> Exchange {
        let mut exchange = Exchange::default();
        let around = |order: &Order, at: usize| {
            [at.checked_sub(1).unwrap_or(self.stops() - 1), at + 1].map(|at| order.city[at])
        };
        for (at, &city) in (start - 1..end).zip(&before.city[start - 1..]) {
            let old = around(before, at);
            let new = around(&self.order, self.position[city as usize] as usize);
            exchange
                .removed
                .extend((!new.contains(&old[1])).then_some([city, old[1]]));
            exchange
                .added
                .extend((!old.contains(&new[1])).then_some([city, new[1]]));
        }
        exchange
    }

    /// Puts `segments` in the positions from `start` on. Returns the position after them.
    pub(super) fn apply(
        &mut self,
        distances: &Distances,
        start: usize,
        segments: &[Segment],
    ) -> usize {
        let (mut moved, mut numbers, mut cities) = std::mem::take(&mut self.scratch);
        moved.clear();
        moved.extend(self.shifts(distances, start, segments));
        rearrange(&mut self.order.city, start, segments, &mut cities);
        let end = start + cities.len();
        self.index(start, end);
        if cities.len() < 32 {
            self.fill_columns(start, end);
        } else {
            for column in &mut self.order.columns {
                rearrange(column, start, segments, &mut numbers);
            }
        }
        let order = &mut self.order;
        rearrange(&mut order.offset, start, segments, &mut numbers);
        numbers.clear();
        for &(segment, leg, shift) in &moved {
            for offset in &mut order.offset[start + numbers.len()..][..segment.len()] {
                *offset = shift.of(*offset);
            }
            numbers.push(leg);
            append(
                &mut numbers,
                &order.leg[segment.legs()],
                segment.is_reversed(),
            );
        }
        numbers
            .push(distances.between(order.city[end - 1] as usize, order.city[end] as usize) as f32);
        order.leg[start - 1..end].copy_from_slice(&numbers);
        self.scratch = (moved, numbers, cities);
        self.work += 128 + 4 * (end - start) as u64;
        end
    }
}

#[inline(always)]
fn append<T: Copy>(to: &mut Vec<T>, values: &[T], is_reversed: bool) {
    if is_reversed {
        to.extend(values.iter().rev());
    } else {
        to.extend_from_slice(values);
    }
}

/// Puts `segments` of `values` in the places from `start` on, and leaves a copy in `scratch`.
#[inline]
fn rearrange<T: Copy>(values: &mut [T], start: usize, segments: &[Segment], scratch: &mut Vec<T>) {
    scratch.clear();
    for segment in segments {
        append(
            scratch,
            &values[segment.legs().start..][..segment.len()],
            segment.is_reversed(),
        );
    }
    values[start..][..scratch.len()].copy_from_slice(scratch);
}

/// The change of cost of `count` cities from position `low` on under `shift`. Only one vector of
/// cities in every `stride` counts.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn shifted_cost(order: &Order, low: usize, count: usize, stride: usize, shift: Shift) -> f32 {
    #[inline(always)]
    fn vectors_of(values: &[f32], low: usize, vectors: usize) -> &[[f32; LANES]] {
        &values[low..].as_chunks().0[..vectors]
    }
    let vectors = count.div_ceil(LANES);
    let offsets = vectors_of(&order.offset, low, vectors);
    let earliest = vectors_of(&order.columns[0], low, vectors);
    let latest = vectors_of(&order.columns[1], low, vectors);
    let penalty = vectors_of(&order.columns[2], low, vectors);
    let pays_from = vectors_of(&order.columns[3], low, vectors);
    let slope = vectors_of(&order.columns[4], low, vectors);
    let curvature = vectors_of(&order.columns[5], low, vectors);
    let pause = vectors_of(&order.columns[6], low, vectors);
    let pause_radius = vectors_of(&order.columns[7], low, vectors);
    let (mut sums, mut vector) = ([0.0_f32; LANES], stride / 2);
    while vector < vectors {
        let left = (count - vector * LANES) as u32;
        for (lane, sum) in sums.iter_mut().enumerate() {
            let cost = VisitCost {
                earliest: earliest[vector][lane],
                latest: latest[vector][lane],
                pause: pause[vector][lane],
                pause_radius: pause_radius[vector][lane],
                penalty: penalty[vector][lane],
                pays_from: pays_from[vector][lane],
                slope: slope[vector][lane],
                curvature: curvature[vector][lane],
            };
            let old = offsets[vector][lane];
            let change = cost.at(shift.of(old)) - cost.at(old);
            *sum += if (lane as u32) < left { change } else { 0.0 };
        }
        vector += stride;
    }
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
    }
    sums[0]
}

//! The surrogate: a tour's objective once packed, with divisible items and without windows.
//!
//! Let pickup i be followed by a leg of length dᵢ, and let wᵢ be the load carried away from it. R is the
//! rent, and v(w) = v₀ − ν w is the speed under the load w. The packing maximises
//!
//! ```text
//! Σᵢ profit picked at i − R Σᵢ dᵢ / v(wᵢ)        with the last load at most the capacity.
//! ```
//!
//! That problem is convex. Its solution has a *price of weight* λᵢ at each pickup, and picks exactly the
//! items there whose profit per weight exceeds λᵢ. With μ for the capacity's multiplier,
//!
//! ```text
//! λᵢ = λᵢ₊₁ + R ν dᵢ / v(wᵢ)²        where λ = μ after the last leg,
//! wᵢ₋₁ = wᵢ − (the weight at i that pays at λᵢ).
//! ```
//!
//! Dynamic programming applies these two equations backwards from home to a whole curve of pairs (w, λ),
//! which gives each pickup its price as a function of the load. Along the best packing, the curves'
//! tangents make a *policy*: λ = base(y) + slope(y) × w, where y is the distance left. One forward pass
//! by that policy packs a similar tour nearly as well, and so predicts its objective from below.

use serde::{Deserialize, Serialize};

use crate::memetic::SearchData;
use crate::memetic::penalised::{ItemTotals, Speed};
use crate::thief::segment::{larger, smaller};

/// The surrogate's curves divide the range of the load into this many steps.
const CURVE_STEPS: usize = 40;
/// The surrogate's curves divide the range of the capacity's multiplier into this many steps.
const PRICE_STEPS: usize = 200;
/// Past the end of a curve, 1% more load raises a price by this many percent of the mean profit per weight.
const OVERWEIGHT_SLOPE: f64 = 20.0;
/// The surrogate is fitted again once the objective has moved by this share of the trip's rent.
const REFIT_DRIFT: f64 = 0.004;
/// The surrogate is fitted again after this many changes of the tour.
const REFIT_CHANGES: usize = 200;

/// A place with items, and the distance to the next one. A list of these begins at home.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pickup {
    pub(crate) place: u32,
    pub(crate) leg: f64,
}

/// The same round trip the other way.
pub(super) fn reverse(pickups: &mut [Pickup]) {
    let first = pickups[0].leg;
    pickups[1..].reverse();
    for index in 1..pickups.len() {
        pickups[index - 1].leg = pickups[index].leg;
    }
    pickups[pickups.len() - 1].leg = first;
}

/// A price of weight that rises with the load.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct LinearPrice {
    pub(crate) base: f64,
    pub(crate) slope: f64,
}

impl LinearPrice {
    #[inline(always)]
    pub(crate) fn at(self, load: f64) -> f64 {
        self.base + self.slope * load
    }
}

/// A load and its price of weight. A curve of these rises in both.
type Point = [f64; 2];

/// The line through the part of `curve` that ends at its point `index`, or a steep one past its end.
fn line(curve: &[Point], index: usize, steep: f64) -> LinearPrice {
    let [load, price] = curve[index - 1];
    let slope = curve
        .get(index)
        .map_or(steep, |next| (next[1] - price) / (next[0] - load));
    let slope = if slope < 1e3 * steep {
        slope.max(1e-9 * steep)
    } else {
        1e3 * steep
    };
    LinearPrice {
        base: price - slope * load,
        slope,
    }
}

fn index_at(curve: &[Point], load: f64) -> usize {
    curve.partition_point(|point| point[0] <= load).max(1)
}

/// The policy at one point of the trip.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rule {
    distance_left: f64,
    /// By the load halfway through the pickup, so that it suits pickups of any size.
    pub(super) price: LinearPrice,
    /// That load on the tour that the policy was fitted to.
    pub(super) load: f64,
}

/// By pickup, last first: the price of weight over the load that is carried away.
struct Curves {
    points: Vec<Point>,
    ends: Vec<usize>,
    /// The greatest gap between two loads of a curve.
    spacing: f64,
}

impl Curves {
    fn new(
        data: SearchData<'_>,
        pickups: &[Pickup],
        take: &impl Fn(u32, LinearPrice) -> ItemTotals,
    ) -> Self {
        let (speed, rent) = (Speed::of(data.instance), data.rent);
        let range = data
            .instance
            .safe_capacity()
            .min(data.by_ratio.weight())
            .max(1e-100);
        let (steps, highest) = (CURVE_STEPS as u32, data.by_ratio.critical_ratio());
        let spacing = range / f64::from(steps);
        // At home weight is free up to the capacity, and there its price may be any multiplier.
        let free = (0..=steps).map(|step| [f64::from(step) * spacing, 0.0]);
        let full = (1..=PRICE_STEPS as u32).map(|step| {
            [
                range,
                highest * f64::from(step) / f64::from(PRICE_STEPS as u32),
            ]
        });
        let mut curve = Vec::from_iter(free.chain(full.filter(|_| highest > 0.0)));
        let (mut points, mut ends) = (Vec::<Point>::new(), vec![0]);
        for pickup in pickups.iter().rev() {
            let first = points.len();
            points.extend(curve.drain(..).map(|[load, price]| {
                let pace = speed.pace(load);
                [
                    load,
                    price + speed.weight_price(rent * pickup.leg * pace, pace),
                ]
            }));
            ends.push(points.len());
            for (index, &[load, base]) in points.iter().enumerate().skip(first) {
                let point = [
                    load - take(pickup.place, LinearPrice { base, slope: 0.0 }).weight,
                    base,
                ];
                // Points drift apart and to either end, so gaps are filled and the ends thinned.
                match curve[..] {
                    [_] if point[0] <= 0.0 => curve.clear(),
                    [.., last] if point[0] - last[0] > spacing => {
                        let parts = (((point[0] - last[0]) / spacing).ceil() as u32).min(steps);
                        let share = |part| f64::from(part) / f64::from(parts);
                        let between = |part| {
                            [0, 1].map(|axis| last[axis] + (point[axis] - last[axis]) * share(part))
                        };
                        curve.extend((1..parts).map(between));
                    }
                    [.., kept, _]
                        if point[0] - kept[0] < spacing && kept[1] > highest && index % 2 == 0 =>
                    {
                        curve.pop();
                    }
                    _ => {}
                }
                curve.push(point);
            }
        }
        Self {
            points,
            ends,
            spacing,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Surrogate {
    /// By falling distance left.
    policy: Vec<Rule>,
    /// The price of weight on coming home, which is the capacity's multiplier.
    pub(crate) multiplier: f64,
    /// The objectives for which the policy still holds, and for how many more changes.
    holds_within: (f64, f64),
    changes_left: u32,
    /// Pickups passed and not yet charged.
    pub(super) work: u64,
}

impl Surrogate {
    /// Makes the policy that of `pickups`, and returns their objective. `take` gives the items of a
    /// place that pay at a price that rises with their own weight.
    pub(super) fn fit(
        &mut self,
        data: SearchData<'_>,
        pickups: &[Pickup],
        take: impl Fn(u32, LinearPrice) -> ItemTotals,
    ) -> f64 {
        let (speed, rent) = (Speed::of(data.instance), data.rent);
        let Curves {
            points,
            ends,
            spacing,
        } = Curves::new(data, pickups, &take);
        self.work += (points.len() / 3 + 4 * pickups.len()) as u64;
        let highest = data.by_ratio.critical_ratio();
        let range = spacing * f64::from(CURVE_STEPS as u32);
        let steep = OVERWEIGHT_SLOPE * highest.max(data.by_ratio.mean_ratio()) / range;
        let (mut load, mut all_rent, mut multiplier) = (0.0, 0.0, 0.0);
        let mut distance_left = pickups.iter().map(|pickup| pickup.leg).sum();
        self.policy.clear();
        for (pickup, ends) in pickups.iter().zip(ends.windows(2).rev()) {
            let curve = &points[ends[0]..ends[1]];
            let mut index = index_at(curve, load);
            let (after, price) = loop {
                let price = line(curve, index, steep);
                let after = load
                    + take(
                        pickup.place,
                        LinearPrice {
                            base: price.at(load),
                            ..price
                        },
                    )
                    .weight;
                if curve.get(index).is_none_or(|next| after <= next[0]) {
                    break (after, price.at(after));
                }
                index += 1;
            };
            // Halfway the curves are smooth, and what the later legs do not explain is the multiplier.
            if self.policy.len() == pickups.len() / 2 {
                multiplier = price;
            }
            // The slope is taken over a wider range, since it has to suit other tours.
            let price_at = |load| line(curve, index_at(curve, load), steep).at(load);
            let slope = ((price_at(after + spacing) - price_at(after - spacing)) / (2.0 * spacing))
                .max(1e-9 * steep);
            let (halfway, pace) = (f64::midpoint(load, after), speed.pace(after));
            let price = LinearPrice {
                base: price - slope * halfway,
                slope,
            };
            self.policy.push(Rule {
                distance_left,
                price,
                load: halfway,
            });
            all_rent += rent * pickup.leg * pace;
            multiplier -= speed.weight_price(rent * pickup.leg * pace, pace);
            (load, distance_left) = (after, distance_left - pickup.leg);
        }
        let binds = highest > 0.0 && load > range - spacing;
        self.multiplier = if binds { multiplier.max(0.0) } else { 0.0 };
        let (value, drift) = (self.predict(data, pickups, take), REFIT_DRIFT * all_rent);
        (self.holds_within, self.changes_left) =
            ((value - drift, value + drift), REFIT_CHANGES as u32);
        value
    }

    /// Takes note that the tour has changed to one of `value`. Returns whether to fit again.
    pub(super) fn is_outdated_by(&mut self, value: f64) -> bool {
        self.changes_left = self.changes_left.saturating_sub(1);
        self.changes_left == 0 || value < self.holds_within.0 || value > self.holds_within.1
    }

    /// The policy at each pickup.
    #[inline]
    pub(super) fn rules_along(&self, pickups: &[Pickup]) -> impl Iterator<Item = Rule> {
        let (mut left, mut index) = (pickups.iter().map(|pickup| pickup.leg).sum::<f64>(), 0);
        pickups.iter().map(move |pickup| {
            while self.policy.get(index + 2).is_some()
                && self.policy[index + 1].distance_left > left
            {
                index += 1;
            }
            let (far, near) = (
                self.policy[index],
                self.policy[(index + 1).min(self.policy.len() - 1)],
            );
            let share = (far.distance_left - left) / (far.distance_left - near.distance_left);
            let between =
                |far: f64, near: f64| far + smaller(larger(share, 0.0), 1.0) * (near - far);
            let (base, slope) = (
                between(far.price.base, near.price.base),
                between(far.price.slope, near.price.slope),
            );
            let rule = Rule {
                distance_left: left,
                price: LinearPrice { base, slope },
                load: between(far.load, near.load),
            };
            left -= pickup.leg;
            rule
        })
    }

    /// The objective of `pickups`, packed by the policy.
    #[inline]
    pub(super) fn predict(
        &mut self,
        data: SearchData<'_>,
        pickups: &[Pickup],
        take: impl Fn(u32, LinearPrice) -> ItemTotals,
    ) -> f64 {
        let (speed, capacity) = (Speed::of(data.instance), data.instance.safe_capacity());
        let (mut load, mut profit, mut time) = (0.0, 0.0, 0.0);
        for (pickup, Rule { price, .. }) in pickups.iter().zip(self.rules_along(pickups)) {
            let taken = take(
                pickup.place,
                LinearPrice {
                    base: price.at(load),
                    slope: price.slope / 2.0,
                },
            );
            if load + taken.weight > capacity {
                (load, profit) = (
                    capacity,
                    profit + taken.profit * (capacity - load) / taken.weight,
                );
            } else {
                (load, profit) = (load + taken.weight, profit + taken.profit);
            }
            time += pickup.leg * speed.pace(load);
        }
        self.work += pickups.len() as u64;
        profit - data.rent * time
    }
}

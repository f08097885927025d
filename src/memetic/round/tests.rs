use super::*;
use crate::memetic::testing::with_data;
use crate::thief::testing::{random_instance, random_solution, with_additions, with_extensions};

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * (1.0 + a.abs())
}

#[test]
fn every_move_is_evaluated_as_the_reference_evaluator_does() {
    let mut random = Random::new(1);
    let (mut made, mut punctual) = ([0; 5], 0);
    for round in 0..400 {
        let mut parts = random_instance(&mut random, 1 + round % 14).parts().clone();
        if round % 3 == 0 {
            parts = with_extensions(&mut random, parts);
        }
        let instance = Instance::new(with_additions(&mut random, parts));
        with_data(&instance, |data| {
            let (start, is_symmetric) = (
                random_solution(&mut random, &instance),
                data.neighbours.is_symmetric(),
            );
            let mut tour = RoundTour::new(&instance, &start, 0.0, is_symmetric);
            let limit = |bound| Limit {
                bound,
                multiplier: 1.0,
                stiffness: 1.0,
            };
            let prices = Prices {
                rent: 1.0,
                travel: 0.0,
                warp: 1.0,
                deadline: limit(1e9),
                capacity: limit(instance.capacity()),
                is_strict: false,
            };
            for kind in (0..5).cycle().take(100) {
                let mut change = Change::default();
                let mut proposal = Proposal {
                    data,
                    limit: tour.limit(&instance),
                    tour: &mut tour,
                    prices: &prices,
                    change: &mut change,
                    cities: &mut Vec::new(),
                    bits: RandomBits(random.bits()),
                    random: &mut random,
                    allowance: 1e9,
                    packs: true,
                };
                let moves = [
                    Proposal::flip_items,
                    Proposal::insert,
                    Proposal::remove,
                    Proposal::k_opt,
                    Proposal::reorder,
                ];
                let evaluated = moves[kind](&mut proposal)
                    .and_then(|()| tour.evaluate(&instance, &change, f64::INFINITY));
                let Some(new) = evaluated.filter(|new| new.weight <= instance.safe_capacity())
                else {
                    tour.reject(&instance, &change);
                    continue;
                };
                let estimate = tour.estimate(&instance, &change);
                assert!(is_close(estimate.weight, new.weight));
                assert!(!is_symmetric || estimate.travel <= new.travel * (1.0 + 1e-9) + 1e-9);
                tour.apply(&instance, &change);
                made[kind] += 1;
                let solution = tour.solution();
                assert_eq!(instance.check(&solution), Ok(()));
                let fresh = RoundTour::new(&instance, &solution, 0.0, is_symmetric).totals;
                let fields = |it: tour::Totals| {
                    [
                        it.profit,
                        it.weight,
                        it.travel,
                        it.service,
                        it.duration,
                        it.end,
                        it.warp,
                    ]
                };
                for totals in [new, tour.totals] {
                    let pairs = fields(totals).into_iter().zip(fields(fresh));
                    assert!(
                        pairs.clone().all(|(a, b)| is_close(a, b)),
                        "{totals:?} {fresh:?}"
                    );
                }
                let trip = instance.trip(&solution);
                let is_punctual =
                    new.warp + (new.end - instance.relative_windows()[0].latest).max(0.0) <= 1e-6;
                assert!(is_close(trip.profit, new.profit));
                assert_eq!(trip.score.is_feasible(), is_punctual, "{trip:?} {new:?}");
                if is_punctual {
                    punctual += 1;
                    // Only a later departure into other windows can be shorter still.
                    let may_differ =
                        instance.has_departure_span() && instance.has_several_windows();
                    assert!(
                        is_close(trip.time, new.duration) || may_differ && trip.time < new.duration
                    );
                }
            }
        });
    }
    assert!(
        made.iter().all(|&count| count > 100) && punctual > 1000,
        "{made:?} {punctual}"
    );
}

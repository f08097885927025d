//! Where a trip is late, or would be under more load.

use crate::engine::Random;
use crate::memetic::SearchData;
use crate::memetic::route::Route;
use crate::thief::{Instance, Solution};

/// By position: the time warp there if every leg took the share `slowdown` longer. The last entry is
/// for the return home.
pub(crate) fn warps(instance: &Instance, solution: &Solution, slowdown: f64) -> Vec<f64> {
    let mut load = 0.0;
    let visits = Route::new(instance, &solution.tour).visits(|_, leg| {
        load += instance.weight_in(leg.from, &solution.picked);
        (1.0 + slowdown) * leg.distance(instance) / instance.speed(load)
    });
    std::iter::once(0.0)
        .chain(visits.map(|visit| visit.warp))
        .collect()
}

/// Random positions whose deadlines keep the thief from carrying more. Later ones are more likely,
/// since they limit more of the items.
pub(crate) fn draw(
    data: SearchData<'_>,
    solution: &Solution,
    slowdown: f64,
    count: usize,
    random: &mut Random,
) -> Vec<usize> {
    let (mut sums, mut sum, stops) = (
        warps(data.instance, solution, slowdown),
        0.0,
        solution.tour.len(),
    );
    for (position, warp) in sums.iter_mut().enumerate() {
        sum += *warp
            / ((stops - position) as f64 + data.tuning.tours.bottleneck_offset * stops as f64);
        *warp = sum;
    }
    let position = |_| {
        let drawn = sum * (1.0 + data.tuning.tours.end_odds) * random.unit();
        sums.partition_point(|&sum| sum <= drawn).min(stops - 1)
    };
    (0..count).map(position).collect()
}

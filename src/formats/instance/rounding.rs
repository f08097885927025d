//! Whether rounding swallows much of the distances, as it does with degrees or in the unit square.

use std::iter::zip;

use crate::thief::{Distances, Instance, Metric};

/// So many cities are sampled, each with the way to its nearest neighbour.
const SAMPLES: usize = 24;
/// The share of those ways that rounding may change. Whole coordinates were made for rounding.
const MAX_ERROR_IF_WHOLE: f64 = 0.25;
const MAX_ERROR_OTHERWISE: f64 = 0.1;

/// The warning, with what to do about it.
pub(crate) fn rounding_warning(instance: &Instance) -> Option<String> {
    let distances = &instance.parts().distances;
    let metric = distances.metric()?;
    let advice = match metric {
        Metric::Exact2d | Metric::GreatCircle => return None,
        Metric::Geo => "use GREAT_CIRCLE, with decimal degrees",
        Metric::Ceil2d | Metric::Euc2d => {
            "use EXACT_2D, which does not round, or GREAT_CIRCLE for latitude and longitude"
        }
        _ => "multiply the coordinates by a power of ten, or use EXACT_2D",
    };
    let (values, dimensions) = (distances.values(), metric.dimensions());
    let point = |city: usize| &values[city * dimensions..][..dimensions];
    let (mut error, mut length) = (0.0, 0.0);
    for from in (0..instance.cities()).step_by(instance.cities().div_ceil(SAMPLES)) {
        let steps = |to| zip(point(from), to).map(|(a, b): (_, &f64)| (a - b) * (a - b));
        let others = values
            .chunks_exact(dimensions)
            .map(|to| steps(to).sum())
            .enumerate();
        let apart = others.filter(|&(_, squared): &(usize, f64)| squared > 0.0);
        let (to, _) = apart.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let exact = match distances.points().filter(|_| metric == Metric::Geo) {
            Some(map) => libm::hypot(map[from][0] - map[to][0], map[from][1] - map[to][1]),
            None => unrounded(metric, point(from), point(to)),
        };
        error += (distances.between(from, to) - exact).abs();
        length += exact;
        // Rounding changes a way by 1 at most, which can no longer matter.
        if length * MAX_ERROR_OTHERWISE >= SAMPLES as f64 {
            return None;
        }
    }
    let allowed = match values.iter().all(|value| value.fract() == 0.0) {
        true => MAX_ERROR_IF_WHOLE,
        false => MAX_ERROR_OTHERWISE,
    };
    (error > allowed * length).then(|| {
        format!(
            "{} rounds distances to whole numbers, which changes those between neighbouring \
             cities by {:.0}%, so the tour may mean little; as EDGE_WEIGHT_TYPE, {advice}",
            metric.keyword(),
            100.0 * error / length
        )
    })
}

/// The distance at a scale where rounding does not matter.
fn unrounded(metric: Metric, from: &[f64], to: &[f64]) -> f64 {
    let way = from.iter().zip(to).map(|(from, to)| to - from);
    let scale = 1e9 / way.clone().map(f64::abs).fold(0.0, f64::max);
    let ends = from.iter().map(|_| 0.0).chain(way.map(|step| step * scale));
    Distances::from_coordinates(metric, ends.collect()).between(0, 1) / scale
}

//! A range of values with round ticks.

use crate::report::text::number;

/// The room left at each end, as a share of the range, so that no mark sits on the frame.
const PADDING: f64 = 0.04;

#[derive(Clone, Debug)]
pub(in crate::report) struct Axis {
    pub(super) title: String,
    pub(super) ticks: Vec<(f64, String)>,
    /// The ends, as logarithms if the axis is logarithmic.
    ends: [f64; 2],
    logarithmic: bool,
}

/// The least and the greatest finite value; zeros if there is none.
pub(in crate::report) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let ends = finite.map(|value| [value; 2]);
    ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        .unwrap_or_default()
}

impl Axis {
    pub(in crate::report) fn linear(title: &str, range: [f64; 2]) -> Self {
        Self::stepped(title, range, 0.0)
    }

    /// An axis whose ticks are whole numbers.
    pub(in crate::report) fn counting(title: &str, range: [f64; 2]) -> Self {
        Self::stepped(title, range, 1.0)
    }

    /// For minutes after midnight.
    pub(in crate::report) fn times_of_day(title: &str, range: [f64; 2]) -> Self {
        let mut axis = Self::counting(title, range);
        let least = (axis.ends[1] - axis.ends[0]) / 7.5;
        let steps = [
            1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0,
        ];
        let step = steps.into_iter().find(|&step| step >= least);
        let step = step.unwrap_or_else(|| 1440.0 * round_step(least / 1440.0));
        let steps = (axis.ends[0] / step).ceil() as u64..=(axis.ends[1] / step) as u64;
        let tick = |minutes: u64| {
            (
                minutes as f64,
                format!("{:02}:{:02}", minutes / 60, minutes % 60),
            )
        };
        axis.ticks = steps
            .map(|index| tick((index as f64 * step) as u64))
            .collect();
        axis
    }

    /// For positive values. Over less than a factor of 20 it is linear, which reads better there.
    pub(in crate::report) fn logarithmic(title: &str, [low, high]: [f64; 2]) -> Self {
        if low <= 0.0 || high < 20.0 * low {
            return Self::linear(title, [low, high]);
        }
        let ends = padded([low.log10(), high.log10()]);
        let stride = ((ends[1] - ends[0]) / 7.0).ceil() as usize;
        let multiples: &[f64] = if high < 100.0 * low {
            &[1.0, 3.0]
        } else {
            &[1.0]
        };
        let powers = (ends[0].floor() as i32..=ends[1] as i32).step_by(stride);
        let ticks = powers
            .flat_map(|power| multiples.iter().map(move |times| times * 10f64.powi(power)))
            .filter(|tick| (ends[0]..=ends[1]).contains(&tick.log10()));
        let [least, largest] = extent(ticks.clone());
        // One form serves all ticks: 1k and 1M, or 0.01 and 1,000, or else powers of ten.
        let text = |tick: f64| {
            if least >= 1e3 && largest < 1e12 {
                tick_text(tick, tick, tick)
            } else if least >= 1e-4 && largest <= 1e6 {
                number(tick, -(tick.log10() + 1e-9).floor() as usize)
            } else {
                format!("{tick:.0e}")
            }
        };
        Self {
            title: format!("{title} (log scale)"),
            ticks: ticks.map(|tick| (tick, text(tick))).collect(),
            ends,
            logarithmic: true,
        }
    }

    fn stepped(title: &str, [low, high]: [f64; 2], least_step: f64) -> Self {
        // Values that differ by rounding alone are one value.
        let flat = high - low <= 1e-7 + 1e-9 * high.abs();
        let spread = if flat {
            (high.abs() * 1e-3).max(1.0)
        } else {
            0.0
        };
        let ends = padded([low - spread, high + spread]);
        let step = round_step((ends[1] - ends[0]) / 7.5).max(least_step);
        let largest = ends[0].abs().max(ends[1].abs());
        let steps = (ends[0] / step).ceil() as i64..=(ends[1] / step).floor() as i64;
        let ticks = steps.take(10).map(|index| index as f64 * step);
        Self {
            title: title.to_owned(),
            ticks: ticks
                .map(|tick| (tick, tick_text(tick, step, largest)))
                .collect(),
            ends,
            logarithmic: false,
        }
    }

    /// Where `value` lies, from 0 to 1. What is off the axis, even infinitely, stays near it.
    pub(super) fn share(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            value.max(0.0).log10()
        } else {
            value
        };
        let share = (value - self.ends[0]) / (self.ends[1] - self.ends[0]);
        if share.is_nan() {
            -0.1
        } else {
            share.clamp(-0.1, 1.1)
        }
    }
}

fn padded([low, high]: [f64; 2]) -> [f64; 2] {
    let padding = (high - low) * PADDING;
    [low - padding, high + padding]
}

/// The least of 1, 2 and 5 times a power of ten that is no less than `step`.
fn round_step(step: f64) -> f64 {
    let power = 10f64.powf(step.log10().floor());
    let round = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|times| times * power >= step);
    round.unwrap_or(10.0) * power
}

/// A tick with just the digits that tell it from the next one.
fn tick_text(tick: f64, step: f64, largest: f64) -> String {
    let power = |value: f64| (value.log10() + 1e-9).floor();
    if tick == 0.0 {
        return "0".into();
    }
    if !(1e-4..1e12).contains(&largest) {
        let decimals = (power(tick.abs()) - power(step)) as usize;
        return format!("{tick:.decimals$e}");
    }
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let suits = |&(unit, _): &(f64, _)| {
        largest >= unit && step >= unit / 10.0 && (largest >= 1e4 || step == largest)
    };
    let (unit, suffix) = units.into_iter().find(suits).unwrap_or((1.0, ""));
    number(tick / unit, -power(step / unit) as usize) + suffix
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Random;

    fn texts(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|(_, text)| text.as_str()).collect()
    }

    #[test]
    fn ticks_are_round_and_short() {
        // 0.8 and its padding make 0.864; a 7.5th of that is 0.12, which rounds up to 0.2.
        let small = Axis::linear("", [-0.2, 0.6]);
        assert_eq!(texts(&small), ["−0.2", "0", "0.2", "0.4", "0.6"]);
        let wide = Axis::logarithmic("", [1e3, 1e6]);
        assert_eq!(texts(&wide), ["1k", "10k", "100k", "1M"]);
        let middle = Axis::logarithmic("", [10.0, 1e4]);
        assert_eq!(texts(&middle), ["10", "100", "1,000", "10,000"]);
        let tiny = Axis::logarithmic("", [1e-5, 1e-2]);
        assert_eq!(texts(&tiny), ["1e-5", "1e-4", "1e-3", "1e-2"]);
        assert_eq!(texts(&Axis::counting("", [1.0, 2.0])), ["1", "2"]);
    }

    #[test]
    fn any_range_gets_distinct_ticks_that_lie_on_the_axis() {
        let mut random = Random::new(1);
        for _ in 0..5000 {
            let mut size = || 10f64.powf(random.unit() * 36.0 - 18.0);
            let (low, width) = (size(), size());
            for axis in [
                Axis::linear("", [-low, width - low]),
                Axis::linear("", [low, low]),
                Axis::logarithmic("", [low, low + width]),
            ] {
                assert!(axis.ticks.len() >= 2, "{axis:?}");
                assert!(
                    texts(&axis).windows(2).all(|two| two[0] != two[1]),
                    "{axis:?}"
                );
                let on_axis = |(tick, _): &(f64, _)| (-1e-3..1.001).contains(&axis.share(*tick));
                assert!(axis.ticks.iter().all(on_axis), "{axis:?}");
            }
        }
    }
}

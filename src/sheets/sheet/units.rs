//! Units of length and time, and where a heading names one.

use Measure::{Distance, Duration};

use crate::formats::text::is_among;

/// What a unit or a column measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Distance,
    Duration,
}

impl Measure {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Distance => "distance",
            Self::Duration => "travel time",
        }
    }
}

/// A unit of length or time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    /// The symbol, then the other spellings, between spaces.
    spellings: &'static str,
    pub(crate) measure: Measure,
    /// In tenths of a millimetre or in milliseconds, so that it is a whole number.
    size: f64,
}

/// What may follow a column's name without brackets, besides a unit of length or time.
const OTHER_UNITS: &str = "kg g t lb lbs tons tonnes deg degrees eur usd gbp chf € $ £ ° h:mm hh:mm \
                           mm:ss h:mm:ss hh:mm:ss";

impl Unit {
    const fn new(measure: Measure, size: f64, spellings: &'static str) -> Self {
        Self {
            spellings,
            measure,
            size,
        }
    }

    pub(crate) const KILOMETRE: Self = Self::new(
        Distance,
        1e7,
        "km kms kilometre kilometres kilometer kilometers",
    );
    pub(crate) const SECOND: Self =
        Self::new(Duration, 1e3, "s sec secs second seconds sek sekunden");
    pub(crate) const MINUTE: Self = Self::new(Duration, 6e4, "min mins minute minutes minuten m");
    pub(crate) const HOUR: Self =
        Self::new(Duration, 3.6e6, "h hr hrs hour hours std stunde stunden");
    const ALL: [Self; 11] = [
        Self::KILOMETRE,
        Self::new(Distance, 1e4, "m metre metres meter meters"),
        Self::new(Distance, 16_093_440.0, "mi mile miles"),
        Self::new(Distance, 3048.0, "ft foot feet"),
        Self::new(Distance, 9144.0, "yd yard yards"),
        Self::new(Distance, 1.852e7, "nmi nm"),
        Self::new(Duration, 1.0, "ms milliseconds"),
        Self::SECOND,
        Self::MINUTE,
        Self::HOUR,
        Self::new(Duration, 8.64e7, "d day days"),
    ];

    /// `m` is the metre or the minute, whichever has the `expected` measure.
    pub(crate) fn named(word: &str, expected: Measure) -> Option<Self> {
        let word = word.trim().trim_end_matches('.');
        let word = word.strip_prefix("in ").unwrap_or(word);
        let is_named = |unit: &Self| is_among(word, unit.spellings);
        (Self::ALL.into_iter().filter(is_named)).min_by_key(|unit| unit.measure != expected)
    }

    /// As [`Self::named`], but only a unit of this `measure`.
    pub(crate) fn of(measure: Measure, word: &str) -> Option<Self> {
        Self::named(word, measure).filter(|unit| unit.measure == measure)
    }

    pub(crate) fn symbol(self) -> &'static str {
        self.spellings.split(' ').next().unwrap_or_default()
    }

    /// A `value` in this unit, expressed in the `other`.
    pub(crate) fn convert(self, value: f64, other: Self) -> f64 {
        match self == other {
            true => value,
            false => value * self.size / other.size,
        }
    }
}

/// The name and the unit in a heading such as `weight (kg)`, `service_min`, `distance in miles` or
/// `distanceMeters`. Anything counts as a unit in brackets, and only a known one without them.
pub(crate) fn split_unit(heading: &str) -> Option<(&str, &str)> {
    if let Some((name, unit)) = heading.split_once(['(', '[', '（']) {
        return Some((name, unit.trim_end_matches([')', ']', '）']).trim()));
    }
    let is_unit = |(_, unit): &(&str, &str)| {
        is_among(unit, OTHER_UNITS) || Unit::named(unit, Measure::Distance).is_some()
    };
    let in_camel_case = || {
        let last_word = heading.rfind(char::is_uppercase)?;
        Some(heading.split_at(last_word)).filter(|(name, _)| name.ends_with(char::is_lowercase))
    };
    let appended = heading.rsplit_once([' ', '_', '-', '/', '\n']);
    let (name, unit) = appended.or_else(in_camel_case).filter(is_unit)?;
    let shorter = [" in", "_in"]
        .iter()
        .find_map(|word| name.strip_suffix(word));
    Some((shorter.unwrap_or(name), unit))
}

//! What a heading, a title or a worksheet's name says of a table of travel.

use crate::formats::decimal_marks::is_number;
use crate::formats::text::is_among;
use crate::sheets::sheet::units::{Measure, Unit, split_unit};

#[derive(Clone, Default)]
pub(crate) struct Caption {
    pub(super) measure: Option<Measure>,
    pub(super) unit: Option<Unit>,
    /// The unit as written, which may be unknown, or a form such as `h:mm`.
    pub(super) written_unit: String,
}

impl Caption {
    /// The caption in `text`, where `m` is a unit of the `expected` measure unless a word such as
    /// "distance" says otherwise. A word for distances outweighs one for times, since a title may
    /// mention a time in passing.
    pub(super) fn of(text: &str, expected: Measure) -> Self {
        let text = &*without_quantities(text);
        let (name, written_unit) = split_unit(text).unwrap_or((text, ""));
        let words = name.split(|c: char| !c.is_alphabetic());
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        let has = |list| words.iter().any(|word| is_among(word, list));
        let names_times = has("duration durations traveltime traveltimes drivetime")
            || (has("time times")
                && (words.len() == 1 || has("travel driving drive walking matrix total")));
        let named = match has("distance distances length dist") {
            true => Some(Measure::Distance),
            false => names_times.then_some(Measure::Duration),
        };
        let unit = |word: &str| Unit::named(word, named.unwrap_or(expected));
        // Within a sentence, words such as "second" and "day" are no units.
        let plain_units =
            "km mi kilometres kilometers metres meters miles minutes mins seconds secs";
        let is_plain_unit = |word: &str| {
            let stands_alone = text.eq_ignore_ascii_case(word) && !is_among(word, "d day days");
            stands_alone || is_among(word, plain_units)
        };
        let mut in_words = words
            .iter()
            .filter(|word| is_plain_unit(word))
            .filter_map(|word| unit(word));
        let is_set_apart = text.contains(['(', '[']) || text.contains(" in ");
        let is_meant_as_unit = named.is_some() || is_set_apart || is_plain_unit(written_unit);
        let unit = unit(written_unit)
            .filter(|it| is_meant_as_unit && it.symbol() != "d")
            .or_else(|| in_words.find(|it| named.is_none_or(|measure| measure == it.measure)));
        let is_clock = |text: &str| is_among(text, "h:mm hh:mm mm:ss m:ss h:mm:ss hh:mm:ss");
        let clock = [written_unit, text].into_iter().find(|text| is_clock(text));
        let measure = unit.map(|unit| unit.measure);
        Self {
            measure: measure.or(clock.map(|_| Measure::Duration)).or(named),
            unit,
            written_unit: clock.unwrap_or(written_unit).into(),
        }
    }

    /// What the name of a worksheet or a file says that it measures.
    pub(crate) fn measure_of(name: &str) -> Option<Measure> {
        Self::of(name, Measure::Distance).measure
    }

    /// This caption, with what it leaves open taken from a less direct one.
    pub(super) fn or(self, other: Self) -> Self {
        let lacks_unit = self.unit.is_none() && !self.written_unit.contains(':');
        let agrees = lacks_unit && self.measure == other.measure;
        match self.measure.is_none() || (agrees && other.unit.is_some()) {
            true => other,
            false => self,
        }
    }
}

/// A title without the word after each number, since "a break of 30 minutes" says nothing of a table.
fn without_quantities(text: &str) -> String {
    let words = Vec::from_iter(text.split_whitespace());
    let follows_number = |at: usize| {
        at > 0 && is_number(words[at - 1]) && words[at].starts_with(char::is_alphabetic)
    };
    let kept = (0..words.len()).filter(|&at| !follows_number(at));
    Vec::from_iter(kept.map(|at| words[at])).join(" ")
}

//! What a table of travel measures, in which unit, and the value of each of its cells.

use crate::Error;
use crate::formats::decimal_marks::{Convention, is_number};
use crate::formats::numbers::Quantity;
use crate::formats::text::quote;
use crate::sheets::import::durations::Clock;
use crate::sheets::import::settings::unit_setting;
use crate::sheets::sheet::records::Record;
use crate::sheets::sheet::units::{Measure, Unit, is_among, split_unit};

/// What a heading, a title or a worksheet's name says of a table.
#[derive(Clone, Default)]
pub(in crate::sheets::import) struct Caption {
    pub(in crate::sheets::import) measure: Option<Measure>,
    pub(super) unit: Option<Unit>,
    /// The unit as written, which may be unknown, or a form such as `h:mm`.
    pub(super) written_unit: String,
}

impl Caption {
    /// The caption in `text`, where `m` is a unit of the `expected` measure unless a word such as
    /// "distance" says otherwise. A word for distances outweighs one for times, since a title may
    /// mention a time in passing.
    pub(in crate::sheets::import) fn of(text: &str, expected: Measure) -> Self {
        let text = &*without_quantities(text);
        let (name, written_unit) = split_unit(text).unwrap_or((text, ""));
        let words = Vec::from_iter(
            name.split(|c: char| !c.is_alphabetic())
                .filter(|it| !it.is_empty()),
        );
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
        let is_plain_unit = |word: &&&str| {
            is_among(
                word,
                "km mi kilometres kilometers metres meters miles minutes mins seconds secs",
            ) || (text.eq_ignore_ascii_case(word) && !is_among(word, "d day days"))
        };
        let in_words = words
            .iter()
            .filter(is_plain_unit)
            .filter_map(|word| unit(word));
        let mut in_words =
            in_words.filter(|unit| named.is_none_or(|measure| measure == unit.measure));
        let is_meant_as_unit = named.is_some()
            || text.contains(['(', '['])
            || text.contains(" in ")
            || is_plain_unit(&&written_unit);
        let unit = unit(written_unit)
            .filter(|it| is_meant_as_unit && it.symbol() != "d")
            .or_else(|| in_words.next());
        let is_clock = |text: &str| is_among(text, "h:mm hh:mm mm:ss m:ss h:mm:ss hh:mm:ss");
        let clock = [written_unit, text].into_iter().find(|text| is_clock(text));
        Self {
            measure: (unit
                .map(|unit| unit.measure)
                .or(clock.map(|_| Measure::Duration)))
            .or(named),
            unit,
            written_unit: clock.unwrap_or(written_unit).into(),
        }
    }

    /// This caption, with what it leaves open taken from a less direct one.
    pub(super) fn or(self, other: Self) -> Self {
        let agrees = self.measure == other.measure
            && self.unit.is_none()
            && !self.written_unit.contains(':');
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

/// What the settings and the stops ask of a table.
#[derive(Clone, Copy)]
pub(in crate::sheets::import) struct Request {
    /// The measure of a table whose caption names none.
    pub(in crate::sheets::import) measure: Measure,
    /// Whether a table of distances is a mistake.
    pub(in crate::sheets::import) needs_durations: bool,
    /// The units of distances and of durations that the settings give.
    pub(in crate::sheets::import) given: [Option<Unit>; 2],
    /// The units to which distances and durations are converted; `None` leaves them as they are.
    pub(in crate::sheets::import) wanted: [Option<Unit>; 2],
}

/// How to read the cells of one table.
#[derive(Clone, Copy)]
pub(in crate::sheets::import) struct Scale {
    pub(in crate::sheets::import) measure: Measure,
    /// The unit of a bare number, if the caption or a setting states it.
    pub(in crate::sheets::import) stated: Option<Unit>,
    /// The unit of the values that are read.
    pub(in crate::sheets::import) result: Unit,
    bare: Unit,
    clock: Clock,
    /// Whether the caption promises cells like `1:30`.
    needs_clock: bool,
    /// Whether cells carry their own units, as `850 m` and `0:15` do.
    pub(super) has_own_units: bool,
    /// Whether a cell is like `900`, beside which `1.375` may be a thousand and more.
    has_hundreds: bool,
}

impl Scale {
    /// `cells` gives the cells that are text.
    pub(super) fn new<I: Iterator<Item = impl AsRef<str>>>(
        caption: &Caption,
        request: Request,
        cells: impl Fn() -> I,
    ) -> Result<Self, Error> {
        let measure = caption.measure.unwrap_or(request.measure);
        let (index, default) = match measure {
            Measure::Distance => (0, Unit::KILOMETRE),
            Measure::Duration => (1, Unit::MINUTE),
        };
        if let (Some(written), Some(given)) = (caption.unit, request.given[index])
            && written != given
        {
            let [written, given] = [written, given].map(|unit| quote(unit.symbol()));
            return Err(Error::new(format!("the heading says {written}, but "))
                .setting(unit_setting(measure))
                .text(format!(" says {given}")));
        }
        let stated = caption.unit.or(request.given[index]);
        let bare = stated.unwrap_or(default);
        Ok(Self {
            measure,
            stated,
            result: request.wanted[index].unwrap_or(bare),
            bare,
            clock: match measure {
                Measure::Distance => Clock::Unknown,
                Measure::Duration => Clock::of(&caption.written_unit, cells()),
            },
            needs_clock: measure == Measure::Duration
                && stated.is_none()
                && caption.written_unit.contains(':'),
            has_own_units: cells().any(|cell| has_unit(cell.as_ref())),
            has_hundreds: cells()
                .any(|cell| cell.as_ref().len() == 3 && cell.as_ref().parse::<u16>().is_ok()),
        })
    }

    /// The value of a filled cell, or what is wrong with it. It is infinite where there is no way.
    pub(super) fn value(
        &self,
        row: &Record,
        place: usize,
        convention: &Convention,
    ) -> Result<f64, String> {
        let cell = row.cell(place);
        let number = match row.text_at(place) {
            Some(text) if self.has_hundreds => convention.certain_number(text),
            _ => row.number_at(place, convention),
        };
        let (value, unit) = match number {
            Ok(value) if self.needs_clock && value.is_normal() => {
                return Err("is a bare number, unlike what the heading says".into());
            }
            Ok(value) => (value, self.bare),
            Err(fault) if is_number(cell) => return Err(fault),
            Err(_) if is_no_way(cell) => return Ok(f64::INFINITY),
            Err(_) if self.measure == Measure::Duration => {
                (self.clock.minutes(cell, convention)?, Unit::MINUTE)
            }
            Err(fault) => {
                let digits = cell.trim_end_matches(char::is_alphabetic);
                match Unit::of(Measure::Distance, &cell[digits.len()..]) {
                    Some(unit) => (convention.number(digits)?, unit),
                    None if is_value(cell) => {
                        return Err(
                            "is a duration, but the table is given as one of distances".into()
                        );
                    }
                    None => return Err(fault),
                }
            }
        };
        // A huge number that stands for no way must stay one in any unit.
        Quantity::Distance.check(unit.convert(Quantity::Distance.check(value)?, self.result))
    }
}

/// What routers and data frames write where there is no road.
fn is_no_way(cell: &str) -> bool {
    is_among(cell, "null nan none na n/a <na> - – — ∞")
}

/// Whether a cell could be a distance or a duration, as opposed to a label.
pub(in crate::sheets::import) fn is_value(cell: &str) -> bool {
    is_number(cell) || is_no_way(cell) || has_unit(cell)
}

fn has_unit(cell: &str) -> bool {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let is_duration = || {
        Clock::HoursAndMinutes
            .minutes(cell, &Convention::default())
            .is_ok()
    };
    let is_distance =
        || Unit::of(Measure::Distance, &cell[digits.len()..]).is_some() && is_number(digits);
    cell.contains(|c: char| c.is_alphabetic() || c == ':') && (is_duration() || is_distance())
}

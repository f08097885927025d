//! What is legal in an instance file, but probably not meant.

use super::keywords::{Header, Section};
use super::raw::{NumberedRow, RawInstance};
use super::rounding::rounding_warning;
use crate::Error;
use crate::engine::Score;
use crate::formats::text::is_padding;
use crate::thief::{Instance, Window};

impl RawInstance<'_> {
    /// No count gives away a cut among the windows, which cities need not have, or within the very
    /// last number. But such a file stops in the middle of a line.
    pub(super) fn warn_if_cut(&mut self, last_section: Section, text: &str) {
        let cities = self.announced(Header::Cities).ok().flatten().unwrap_or(0);
        let (rows, stops_short) = (self.windows.len(), !text.ends_with(char::is_whitespace));
        let mut ends = text
            .lines()
            .rev()
            .map(|row| row.rsplit(is_padding).next().map(str::len));
        let sign = if last_section == Section::Windows
            && rows + 1 < cities
            && (rows == 0 || stops_short)
        {
            format!("only {rows} of {cities} cities have a window")
        } else if stops_short && ends.next() < ends.next() {
            "the last line has no line end, and its last number is short".into()
        } else {
            return;
        };
        let cause = format!("{sign}; is the file cut short?");
        self.warnings
            .push(Error::new(cause).at_line(self.last_line));
    }

    /// The window rows must be in order by now.
    pub(super) fn warn_about(&mut self, instance: &Instance) {
        if !self.headers.contains_key(&Header::Rent) && !self.is_orienteering() {
            self.warnings.push(Error::new(
                "with no items and no RENTING RATIO this is solved as a TSP or TSPTW: the \
                 objective is minus the time until the tour gets home, waiting included",
            ));
        }
        if instance.capacity() > 0.0
            && instance.initial_load() == 0.0
            && !self.sections.contains_key(&Section::Items)
        {
            let cause = "there are no items, so the capacity limits nothing";
            self.warnings.push(Error::new(cause));
        }
        let (home, away) = self
            .windows
            .split_at(self.windows.partition_point(|row| row.number == 1));
        // A row holds its city's first window, but only the last one can be missed.
        let away = Vec::from_iter(away.iter().map(|row| NumberedRow {
            value: instance.windows()[row.number - 1],
            ..*row
        }));
        let (optional, away): (Vec<_>, Vec<_>) =
            (away.into_iter()).partition(|row| instance.is_optional(row.number as u32 - 1));
        let is_inverted = |row: &&NumberedRow<Window>| row.value.latest < row.value.earliest;
        let opens_late = (home.iter()).filter(|row| row.value.earliest > instance.departure());
        let departure = instance.departure();
        let traveller = if instance.is_round() {
            "vehicle"
        } else {
            "thief"
        };
        let too_early = format!("closes before the {traveller} can get there");
        let warnings = [
            summarise(
                instance,
                opens_late,
                &format!(
                    "opens after {departure}, but the thief leaves then; DEPARTURE TIME sets that"
                ),
            ),
            summarise(
                instance,
                away.iter().filter(is_inverted),
                "closes before it opens, so every tour is late there",
            ),
            summarise(
                instance,
                out_of_reach(instance, &away).into_iter(),
                &format!("{too_early}, so no tour can meet its deadline"),
            ),
            summarise(
                instance,
                optional.iter().filter(is_inverted),
                "closes before it opens, so no punctual tour visits that optional city",
            ),
            summarise(
                instance,
                out_of_reach(instance, &optional).into_iter(),
                &format!("{too_early}, so no punctual tour visits that optional city"),
            ),
            rounding_warning(instance).map(Error::new),
        ];
        self.warnings.extend(warnings.into_iter().flatten());
    }
}

/// One warning for all the rows with one fault.
fn summarise<'a>(
    instance: &Instance,
    mut rows: impl Iterator<Item = &'a NumberedRow<Window>>,
    fault: &str,
) -> Option<Error> {
    let first = rows.next()?;
    let others = match rows.count() {
        0 => String::new(),
        count => format!(" (and {count} more like it)"),
    };
    let city = instance.mention(first.number as u32 - 1);
    let cause = format!("the window of {city} {fault}{others}");
    Some(Error::new(cause).at_line(first.line))
}

/// The windows that are missed even with an empty knapsack on the shortest way from home.
fn out_of_reach<'a>(
    instance: &Instance,
    rows: &'a [NumberedRow<Window>],
) -> Vec<&'a NumberedRow<Window>> {
    let misses = |row: &NumberedRow<Window>, start: f64| {
        row.value.earliest <= row.value.latest && start - row.value.latest > Score::FEASIBLE_UP_TO
    };
    let direct = |row: &&NumberedRow<Window>| {
        misses(
            row,
            instance.direct_start(0, instance.departure(), row.number as u32 - 1),
        )
    };
    let mut missed: Vec<_> = rows.iter().filter(direct).collect();
    if !missed.is_empty()
        && let Some(starts) = instance.earliest_starts(0, instance.departure())
    {
        missed.retain(|row| misses(row, starts[row.number - 1]));
    }
    missed
}

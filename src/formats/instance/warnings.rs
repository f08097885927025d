//! What is legal in an instance file, but probably not meant.

use super::keywords::{Header, Section};
use super::raw::{RawInstance, Row};
use super::rounding::rounding_warning;
use crate::Error;
use crate::engine::Score;
use crate::formats::text::{and_more, is_padding};
use crate::thief::Instance;

impl RawInstance<'_> {
    /// No count gives away a cut among the windows, which cities need not have, or within the very
    /// last number. But such a file stops in the middle of a line.
    pub(super) fn warn_if_cut(&mut self, text: &str) {
        let Some((last_section, _)) = self.current else {
            return;
        };
        let cities = self.announced(Header::Cities).ok().flatten().unwrap_or(0);
        let rows = self.rows(Section::Windows).len();
        let lacks_windows = last_section == Section::Windows && rows + 1 < cities;
        let stops_short = !text.ends_with(char::is_whitespace);
        let last_word = |row: &str| row.rsplit(is_padding).next().map(str::len);
        let mut ends = text.lines().rev().map(last_word);
        let sign = if lacks_windows && (rows == 0 || stops_short) {
            format!("only {rows} of {cities} cities have a window")
        } else if stops_short && ends.next() < ends.next() {
            "the last line has no line end, and its last number is short".into()
        } else {
            return;
        };
        let cause = format!("{sign}; is the file cut short?");
        self.warnings.push(Error::at(self.last_line, cause));
    }

    /// `windows` has the row of each city's first window.
    pub(super) fn warn_about(&mut self, instance: &Instance, windows: &[Option<Row>]) {
        if !self.has(Header::Rent) && !self.is_orienteering() {
            self.warnings.push(Error::new(
                "with no items and no RENTING RATIO this is solved as a TSP or TSPTW: the \
                 objective is minus the time until the tour gets home, waiting included",
            ));
        }
        let has_load = instance.initial_load() > 0.0 || self.sections.contains_key(&Section::Items);
        if instance.capacity() > 0.0 && !has_load {
            let cause = "there are no items, so the capacity limits nothing";
            self.warnings.push(Error::new(cause));
        }
        let departure = instance.departure();
        if let Some(home) = windows[0].filter(|row| row.window().earliest > departure) {
            let cause = format!(
                "the window of {} opens after {departure}, but the thief leaves then; DEPARTURE TIME sets that",
                instance.mention(0)
            );
            self.warnings.push(Error::at(home.line, cause));
        }
        let traveller = if instance.is_round() {
            "vehicle"
        } else {
            "thief"
        };
        let too_early = format!("closes before the {traveller} can get there");
        let [inverted, out_of_reach] = missed_windows(instance);
        for is_optional in [false, true] {
            for (cities, fault, result) in [
                (
                    &inverted,
                    "closes before it opens",
                    "every tour is late there",
                ),
                (&out_of_reach, &too_early, "no tour can meet its deadline"),
            ] {
                // One warning stands for all the cities with one fault.
                let mut cities = cities
                    .iter()
                    .filter(|&&it| instance.is_optional(it) == is_optional);
                let Some(&first) = cities.next() else {
                    continue;
                };
                let result = match is_optional {
                    true => "no punctual tour visits that optional city",
                    false => result,
                };
                let (city, more) = (instance.mention(first), and_more(cities.count()));
                let cause = format!("the window of {city} {fault}, so {result}{more}");
                let line = windows[first as usize].map_or(self.last_line, |row| row.line);
                self.warnings.push(Error::at(line, cause));
            }
        }
        self.warnings
            .extend(rounding_warning(instance).map(Error::new));
    }
}

/// The cities whose window closes before it opens, and those whose last window is missed even with an
/// empty knapsack on the shortest way from home.
fn missed_windows(instance: &Instance) -> [Vec<u32>; 2] {
    let (window, departure) = (
        |city| instance.windows()[city as usize],
        instance.departure(),
    );
    let (inverted, mut missed): (_, Vec<_>) =
        (1..instance.cities() as u32).partition(|&it| window(it).latest < window(it).earliest);
    let misses = |city, start: f64| start - window(city).latest > Score::FEASIBLE_UP_TO;
    missed.retain(|&city| misses(city, instance.direct_start(0, departure, city)));
    if !missed.is_empty()
        && let Some(starts) = instance.earliest_starts(0, departure)
    {
        missed.retain(|&city| misses(city, starts[city as usize]));
    }
    [inverted, missed]
}

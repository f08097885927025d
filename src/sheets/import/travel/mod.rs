//! Tables of distances or travel times: a square, or a row for each pair of stops.

pub(super) mod cells;
mod layout;
mod pairs;
mod square;

use std::path::PathBuf;

use cells::{Caption, Request, Scale};

use super::names::{Labelling, Names};
use super::notes::Notes;
use super::places::median;
use super::stops::Stops;
use crate::Error;
use crate::formats::limits;
use crate::formats::text::quote;
use crate::sheets::sheet::Grid;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::thief::Distances;

pub(super) use pairs::is_list_of_pairs;

const NO_WAY: &str = "; write inf where there is no way";

/// The distances or the durations between all stops.
pub(super) struct Table {
    pub(super) origin: PathBuf,
    pub(super) scale: Scale,
    /// Row by row, in the order of the stops. A missing arc is infinite.
    pub(super) entries: Vec<f64>,
    /// Whether the table or a setting says what it measures.
    pub(super) is_captioned: bool,
}

/// The tables in a grid. A list of pairs may have both distances and durations.
pub(super) fn read(
    grid: &Grid,
    stops: &Names,
    request: Request,
    notes: &mut Notes,
) -> Result<Vec<Table>, Error> {
    if stops.all.len() > limits::MATRIX_CITIES {
        let limit = limits::MATRIX_CITIES;
        return Err(grid.error(format!("too many stops for a matrix: the limit is {limit}")));
    }
    let tables = match is_list_of_pairs(grid) || (pairs::names_ends(grid) && !is_table(grid, stops))
    {
        true => pairs::read(grid, stops, request, notes)?,
        false => vec![square::read(grid, stops, request, notes).map_err(|error| {
            let error = error.in_file(&grid.origin);
            match square::headings_of_pairs(grid, stops) {
                Some([from, to]) => error
                    .text(". If each row is a pair of stops, say so with ")
                    .setting_to("columns", format!("{from}=from"))
                    .text(" ")
                    .setting_to("columns", format!("{to}=to")),
                None => error,
            }
        })?],
    };
    if request.needs_durations
        && tables
            .iter()
            .all(|it| it.scale.measure == Measure::Distance)
    {
        return Err(grid
            .error("the heading says that these are distances; give them with ")
            .setting("matrix"));
    }
    Ok(tables)
}

/// Whether a worksheet holds a table of travel between these stops. One without a header counts if
/// the worksheet's name says what it measures.
pub(super) fn is_table(grid: &Grid, stops: &Names) -> bool {
    is_list_of_pairs(grid) || square::fits(grid, stops)
}

/// The labellings that a table may use, the likeliest first.
fn labellings<'a>(
    stops: &'a Names,
    positions: &'a [Labelling; 2],
) -> impl Iterator<Item = &'a Labelling> + Clone {
    stops.labellings.iter().chain(positions)
}

fn positions(stops: &Names) -> [Labelling; 2] {
    [0, 1].map(|first| Labelling::positions(first, stops.all.len()))
}

/// Refuses to take a table's labels as positions if the stops have such numbers in another order.
fn check_positions(labelling: &Labelling, stops: &Names) -> Result<(), Error> {
    let is_elsewhere = |&number: &usize| {
        let stop = stops.find(&number.to_string());
        stop.is_some_and(|stop| stop != number && stop + 1 != number)
    };
    let mut numbers = labelling
        .counts_from
        .into_iter()
        .flat_map(|first| first..first + stops.all.len());
    numbers.find(is_elsewhere).map_or(Ok(()), |number| {
        Err(Error::new(format!(
            "the label {number} may be a stop's id or its position in the sheet; label the table with the stops' names or ids"
        )))
    })
}

/// Fills each unknown entry with that of the way back. Gives a pair that stays unknown.
fn mirror(entries: &mut [f64], count: usize) -> Option<[usize; 2]> {
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        if from == to {
            entries[from * count + to] = 0.0;
        } else if entries[from * count + to].is_nan() {
            entries[from * count + to] = entries[to * count + from];
        }
    }
    let unknown = entries.iter().position(|entry| entry.is_nan())?;
    Some([unknown / count, unknown % count])
}

/// Replaces a triangle that is mere padding with the other one. Padding is all zeros, or all "no
/// way", which would allow no round trip. A single cell is no triangle. `order` is that of the
/// stops in the table.
fn mirror_padding(entries: &mut [f64], order: &[usize]) {
    let count = order.len();
    let above = || {
        (0..count).flat_map(|row| (row + 1..count).map(move |column| [order[row], order[column]]))
    };
    for is_below in [true, false] {
        let cells = || above().map(|[a, b]| if is_below { [b, a] } else { [a, b] });
        let is_all = |padding: f64| cells().all(|[from, to]| entries[from * count + to] == padding);
        if count > 2 && (is_all(0.0) || is_all(f64::INFINITY)) {
            cells().for_each(|[from, to]| entries[from * count + to] = entries[to * count + from]);
            return;
        }
    }
}

impl Table {
    pub(super) fn distances(self) -> Distances {
        Distances::Matrix {
            cities: self.entries.len().isqrt(),
            entries: self.entries.into(),
        }
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(&self.origin)
    }

    /// Refuses values that may be in another unit, or may stand for something else.
    pub(super) fn check(
        &self,
        stops: &Stops,
        times_of_day: bool,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let (measure, straight) = (self.scale.measure, stops.places.distances());
        let is_on_earth = stops.places.is_on_earth();
        self.check_zeros(stops, straight.as_ref().filter(|_| is_on_earth))?;
        let has_unit = self.scale.stated.is_some() || self.scale.has_own_units;
        let file_name = self
            .origin
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let (noun, units) = (
            measure.noun(),
            ["kilometres, metres or miles", "minutes, seconds or hours"],
        );
        let units = units[usize::from(measure == Measure::Duration)];
        // Where times are plain numbers, all units are the user's own.
        let doubt = match straight
            .filter(|_| is_on_earth || (measure == Measure::Distance && !has_unit))
        {
            _ if !times_of_day => None,
            _ if measure == Measure::Distance
                && !self.is_captioned
                && Caption::of(&file_name, measure).measure == Some(Measure::Duration) =>
            {
                Some("the file's name suggests travel times, but it is given as distances".into())
            }
            Some(straight) => self.misfit(&straight),
            None => {
                (!has_unit).then(|| "no latitudes and longitudes show what the figures mean".into())
            }
        };
        match doubt {
            Some(doubt) if has_unit => notes.add(self.error(doubt)),
            Some(doubt) => {
                let error = self.error(format!(
                    "{doubt}; the {noun}s have no unit, and may be {units}. Give it with "
                ));
                return Err(match measure {
                    Measure::Distance => error
                        .setting("distance_unit")
                        .text(", or for travel times with ")
                        .setting("duration_unit"),
                    Measure::Duration => error.setting("duration_unit"),
                });
            }
            None => {}
        }
        Ok(())
    }

    /// How the values miss the `straight` lines, if they do. No road is shorter than the straight
    /// line, few are ten times as long, and nobody covers one slower than a slow walk.
    fn misfit(&self, straight: &Distances) -> Option<String> {
        const SAMPLED_ROWS: usize = 50;
        let count = straight.cities();
        let ratio = |at: usize| self.entries[at] / straight.between(at / count, at % count);
        let usual = median(
            (0..count * count.min(SAMPLED_ROWS))
                .map(ratio)
                .filter(|&ratio| ratio > 0.0),
        )?;
        let (speed, unit) = (
            60.0 / usual,
            self.scale.stated.map_or("minutes", Unit::symbol),
        );
        match self.scale.measure {
            Measure::Distance => (!(0.95..10.0).contains(&usual))
                .then(|| format!("the distances are about {usual:.2} times the straight lines")),
            Measure::Duration => (!(1.5..200.0).contains(&speed))
                .then(|| format!("read as {unit}, the travel times mean about {speed:.2} km/h along straight lines")),
        }
    }

    /// Routers and people write 0 for a leg that they do not know, which would make it free. To and
    /// from home, that is a usual way to state an open route.
    fn check_zeros(&self, stops: &Stops, earth: Option<&Distances>) -> Result<(), Error> {
        let count = stops.names.all.len();
        // Rounding may make 0 of a leg of one kilometre, or of one that is 1 the other way.
        let is_apart = |from, to| {
            earth.map_or(self.entries[to * count + from], |it| it.between(from, to)) > 1.0
        };
        let is_doubtful = |&[from, to]: &[usize; 2]| {
            self.entries[from * count + to] == 0.0
                && from != stops.home
                && to != stops.home
                && is_apart(from, to)
        };
        let pair = (0..count * count)
            .map(|at| [at / count, at % count])
            .find(is_doubtful);
        pair.map_or(Ok(()), |pair| {
            let [from, to] = pair.map(|stop| quote(&stops.names.all[stop]));
            Err(self.error(format!(
                "the leg from {from} to {to} is 0, which may mean that it is free or that it is \
                 unknown{NO_WAY}, and 0.001 for a free leg"
            )))
        })
    }
}

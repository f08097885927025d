//! Tables of distances or travel times: a square, or a row for each pair of stops.

pub(super) mod cells;
mod layout;
mod pairs;
mod square;

use std::path::PathBuf;

use cells::{Caption, Request, Scale};

use super::names::{Labelling, Names};
use super::places::median;
use super::warnings::Warnings;
use crate::Error;
use crate::formats::limits;
use crate::formats::text::quote;
use crate::sheets::sheet::Grid;
use crate::sheets::sheet::units::Measure;
use crate::thief::{Distances, Metric};

pub(super) use pairs::is_list_of_pairs;

const NO_WAY: &str = "; write inf where there is no way";

/// The distances or the durations between all stops.
pub(super) struct Table {
    pub(super) origin: PathBuf,
    pub(super) scale: Scale,
    /// Row by row, in the order of the stops. A missing arc is infinite.
    pub(super) entries: Vec<f64>,
    caption: Caption,
}

/// The tables in a grid. A list of pairs may have both distances and durations.
pub(super) fn read(
    grid: &Grid,
    stops: &Names,
    request: Request,
    warnings: &mut Warnings,
) -> Result<Vec<Table>, Error> {
    if stops.all.len() > limits::MATRIX_CITIES {
        let limit = limits::MATRIX_CITIES;
        return Err(grid.error(format!("too many stops for a matrix: the limit is {limit}")));
    }
    let tables = match is_list_of_pairs(grid) || (pairs::names_ends(grid) && !is_table(grid, stops))
    {
        true => pairs::read(grid, stops, request, warnings)?,
        false => vec![
            square::read(grid, stops, request, warnings).map_err(|it| it.in_file(&grid.origin))?,
        ],
    };
    if request.needs_durations
        && tables
            .iter()
            .all(|it| it.scale.measure == Measure::Distance)
    {
        return Err(
            grid.error("the heading says that these are distances; give them with --matrix")
        );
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

/// A warning if numbers are taken as positions although the stops have numbers of their own.
fn doubt_about_positions(labelling: &Labelling, stops: &Names) -> Option<String> {
    let first = labelling.counts_from.filter(|_| !stops.are_positions)?;
    let is_label = |number: usize| {
        stops
            .labellings
            .iter()
            .any(|it| it.find(&number.to_string()).is_some())
    };
    (first..first + stops.all.len()).any(is_label).then(|| {
        format!("the labels are not those of the stops, and are taken as positions, with home at {first}")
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
    pub(super) fn distances(self, cities: usize) -> Distances {
        Distances::Matrix {
            cities,
            entries: self.entries.into(),
        }
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).in_file(&self.origin)
    }

    /// Whether the table or the command line says what it measures.
    pub(super) fn is_captioned(&self) -> bool {
        self.caption.measure.is_some() || self.scale.stated.is_some()
    }

    /// Warns of values that are likely in another unit, or stand for something else.
    pub(super) fn warn_of_doubts(
        &self,
        names: &[String],
        straight: Option<&Distances>,
        warnings: &mut Warnings,
    ) {
        let earth = straight.filter(|it| it.metric() == Some(Metric::GreatCircle));
        let doubts = [
            self.doubt_about_unit(names.len(), earth),
            self.doubt_about_zero(names, earth),
        ];
        for doubt in doubts.into_iter().flatten() {
            warnings.add(self.error(doubt));
        }
    }

    /// No road is shorter than the great circle, few are ten times as long, and nobody covers one
    /// slower than a slow walk.
    fn doubt_about_unit(&self, count: usize, earth: Option<&Distances>) -> Option<String> {
        let from_home = |to: usize| self.entries[to] / earth.map_or(1.0, |it| it.between(0, to));
        let usual = median((1..count).map(from_home))?;
        let (measure, unit, written) = (
            self.scale.measure,
            self.scale.stated,
            &self.caption.written_unit,
        );
        let file_name = self
            .origin
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let speed = 60.0 / usual;
        let doubt = match (measure, earth) {
            (Measure::Distance, Some(_)) if !(0.95..10.0).contains(&usual) => {
                format!("the distances from home are about {usual:.2} times the straight lines")
            }
            (Measure::Duration, Some(_)) if !(1.5..200.0).contains(&speed) => {
                format!(
                    "the travel times from home mean about {speed:.2} km/h along straight lines"
                )
            }
            // Without latitudes and longitudes, distances may be in any unit.
            (Measure::Distance, None) => return None,
            _ if unit.is_some() => return None,
            (Measure::Duration, None) if usual > 240.0 => {
                format!("the travel times from home are about {usual:.0}")
            }
            _ if self.is_captioned()
                && !written.is_empty()
                && written.chars().all(char::is_alphabetic) =>
            {
                format!("{} is no known unit", quote(written))
            }
            (Measure::Distance, _)
                if !self.is_captioned()
                    && Caption::of(&file_name, measure).measure == Some(Measure::Duration) =>
            {
                "the file's name suggests travel times, which belong in --durations".into()
            }
            _ => return None,
        };
        let advice = match (unit, measure) {
            (Some(unit), _) => {
                return Some(format!("{doubt}; are they really in {}?", unit.symbol()));
            }
            (None, Measure::Distance) => "kilometres, unless --distance-unit",
            (None, Measure::Duration) => "minutes, unless --duration-unit",
        };
        Some(format!(
            "{doubt}; the values are taken as {advice} says otherwise"
        ))
    }

    /// Routers and people write 0 for a leg that they do not know, which would make it free.
    fn doubt_about_zero(&self, names: &[String], earth: Option<&Distances>) -> Option<String> {
        let count = names.len();
        let is_doubtful = |&[from, to]: &[usize; 2]| {
            let is_apart = || {
                earth.map_or(self.entries[to * count + from] > 0.0, |it| {
                    it.between(from, to) > 1.0
                })
            };
            self.entries[from * count + to] == 0.0 && is_apart()
        };
        let pair = (0..count * count)
            .map(|at| [at / count, at % count])
            .find(is_doubtful)?;
        let [from, to] = pair.map(|stop| quote(&names[stop]));
        Some(format!(
            "the leg from {from} to {to} is 0, so it costs nothing{NO_WAY}"
        ))
    }
}

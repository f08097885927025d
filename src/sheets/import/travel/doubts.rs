//! Refuses a table whose values may be in another unit, or may stand for something else.

use super::caption::Caption;
use super::table::{NO_WAY, Table};
use crate::Error;
use crate::error::setting;
use crate::sheets::import::names::{Labelling, Names};
use crate::sheets::import::stops::Stops;
use crate::sheets::import::strays::median;
use crate::sheets::sheet::Grid;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::thief::Distances;

impl Table {
    pub(crate) fn check(&self, stops: &Stops, times_of_day: bool) -> Result<(), Error> {
        let (is_on_earth, straight) = (stops.places.is_on_earth(), stops.places.distances());
        self.check_zeros(stops, straight.as_ref().filter(|_| is_on_earth))?;
        let is_bare_distance = self.measure == Measure::Distance && !self.has_unit;
        let file_name = self.origin.file_stem().unwrap_or_default();
        let is_called_times =
            Caption::measure_of(&file_name.to_string_lossy()) == Some(Measure::Duration);
        let doubt = match straight.filter(|_| is_on_earth || is_bare_distance) {
            // Where times are plain numbers, all units are the user's own.
            _ if !times_of_day => None,
            _ if self.measure == Measure::Distance && !self.is_captioned && is_called_times => {
                Some("the file's name suggests travel times, but it is given as distances".into())
            }
            Some(straight) => self.misfit(&straight),
            None if self.has_unit => None,
            None => Some("no latitudes and longitudes show what the figures mean".into()),
        };
        let [distance, duration] = ["distance_unit", "duration_unit"].map(setting);
        let remedy = match self.measure {
            Measure::Distance => format!(
                "the distances have no unit, and may be kilometres, metres or miles. Give it with \
                 {distance}, or for travel times with {duration}"
            ),
            Measure::Duration => format!(
                "the travel times have no unit, and may be minutes, seconds or hours. Give it with {duration}"
            ),
        };
        match doubt {
            Some(doubt) if !self.has_unit => return Err(self.error(format!("{doubt}; {remedy}"))),
            doubt => stops.job.note(doubt.map(|doubt| self.error(doubt))),
        }
        Ok(())
    }

    /// How the values miss the `straight` lines, if they do. No road is shorter than the straight
    /// line, few are ten times as long, and nobody covers one slower than a slow walk.
    fn misfit(&self, straight: &Distances) -> Option<String> {
        const SAMPLED_ROWS: usize = 50;
        let sample = self.legs().take(SAMPLED_ROWS * straight.cities());
        let ratios = sample.map(|[from, to]| self[[from, to]] / straight.between(from, to));
        let usual = median(ratios.filter(|&ratio| ratio > 0.0))?;
        let (speed, unit) = (60.0 / usual, self.stated.map_or("minutes", Unit::symbol));
        match self.measure {
            Measure::Distance => (!(0.95..10.0).contains(&usual))
                .then(|| format!("the distances are about {usual:.2} times the straight lines")),
            Measure::Duration => (!(1.5..200.0).contains(&speed))
                .then(|| format!("read as {unit}, the travel times mean about {speed:.2} km/h along straight lines")),
        }
    }

    /// Routers and people write 0 for a leg that they do not know, which would make it free. To and
    /// from home, that is a usual way to state an open route.
    fn check_zeros(&self, stops: &Stops, earth: Option<&Distances>) -> Result<(), Error> {
        // Rounding may make 0 of a leg of one kilometre, or of one that is 1 the other way.
        let is_apart = |[from, to]: [usize; 2]| {
            earth.map_or(self[[to, from]], |it| it.between(from, to)) > 1.0
        };
        let mut zeros = self.legs().filter(|&leg| self[leg] == 0.0);
        let Some(leg) = zeros.find(|&leg| !leg.contains(&stops.home) && is_apart(leg)) else {
            return Ok(());
        };
        let [from, to] = leg.map(|stop| stops.names.quoted(stop));
        Err(self.error(format!(
            "the leg from {from} to {to} is 0, which may mean that it is free or that it is \
             unknown{NO_WAY}, and 0.001 for a free leg"
        )))
    }
}

/// Refuses to take a table's labels as positions if the stops have such numbers in another order.
pub(super) fn check_positions(
    grid: &Grid,
    labelling: &Labelling,
    stops: &Names,
) -> Result<(), Error> {
    let is_elsewhere = |&number: &usize| {
        let stop = stops.find(&number.to_string());
        stop.is_some_and(|stop| stop != number && stop + 1 != number)
    };
    if let Labelling::Positions(all) = labelling
        && let Some(number) = all.clone().find(is_elsewhere)
    {
        return Err(grid.error(format!(
            "the label {number} may be a stop's id or its position in the sheet; label the table with the stops' names or ids"
        )));
    }
    Ok(())
}

//! Which tables of travel count, among those that the settings name and those in the stops' workbook.

use std::rc::Rc;

use super::notes::Notes;
use super::settings::{Sheets, table_setting, unit_setting};
use super::stops::Stops;
use super::travel::cells::Request;
use super::travel::{Table, read};
use super::worksheets;
use crate::Error;
use crate::sheets::sheet::units::{Measure, Unit};
use crate::sheets::sheet::{Book, Grid, Meaning};

/// The tables of travel, of which there is at most one for each measure.
#[derive(Default)]
pub(super) struct Travel {
    pub(super) distances: Option<Table>,
    pub(super) durations: Option<Table>,
}

impl Travel {
    /// The tables that the settings name, or else those among the sheets of the stops' workbook that
    /// are not `taken`.
    pub(super) fn read(
        settings: &Sheets,
        meanings: &Rc<[Meaning]>,
        (book, taken): (&Book, &[&Grid]),
        stops: &Stops,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let given = [
            settings.unit(Measure::Distance)?,
            settings.unit(Measure::Duration)?,
        ];
        let request = Request {
            // With only a unit of time to go by, a table that does not say what it measures has times.
            measure: match (given, &settings.durations) {
                ([None, Some(_)], None) => Measure::Duration,
                _ => Measure::Distance,
            },
            needs_durations: false,
            given,
            wanted: [
                stops.places.is_on_earth().then_some(Unit::KILOMETRE),
                settings
                    .has_times_of_day(stops, true)
                    .then_some(Unit::MINUTE)
                    .or(stops.time_unit),
            ],
        };
        let for_durations = Request {
            measure: Measure::Duration,
            needs_durations: true,
            ..request
        };
        let mut travel = Self::default();
        let sources = [
            (&settings.durations, for_durations, Measure::Duration),
            (&settings.matrix, request, Measure::Distance),
        ];
        for (source, request, own_measure) in sources {
            let Some(source) = source else { continue };
            let own = source.book(table_setting(own_measure), meanings)?;
            let grid = worksheets::table(&own, request.measure, &stops.names)?;
            // Where both sources have the same measure, the one that is meant for it counts.
            for table in read(grid, &stops.names, request, notes)? {
                let measure = table.scale.measure;
                let slot = travel.slot(measure);
                if slot.is_none() || measure == own_measure {
                    *slot = Some(table);
                }
            }
        }
        if settings.durations.is_none() && settings.matrix.is_none() && book.chosen.is_none() {
            for grid in worksheets::tables_beside(book, taken, &stops.names) {
                for table in read(grid, &stops.names, request, notes)? {
                    travel.add_worksheet(table, grid, stops)?;
                }
            }
        }
        for (unit, measure) in given
            .into_iter()
            .zip([Measure::Distance, Measure::Duration])
        {
            if unit.is_some() && travel.slot(measure).is_none() {
                let fault = format!("is for a table of {}s, and there is none", measure.noun());
                return Err(Error::of_setting(unit_setting(measure), fault));
            }
        }
        Ok(travel)
    }

    fn slot(&mut self, measure: Measure) -> &mut Option<Table> {
        match measure {
            Measure::Distance => &mut self.distances,
            Measure::Duration => &mut self.durations,
        }
    }

    /// Takes a table that no setting names. A hidden one yields to one that is there already.
    fn add_worksheet(&mut self, table: Table, grid: &Grid, stops: &Stops) -> Result<(), Error> {
        let measure = table.scale.measure;
        match self.slot(measure) {
            Some(_) if grid.hidden.sheet => {}
            _ if !table.is_captioned && stops.times_of_day == Some(true) => {
                return Err(grid.error("the values may be distances or travel times; call the sheet `Kilometres` or `Minutes`, or give their unit with ")
                    .setting("distance_unit")
                    .text(" or ")
                    .setting("duration_unit"));
            }
            Some(kept) => {
                let cause = format!(
                    "{} has {}s too; choose one table with ",
                    kept.origin.display(),
                    measure.noun()
                );
                return Err(grid.error(cause).setting(table_setting(measure)));
            }
            slot => *slot = Some(table),
        }
        Ok(())
    }
}

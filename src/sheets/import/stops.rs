//! The stops once they are read, from which every later step of an import starts.

use super::job::Job;
use super::names::Names;
use super::places::Places;
use super::vocabulary::of_stops::LAT;
use crate::sheets::sheet::Sheet;
use crate::sheets::sheet::units::Unit;

/// The stops, in the order of their rows.
pub(super) struct Stops<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) names: Names,
    pub(super) places: Places,
    pub(super) home: usize,
    /// Whether the windows are times of day, or `None` if neither they nor the places tell.
    pub(super) times_of_day: Option<bool>,
    /// The unit in the heading of a column of times.
    pub(super) time_unit: Option<Unit>,
    pub(super) sheet: Sheet,
}

impl Stops<'_> {
    /// Whether the sheet shows that its author writes decimal commas.
    pub(super) fn have_decimal_commas(&self) -> bool {
        self.sheet.convention.suggests_commas() || self.sheet.cells(LAT).any(|it| it.contains(','))
    }

    /// Whether times are minutes and times of day. Where the stops leave that open, travel times make
    /// them so, except that those of a `matrix` are in the user's own units, like its distances.
    pub(super) fn has_times_of_day(&self, has_durations: bool) -> bool {
        let settings = self.job.settings;
        let is_from_matrix = settings.matrix.is_some() && settings.durations.is_none();
        self.times_of_day
            .unwrap_or(has_durations && !is_from_matrix)
    }
}

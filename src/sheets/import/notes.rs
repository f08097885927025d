//! The columns of the stops that decide nothing, such as addresses. They are kept for the timetable.

use std::collections::BTreeMap;

use super::names::{ADDRESS, CITY, ID, NAME, key, tidy};
use super::stops::Stops;
use super::warnings::Warnings;
use crate::formats::limits;
use crate::formats::text::some_of;
use crate::sheets::sheet::units::is_among;
use crate::thief::labels::NoteColumn;

/// A heading with one of these words is plainly meant for people. Any other may be a misspelt
/// column that was meant to count, and gets a warning.
const WORDS_FOR_PEOPLE: &str = "address street city town zip postcode postal note notes comment \
                                comments remark remarks instructions description contact phone \
                                telephone tel mobile email mail id";

/// Every column that has text and is not yet used, in the order of the sheet.
pub(super) fn read(stops: &mut Stops, warnings: &mut Warnings) -> Vec<NoteColumn> {
    let sheet = &mut stops.sheet;
    let mut labels = Vec::new();
    for column in [NAME, CITY, ADDRESS, ID] {
        if sheet.has(column) && !stops.names.come_from(column) {
            labels.push(sheet.heading(column).to_owned());
            sheet.ignore(column);
        }
    }
    let is_doubtful = |heading: &&str| {
        let mut words = heading.split(|c: char| !c.is_alphabetic());
        !labels.iter().any(|label| label == heading)
            && !words.any(|word| is_among(word, WORDS_FOR_PEOPLE))
    };
    let doubtful = some_of(sheet.unread().filter(is_doubtful));
    if !doubtful.is_empty() {
        warnings.add(sheet.error(format!(
            "these columns are not used: {doubtful}; they are only copied into the timetable"
        )));
    }
    let mut columns = Vec::new();
    for (heading, cells) in sheet.unread_cells() {
        let filled = (0..).zip(cells).filter(|(_, cell)| !cell.is_empty());
        let by_city = BTreeMap::from_iter(filled.map(|(city, cell)| (city, tidy(cell))));
        if by_city.is_empty() {
            continue;
        } else if columns.len() == limits::NOTE_COLUMNS {
            warnings.add(sheet.error(format!(
                "only the first {} other columns are copied into the timetable",
                columns.len()
            )));
            break;
        }
        let heading = distinct(&tidy(heading), &columns);
        columns.push(NoteColumn { heading, by_city });
    }
    columns
}

/// The `heading`, with a number after it if an `earlier` column has it too.
fn distinct(heading: &str, earlier: &[NoteColumn]) -> String {
    let mut candidate = heading.to_owned();
    for number in 2.. {
        if earlier.iter().all(|it| key(&it.heading) != key(&candidate)) {
            break;
        }
        candidate = format!("{heading} ({number})");
    }
    candidate
}

//! The columns that the import does not read. One that could bind is refused, and the others, such
//! as addresses, are copied into the timetable.

use std::collections::BTreeMap;

use super::names::key;
use super::settings::Sheets;
use super::stops::Stops;
use super::times::{Moment, spans};
use super::travel::table::is_value;
use super::vocabulary::of_stops::*;
use super::vocabulary::{is_no_limit, yes_or_no};
use super::windows::numeric_spans;
use crate::Error;
use crate::formats::decimal_marks::is_number;
use crate::formats::limits;
use crate::formats::text::{is_among, quote, tidy};
use crate::sheets::sheet::{Column, IGNORE, NOTE, Sheet};
use crate::thief::labels::NoteColumn;

pub(super) const NO_BREAKS: &str = "Skerry plans no driver's break, but a stop that closes for lunch \
    can have two windows, and a required stop with a place, a window and a service time can stand for a break";

/// Words that make a heading that of a window, if its other words are among the next two lists.
const WINDOW_WORDS: &str = "open opens opening close closes closing window windows tw earliest latest deadline slot appointment";
/// Words that suggest a limit above times of day.
const LIMIT_WORDS: &str = "from to until till start end due ready before after by hours closed \
                           cutoff limit min max morning afternoon evening am pm second von ab bis";
const FILLER_WORDS: &str = "time times at delivery pickup visit arrival";

/// An unread column that the user has said nothing of.
struct Other<'a> {
    sheet: &'a Sheet,
    column: Column,
    /// Those of the heading.
    words: Vec<String>,
    /// Those that are not empty.
    cells: Vec<&'a str>,
}

/// The words of a heading in small letters, also where capitals alone divide them.
fn words(heading: &str) -> Vec<String> {
    let letters = Vec::from_iter(heading.chars());
    let runs = letters.split(|letter| !letter.is_alphabetic());
    let words = runs.flat_map(|run| run.chunk_by(|a, b| !(a.is_lowercase() && b.is_uppercase())));
    Vec::from_iter(words.map(|word| String::from_iter(word).to_lowercase()))
}

impl<'a> Other<'a> {
    fn all(sheet: &'a Sheet) -> impl Iterator<Item = Self> {
        let other = move |column| {
            let cells = Vec::from_iter(sheet.cells(column).filter(|cell| !cell.is_empty()));
            let is_unexplained = !cells.is_empty() && sheet.meaning(column) != Some(NOTE);
            is_unexplained.then(|| Self {
                sheet,
                column,
                words: words(sheet.heading(column)),
                cells,
            })
        };
        sheet.unread().into_iter().filter_map(other)
    }

    fn heading(&self) -> &'a str {
        self.sheet.heading(self.column)
    }

    fn says(&self, words: &str) -> bool {
        self.words.iter().any(|word| is_among(word, words))
    }

    fn suggests_a_limit(&self) -> bool {
        self.says(WINDOW_WORDS) || self.says(LIMIT_WORDS)
    }

    /// Whether `test` holds for at least half of the cells that say something.
    fn is_mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let passed = self.cells.iter().filter(|cell| test(cell)).count();
        let fails = |cell: &&&str| !test(cell) && !is_no_limit(cell);
        passed >= self.cells.iter().filter(fails).count().max(1)
    }

    /// Whether the cells are times of day, or spans of them. Bare dates are not, and `8-12` may be
    /// a house number unless the heading says otherwise.
    fn has_times(&self) -> bool {
        self.is_mostly(|cell| match Moment::parse(cell) {
            Some(moment) => moment.date.is_none() || moment.minutes > 0.0,
            None => {
                spans(cell).is_some() && (numeric_spans(cell).is_none() || self.suggests_a_limit())
            }
        })
    }

    /// The absent column whose name the heading is a slip for, if the cells fit that column.
    fn misspelling_of(&self, times_of_day: bool) -> Option<Column> {
        let sheet = self.sheet;
        let fits = |column| {
            if [OPTIONAL, REQUIRED, DONE].contains(&column) {
                self.is_mostly(|cell| yes_or_no(cell).is_some())
            } else if column == PRIZE {
                (sheet.has(OPTIONAL) || sheet.has(REQUIRED)) && self.is_mostly(is_number)
            } else if column == SERVICE {
                self.is_mostly(|cell| is_value(cell) && !is_no_limit(cell))
            } else {
                self.has_times() || (!times_of_day && column != HOURS && self.is_mostly(is_number))
            }
        };
        let of_windows = [OPENS, CLOSES, OPENS_AGAIN, CLOSES_AGAIN, HOURS].into_iter();
        let mut binding = of_windows.chain([SERVICE, OPTIONAL, REQUIRED, PRIZE, DONE]);
        binding.find(|&it| self.resembles(it) && fits(it))
    }

    /// Whether the heading may be a slip for that of a `column` that the sheet lacks.
    fn resembles(&self, column: Column) -> bool {
        !self.sheet.has(column) && column.resembles(self.heading())
    }

    /// The column of the windows that this may be, if it may be one.
    fn window(&self) -> Option<Column> {
        let sheet = self.sheet;
        let first = self.cells.iter().find(|cell| !is_no_limit(cell))?;
        let lists = [WINDOW_WORDS, LIMIT_WORDS, FILLER_WORDS];
        let is_of_times = |word: &String| lists.iter().any(|list| is_among(word, list));
        let is_called_so = self.says(WINDOW_WORDS) && self.words.iter().all(is_of_times);
        let are_complete = sheet.has(HOURS) || (sheet.has(OPENS) && sheet.has(CLOSES));
        let is_for_people = self.says("note notes comment comments remark remarks instructions")
            || self.words.starts_with(&["last".into(), "visit".into()]);
        let could_bind = self.suggests_a_limit() || !(are_complete || is_for_people);
        (is_called_so || (could_bind && self.has_times())).then(|| {
            let is_opening = self.says("open opens opening from start earliest ready after")
                && !self.says("to until till end");
            match (is_opening, self.heading().contains('2')) {
                _ if Moment::parse(first).is_none() && !is_number(first) => HOURS,
                (true, false) => OPENS,
                (true, true) => OPENS_AGAIN,
                (false, false) => CLOSES,
                (false, true) => CLOSES_AGAIN,
            }
        })
    }

    /// Goes on from `cause` with the settings that say what the column is.
    fn refuse(&self, cause: &str, meant: Option<Column>) -> Result<(), Error> {
        let advice = |meaning| self.sheet.advice(self.column, meaning);
        let say = meant.map(|it| format!("Say what it is, as with {}. ", advice(it.name())));
        let (heading, say) = (quote(self.heading()), say.unwrap_or_default());
        let [ignore, note] = [IGNORE, NOTE].map(advice);
        Err(self.sheet.error(format!(
            "the column {heading} {cause}. {say}To plan without it, give {ignore}, or have it copied as text with {note}"
        )))
    }

    fn refuse_slip(&self, meant: Column) -> Result<(), Error> {
        self.refuse(&format!("may be meant for `{}`", meant.name()), Some(meant))
    }
}

/// Refuses a column of the stops that could bind, and would be dropped.
pub(super) fn check_stops(sheet: &Sheet, of_day: bool, settings: &Sheets) -> Result<(), Error> {
    for other in Other::all(sheet) {
        let has_figures = other.is_mostly(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        let is_weight = other.says("weight demand load kg") && has_figures;
        if other.says("break breaks lunch pause") && has_figures {
            return other.refuse(&format!("holds breaks; {NO_BREAKS}"), None);
        } else if let Some(meant) = other.misspelling_of(of_day) {
            return other.refuse_slip(meant);
        } else if let Some(meant) = other.window() {
            let cause = "may limit the times of the visits, but is not read as a window";
            return other.refuse(cause, Some(meant).filter(|&it| !sheet.has(it)));
        } else if is_weight && settings.capacity.is_some() {
            let cause = "would not count against the capacity: Skerry cannot plan required goods, \
                         which must be collected or delivered. It chooses among the goods in a sheet of items";
            return other.refuse(cause, None);
        }
    }
    Ok(())
}

/// Refuses a column of the items that asks for what Skerry cannot plan.
pub(super) fn check_items(sheet: &Sheet) -> Result<(), Error> {
    for other in Other::all(sheet) {
        let says = |answer| other.cells.iter().any(|it| yes_or_no(it) == Some(answer));
        let cause = if (other.says("required must mandatory") && says(true))
            || (OPTIONAL.is_called(other.heading()) && says(false))
        {
            "marks required goods, but Skerry may leave any item behind. A profit above that of all \
             other items together makes it take one whenever it can"
        } else if other.suggests_a_limit() && other.has_times() {
            "has times of day, but only a stop has a window"
        } else {
            continue;
        };
        return other.refuse(cause, None);
    }
    Ok(())
}

/// Refuses a column of a list of pairs that is a slip for an absent one among `measures`.
pub(super) fn check_pairs(sheet: &Sheet, measures: [Column; 2]) -> Result<(), Error> {
    for other in Other::all(sheet).filter(|other| other.is_mostly(is_value)) {
        if let Some(&meant) = measures.iter().find(|&&it| other.resembles(it)) {
            return other.refuse_slip(meant);
        }
    }
    Ok(())
}

/// Every visible column that has text and decides nothing, in the order of the sheet.
pub(super) fn copied(stops: &Stops) -> Vec<NoteColumn> {
    let (sheet, mut others) = (&stops.sheet, stops.sheet.unread());
    let is_spare = |&column: &Column| sheet.has(column) && !stops.names.come_from(column);
    others.extend([NAME, CITY, ADDRESS, ID].into_iter().filter(is_spare));
    others.retain(|&column| !sheet.is_hidden(column) && !sheet.heading(column).is_empty());
    others.sort_by_key(|&column| sheet.place(column));
    let mut columns = Vec::new();
    for column in others {
        let cells = (0..).zip(sheet.rows().map(|row| tidy(row.shown(column))));
        let by_city = BTreeMap::from_iter(cells.filter(|(_, cell)| !cell.is_empty()));
        if by_city.is_empty() {
            continue;
        } else if columns.len() == limits::NOTE_COLUMNS {
            let limit = limits::NOTE_COLUMNS;
            let note = format!("only the first {limit} other columns are copied to the timetable");
            stops.job.note(sheet.error(note));
            break;
        }
        let heading = distinct(&tidy(sheet.heading(column)), &columns);
        columns.push(NoteColumn { heading, by_city });
    }
    columns
}

/// The `heading`, with a number after it if an `earlier` column has it too.
fn distinct(heading: &str, earlier: &[NoteColumn]) -> String {
    let numbered = (2..).map(|number| format!("{heading} ({number})"));
    let mut candidates = [heading.to_owned()].into_iter().chain(numbered);
    let is_free = |candidate: &String| earlier.iter().all(|it| key(&it.heading) != key(candidate));
    candidates.find(is_free).unwrap_or_default()
}

//! The section that keeps the user's other columns, such as addresses. A row is a city, a heading
//! and a text.

use std::fmt::{self, Formatter};

use serde_json::{Deserializer, Value as Json};

use super::keywords::Section;
use super::raw::{NumberedRow, RawInstance};
use crate::Error;
use crate::formats::limits;
use crate::formats::numbers::{index, whole};
use crate::formats::text::{is_padding, quote};
use crate::thief::labels::NoteColumn;

impl RawInstance<'_> {
    pub(super) fn add_note(&mut self, line: usize, row: &str) -> Result<(), Error> {
        let (city, rest) = row.split_once(is_padding).unwrap_or((row, ""));
        let strings = Deserializer::from_str(rest).into_iter::<String>().take(3);
        let Ok(Ok(value)) = Result::<Vec<_>, _>::from_iter(strings).map(Vec::try_into) else {
            return Err(Error::new(format!(
                "expected a city, then a heading and a text in quotation marks, but found {}",
                quote(row)
            )));
        };
        self.notes.push(NumberedRow {
            line,
            number: whole(city, "the city")?,
            value,
        });
        Ok(())
    }

    /// The columns, in the order in which their headings first appear.
    pub(super) fn note_columns(&mut self, cities: usize) -> Result<Vec<NoteColumn>, Error> {
        let mut columns: Vec<NoteColumn> = Vec::new();
        for row in std::mem::take(&mut self.notes) {
            let refuse = |cause: String| Err(Error::new(cause).at_line(row.line));
            let city = index(row.number, "city", cities).map_err(|it| it.at_line(row.line))?;
            let [heading, text] = row.value;
            let known = columns.iter().position(|it| it.heading == heading);
            let place = known.unwrap_or(columns.len());
            if place == limits::NOTE_COLUMNS {
                return refuse(format!("too many headings of notes: the limit is {place}"));
            } else if known.is_none() {
                columns.push(NoteColumn {
                    heading,
                    ..NoteColumn::default()
                });
            }
            if columns[place].by_city.insert(city, text).is_some() {
                let heading = quote(&columns[place].heading);
                return refuse(format!("city {} has two notes under {heading}", row.number));
            }
        }
        Ok(columns)
    }
}

pub(super) fn write(out: &mut Formatter, columns: &[NoteColumn]) -> fmt::Result {
    if !columns.is_empty() {
        writeln!(out, "{}\t(INDEX, HEADING, TEXT):", Section::Notes.title())?;
    }
    for column in columns {
        let heading = Json::from(column.heading.as_str());
        for (city, text) in &column.by_city {
            writeln!(
                out,
                "{}\t{heading}\t{}",
                city + 1,
                Json::from(text.as_str())
            )?;
        }
    }
    Ok(())
}

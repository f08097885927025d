//! TSPTW files without keywords: the number of cities, a full matrix, and a window for each city.

use super::keywords::{Header, Section, recognise};
use super::raw::{NumberedRow, RawInstance};
use crate::Error;
use crate::formats::text::{filled_lines, is_padding};

/// `None` if the text is not of this form.
pub(super) fn scan(text: &str) -> Option<Result<RawInstance<'_>, Error>> {
    let is_title =
        |content: &str| content.contains(char::is_alphabetic) && recognise(content).is_none();
    let mut lines = filled_lines(text).skip_while(|(_, content)| is_title(content));
    let (line, count) = lines.next()?;
    let count = count.trim_matches(is_padding);
    count.parse::<u64>().ok()?;
    let mut raw = RawInstance::default();
    raw.headers.insert(Header::Cities, (line, count));
    raw.headers.insert(Header::DistanceKind, (line, "EXPLICIT"));
    raw.headers.insert(Header::ProblemKind, (line, "TSPTW"));
    raw.sections.insert(Section::Matrix, line);
    raw.last_line = line;
    Some(fill(&mut raw, lines).map(|()| raw))
}

fn fill<'a>(
    raw: &mut RawInstance,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<(), Error> {
    let cities = raw.announced(Header::Cities)?.unwrap_or_default();
    for (line, row) in lines {
        raw.last_line = line;
        let added = if raw.matrix.len() < cities * cities {
            raw.sections.insert(Section::Matrix, line);
            raw.add_distances(line, row)
        } else if raw.windows.len() < cities {
            add_window(raw, line, row)
        } else if row.eq_ignore_ascii_case("EOF") {
            Ok(())
        } else {
            Err(Error::new(format!(
                "a TSPTW file of {cities} cities ends after {cities} windows, but this one goes \
                 on; service times, if that is what follows, belong in the matrix"
            )))
        };
        added.map_err(|error| error.at_line(line))?;
    }
    let (distances, windows) = (raw.matrix.len(), raw.windows.len());
    if windows < cities {
        return Err(Error::new(format!(
            "a TSPTW file of {cities} cities has {} distances and {cities} windows, but this one \
             ends after {distances} and {windows}; is it cut short?",
            cities * cities
        ))
        .at_line(raw.last_line));
    }
    Ok(())
}

fn add_window(raw: &mut RawInstance, line: usize, row: &str) -> Result<(), Error> {
    let bounds = raw.notation.columns(row, ["earliest", "latest"])?;
    let value = raw.window(line, bounds)?;
    raw.windows
        .push(NumberedRow::at(line, raw.windows.len() + 1, value));
    Ok(())
}

//! Sorts the lines of a TTP or TSPLIB file into headers, sections and rows.

use super::keywords::{ANYWHERE, Header, Keyword, Section, canonical, near_miss, recognise};
use super::raw::RawInstance;
use crate::Error;
use crate::formats::numbers::decimal;
use crate::formats::text::{filled_lines, is_padding, quote, words};

/// More warnings than this about skipped lines would only hide the others.
const MAX_WARNINGS: usize = 10;

#[derive(Default)]
struct Scanner<'a> {
    raw: RawInstance<'a>,
    section: Option<Section>,
    /// Whether the current section has had a row.
    has_rows: bool,
}

pub(super) fn scan(text: &str) -> Result<RawInstance<'_>, Error> {
    let mut scanner = Scanner::default();
    for (line, content) in filled_lines(text) {
        scanner.raw.last_line = line;
        scanner
            .take(line, content)
            .map_err(|error| error.at_line(line))?;
    }
    if let Some(section) = scanner.section {
        scanner.raw.warn_if_cut(section, text);
    }
    Ok(scanner.raw)
}

impl<'a> Scanner<'a> {
    fn take(&mut self, line: usize, content: &'a str) -> Result<(), Error> {
        let bare = content.trim_start_matches(is_padding);
        let starts_as_number = bare.starts_with(|first: char| first.is_ascii_digit());
        if !starts_as_number && let Some((keyword, value)) = recognise(bare) {
            return self.take_keyword(line, keyword, value);
        }
        let is_ruler = || bare.chars().all(|c| is_padding(c) || "-=_*".contains(c));
        let Some(section) = self.section.filter(|_| starts_as_number || !is_ruler()) else {
            return self.take_outside_section(line, bare);
        };
        if !starts_as_number {
            refuse_unsupported(bare)?;
            refuse_near_miss(bare)?;
            if !self.has_rows && is_column_heading(bare) {
                return check_column_order(section, bare);
            }
        }
        self.has_rows = true;
        self.raw.sections.insert(section, line);
        match section {
            Section::Points => self.raw.add_point(line, content),
            Section::Matrix => self.raw.add_distances(line, content),
            Section::Roads => self.raw.add_road_distances(line, content),
            Section::Items => self.raw.add_item(line, content),
            Section::Windows => self.raw.add_window(line, content),
            Section::Depots => check_depots(content),
            Section::Service => self.raw.add_service(line, content),
            Section::Optional | Section::Scores => self.raw.add_prize(line, content),
            Section::CityNames | Section::ItemNames => self.raw.add_name(section, line, content),
            Section::Notes => self.raw.add_note(line, content),
            Section::Locations => self.raw.add_location(line, content),
            Section::Display => {
                self.raw.add_display_point(line, content);
                Ok(())
            }
        }
    }

    fn take_keyword(&mut self, line: usize, keyword: Keyword, value: &'a str) -> Result<(), Error> {
        match keyword {
            Keyword::Header(header) => self.take_header(line, header, value)?,
            Keyword::Section(section) => {
                if !is_column_heading(value) {
                    let title = section.title();
                    return Err(Error::new(format!(
                        "rows must start on the line after {title}"
                    )));
                }
                check_column_order(section, value)?;
                self.raw.sections.insert(section, line);
                (self.section, self.has_rows) = (Some(section), false);
            }
            Keyword::Unsupported(what, harmless)
                if harmless.is_none() || decimal(value) != harmless =>
            {
                return Err(Error::new(format!(
                    "the file asks for {what}, which Skerry cannot honour; \
                     remove that to solve the rest"
                )));
            }
            Keyword::Unsupported(..) | Keyword::Remark => {}
            Keyword::End if decimal(value).is_some() || canonical(value).starts_with(ANYWHERE) => {
                return Err(Error::new(
                    "END closes a file; END CITY sets where a trip ends",
                ));
            }
            // Reading goes on, because windows get appended to files that already end in EOF.
            Keyword::End => self.section = None,
        }
        // Counts past the limits are refused before any of their rows is stored.
        self.raw.announced(Header::Cities)?;
        self.raw.announced(Header::Items).map(drop)
    }

    fn take_header(&mut self, line: usize, header: Header, value: &'a str) -> Result<(), Error> {
        if header == Header::ProblemKind {
            self.raw.headers.insert(header, (line, value));
            return check_problem_kind(value);
        }
        let (first_line, first) = *self.raw.headers.entry(header).or_insert((line, value));
        if first != value && header != Header::Name {
            return Err(Error::new(format!(
                "{} is {} here but {} on line {first_line}",
                header.title(),
                quote(value),
                quote(first)
            )));
        }
        Ok(())
    }

    /// A line outside every section: a title, unless it looks like data.
    fn take_outside_section(&mut self, line: usize, content: &str) -> Result<(), Error> {
        refuse_unsupported(content)?;
        refuse_near_miss(content)?;
        if words(content).all(|cell| decimal(cell).is_some()) {
            return Err(Error::new(format!(
                "the row {} is in no section; a line such as NODE_COORD_SECTION must come first",
                quote(content)
            )));
        }
        let has_value = content.contains(|c: char| c.is_ascii_digit() || c == ':');
        let cause = match self.raw.warnings.len() {
            _ if !has_value => return Ok(()),
            ..MAX_WARNINGS => format!("{} is no known header, and is ignored", quote(content)),
            MAX_WARNINGS => "this and further unknown lines are ignored".into(),
            _ => return Ok(()),
        };
        self.raw.warnings.push(Error::new(cause).at_line(line));
        Ok(())
    }
}

fn is_column_heading(line: &str) -> bool {
    !words(line).any(|word| decimal(word).is_some())
}

/// A heading that names the columns in another order would otherwise be misread.
fn check_column_order(section: Section, heading: &str) -> Result<(), Error> {
    let [first, second] = match section {
        Section::Items => ["PROFIT", "WEIGHT"],
        Section::Windows => ["EARLIEST", "LATEST"],
        Section::Locations => ["LATITUDE", "LONGITUDE"],
        _ => return Ok(()),
    };
    let heading = canonical(heading);
    match (heading.find(first), heading.find(second)) {
        (Some(a), Some(b)) if a > b => Err(Error::new(format!(
            "the column {first} must come before {second}"
        ))),
        _ => Ok(()),
    }
}

/// Names the files and sections that people will try, but that mean something else.
fn refuse_unsupported(line: &str) -> Result<(), Error> {
    let key = line.split([':', '(']).next().unwrap_or(line);
    let keyword = canonical(key);
    let cause = if keyword.starts_with("CUSTNO") {
        "this is a heading of Solomon's columns, but no rows of their seven numbers follow".into()
    } else if keyword == "TOURSECTION" {
        "this is a tour, not an instance".into()
    } else if keyword.ends_with("SECTION") {
        format!(
            "the section {} is unknown and may hold a constraint; remove it to solve the rest",
            quote(key.trim_matches(is_padding))
        )
    } else if line.starts_with('{') || (line.starts_with('[') && !is_column_heading(line)) {
        "this looks like a solution or a result, not an instance".into()
    } else {
        return Ok(());
    };
    Err(Error::new(cause))
}

/// A misspelt keyword would drop its limit, and the answer would still be called feasible.
fn refuse_near_miss(line: &str) -> Result<(), Error> {
    let value = line.find(|c: char| c == ':' || c == '=' || c.is_ascii_digit());
    let key = value.map_or("", |start| line[..start].trim_matches(is_padding));
    near_miss(key).map_or(Ok(()), |meant| {
        Err(Error::new(format!(
            "{} is no known keyword; did you mean {meant}? Put # before a mere remark",
            quote(key)
        )))
    })
}

fn check_problem_kind(value: &str) -> Result<(), Error> {
    // One TSPLIB file has its author's name after the type.
    let kind = canonical(value.split('(').next().unwrap_or(value));
    match kind.as_str() {
        "TTP" | "TTPTW" | "THOP" | "OP" | "TSP" | "ATSP" | "TSPTW" | "ATSPTW" => Ok(()),
        "TOUR" => Err(Error::new("this is a tour, not an instance")),
        _ => Err(Error::new(format!(
            "the problem type {} is not one that Skerry solves: TTP, TTPTW, ThOP, OP, TSP, ATSP or TSPTW",
            quote(value)
        ))),
    }
}

fn check_depots(row: &str) -> Result<(), Error> {
    match words(row).find(|cell| !matches!(*cell, "1" | "-1")) {
        None => Ok(()),
        Some(depot) => Err(Error::new(format!(
            "the depot is {}, but a tour starts at city 1; renumber the cities",
            quote(depot)
        ))),
    }
}

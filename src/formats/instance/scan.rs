//! Sorts the lines of a TTP or TSPLIB file into headers, sections and rows.

use super::keywords::{ANYWHERE, Header, Keyword, Section, canonical, near_miss, recognise};
use super::raw::RawInstance;
use crate::Error;
use crate::formats::numbers::decimal;
use crate::formats::text::{filled_lines, is_padding, quote, words};

/// More warnings than this about skipped lines would only hide the others.
const MAX_WARNINGS: usize = 10;

pub(super) fn scan(text: &str) -> Result<RawInstance<'_>, Error> {
    let mut raw = RawInstance::default();
    raw.take_lines(filled_lines(text), RawInstance::take)?;
    raw.warn_if_cut(text);
    Ok(raw)
}

impl<'a> RawInstance<'a> {
    fn take(&mut self, content: &'a str) -> Result<(), Error> {
        let bare = content.trim_start_matches(is_padding);
        let starts_as_number = bare.starts_with(|first: char| first.is_ascii_digit());
        if !starts_as_number && let Some((keyword, value)) = recognise(bare) {
            return self.take_keyword(keyword, value);
        }
        let is_ruler = || bare.chars().all(|c| is_padding(c) || "-=_*".contains(c));
        let Some((section, has_rows)) = self.current.filter(|_| starts_as_number || !is_ruler())
        else {
            return self.take_outside_section(bare);
        };
        if !starts_as_number {
            refuse_unknown_keyword(bare)?;
            if !has_rows && is_column_heading(bare) {
                return check_column_order(section, bare);
            }
        }
        self.current = Some((section, true));
        self.sections.insert(section, self.last_line);
        match section {
            Section::Matrix | Section::Roads => self.add_distances(section, content),
            Section::CityNames | Section::ItemNames | Section::Notes => {
                self.add_texts(section, content)
            }
            Section::Depots => check_depots(content),
            Section::Scores => self.add_numbers(Section::Optional, content),
            // A row that cannot be read costs the map, and nothing else.
            Section::Display => self.add_numbers(section, content).or(Ok(())),
            _ => self.add_numbers(section, content),
        }
    }

    fn take_keyword(&mut self, keyword: Keyword, value: &'a str) -> Result<(), Error> {
        match keyword {
            Keyword::Header(header) => self.take_header(header, value)?,
            Keyword::Section(section) if !is_column_heading(value) => {
                let cause = format!("rows must start on the line after {}", section.title());
                return Err(Error::new(cause));
            }
            Keyword::Section(section) => {
                check_column_order(section, value)?;
                self.sections.insert(section, self.last_line);
                self.current = Some((section, false));
            }
            Keyword::Unsupported(_, Some(harmless)) if decimal(value) == Some(harmless) => {}
            Keyword::Unsupported(what, _) => {
                return Err(Error::new(format!(
                    "the file asks for {what}, which Skerry cannot honour; remove that to solve the rest"
                )));
            }
            Keyword::Remark => {}
            Keyword::End if decimal(value).is_some() || canonical(value).starts_with(ANYWHERE) => {
                let cause = "END closes a file; END CITY sets where a trip ends";
                return Err(Error::new(cause));
            }
            // Reading goes on, because windows get appended to files that already end in EOF.
            Keyword::End => self.current = None,
        }
        // Counts past the limits are refused before any of their rows is stored.
        self.announced(Header::Cities)?;
        self.announced(Header::Items).map(drop)
    }

    fn take_header(&mut self, header: Header, value: &'a str) -> Result<(), Error> {
        let line = self.last_line;
        if header == Header::ProblemKind {
            self.headers.insert(header, (line, value));
            return check_problem_kind(value);
        }
        let (first_line, first) = *self.headers.entry(header).or_insert((line, value));
        if first != value && header != Header::Name {
            let (title, value, first) = (header.title(), quote(value), quote(first));
            let cause = format!("{title} is {value} here but {first} on line {first_line}");
            return Err(Error::new(cause));
        }
        Ok(())
    }

    /// A line outside every section: a title, unless it looks like data.
    fn take_outside_section(&mut self, content: &str) -> Result<(), Error> {
        refuse_unknown_keyword(content)?;
        if words(content).all(|cell| decimal(cell).is_some()) {
            return Err(Error::new(format!(
                "the row {} is in no section; a line such as NODE_COORD_SECTION must come first",
                quote(content)
            )));
        }
        let has_value = content.contains(|c: char| c.is_ascii_digit() || c == ':');
        let cause = match self.warnings.len() {
            _ if !has_value => return Ok(()),
            ..MAX_WARNINGS => format!("{} is no known header, and is ignored", quote(content)),
            MAX_WARNINGS => "this and further unknown lines are ignored".into(),
            _ => return Ok(()),
        };
        self.warnings.push(Error::at(self.last_line, cause));
        Ok(())
    }
}

fn is_column_heading(line: &str) -> bool {
    !words(line).any(|word| decimal(word).is_some())
}

/// A heading that names the columns in another order would otherwise be misread.
fn check_column_order(section: Section, heading: &str) -> Result<(), Error> {
    let (heading, mut names) = (canonical(heading), section.heading().split(", "));
    let is_checked = matches!(
        section,
        Section::Items | Section::Windows | Section::Locations
    );
    if let (true, Some(first), Some(second)) = (is_checked, names.next(), names.next())
        && heading
            .find(second)
            .is_some_and(|at| heading.find(first) > Some(at))
    {
        let cause = format!("the column {first} must come before {second}");
        return Err(Error::new(cause));
    }
    Ok(())
}

/// Names the files and sections that people will try, but that mean something else. A misspelt
/// keyword is refused too: it would drop its limit, and the answer would still be called feasible.
fn refuse_unknown_keyword(line: &str) -> Result<(), Error> {
    let title = line.split([':', '(']).next().unwrap_or(line);
    let keyword = canonical(title);
    let value = line.find(|c: char| c == ':' || c == '=' || c.is_ascii_digit());
    let key = value.map_or("", |start| line[..start].trim_matches(is_padding));
    let cause = if keyword.starts_with("CUSTNO") {
        "this is a heading of Solomon's columns, but no rows of their seven numbers follow".into()
    } else if keyword == "TOURSECTION" {
        "this is a tour, not an instance".into()
    } else if keyword.ends_with("SECTION") {
        format!(
            "the section {} is unknown and may hold a constraint; remove it to solve the rest",
            quote(title.trim_matches(is_padding))
        )
    } else if line.starts_with('{') || (line.starts_with('[') && !is_column_heading(line)) {
        "this looks like a solution or a result, not an instance".into()
    } else if let Some(meant) = near_miss(key) {
        let key = quote(key);
        format!("{key} is no known keyword; did you mean {meant}? Put # before a mere remark")
    } else {
        return Ok(());
    };
    Err(Error::new(cause))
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

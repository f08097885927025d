//! What a file says that decides no score: names, units, maps, road distances, and the user's other
//! columns, such as addresses.

use std::mem::take;

use super::keywords::{DURATIONS, Header, Section, TIMES_OF_DAY, canonical};
use super::raw::{RawInstance, Row, spread};
use crate::Error;
use crate::formats::limits;
use crate::formats::numbers::index;
use crate::formats::text::quote;
use crate::thief::labels::{Labels, NoteColumn, TimeKind};
use crate::thief::{Distances, Parts};

impl RawInstance<'_> {
    pub(super) fn read_labels(&mut self, parts: &mut Parts) -> Result<(), Error> {
        let (cities, is_matrix) = (parts.distances.cities(), parts.distances.metric().is_none());
        let says = |header, value| canonical(&self.label(header)) == canonical(value);
        let are_durations = says(Header::MatrixMeaning, DURATIONS);
        parts.name = self.label(Header::Name);
        parts.knapsack_kind = self.label(Header::KnapsackKind);
        parts.labels = Labels {
            times: TimeKind::of_day_if(says(Header::TimeUnit, TIMES_OF_DAY)),
            cities: self.names(Section::CityNames, "city", cities)?,
            items: self.names(Section::ItemNames, "item", parts.items.len())?,
            distance_unit: self.label(Header::DistanceUnit),
            weight_unit: self.label(Header::WeightUnit),
            profit_unit: self.label(Header::ProfitUnit),
            map: match self.points(Section::Display, cities) {
                Ok(map) if is_matrix => map,
                _ => Vec::new(),
            },
            locations: self.points(Section::Locations, cities)?,
            are_durations,
            roads: self.road_distances(are_durations, cities)?,
            notes: self.note_columns(cities)?,
        };
        Ok(())
    }

    fn names(&mut self, section: Section, noun: &str, count: usize) -> Result<Vec<String>, Error> {
        let name = |row: Option<&Row<Vec<_>>>| row.map_or(String::new(), |it| it.values.concat());
        Ok(match &self.texts(section)[..] {
            [] => Vec::new(),
            rows => spread(rows, noun, count)?.into_iter().map(name).collect(),
        })
    }

    /// One for each city, or none at all.
    fn points(&mut self, section: Section, cities: usize) -> Result<Vec<[f64; 2]>, Error> {
        let rows = self.rows(section);
        if let Some(last) = rows.last().filter(|_| rows.len() < cities) {
            let (section, found) = (section.title(), rows.len());
            let cause = format!("{section} has {found} rows, but there are {cities} cities");
            return Err(Error::at(last.line, cause));
        }
        let rows = spread(rows, "city", cities)?;
        Ok(rows.into_iter().flatten().map(Row::point).collect())
    }

    fn road_distances(
        &mut self,
        are_durations: bool,
        cities: usize,
    ) -> Result<Option<Distances>, Error> {
        let Some(&end) = self.sections.get(&Section::Roads) else {
            return Ok(None);
        };
        let (found, needed) = (self.roads.len(), cities * cities);
        if !are_durations || found != needed {
            let (section, header) = (Section::Roads.title(), Header::MatrixMeaning.title());
            let cause = format!(
                "a {section} needs the line `{header}: {DURATIONS}` and {needed} distances, and has {found}"
            );
            return Err(Error::at(end, cause));
        }
        Ok(Some(Distances::of_square(take(&mut self.roads))))
    }

    /// The columns, in the order in which their headings first appear.
    fn note_columns(&mut self, cities: usize) -> Result<Vec<NoteColumn>, Error> {
        let mut columns: Vec<NoteColumn> = Vec::new();
        for row in take(self.texts(Section::Notes)) {
            let (heading, text) = (&row.values[0], row.values[1].clone());
            let city = index(row.number, row.line, "city", cities)?;
            let known = columns.iter().position(|it| it.heading == *heading);
            let place = known.unwrap_or(columns.len());
            let counted = limits::check(place + 1, limits::NOTE_COLUMNS, "headings of notes");
            counted.map_err(|error| error.at_line(row.line))?;
            columns.resize_with(columns.len().max(place + 1), NoteColumn::default);
            columns[place].heading.clone_from(heading);
            if columns[place].by_city.insert(city, text).is_some() {
                let cause = format!("city {} has two notes under {}", row.number, quote(heading));
                return Err(Error::at(row.line, cause));
            }
        }
        Ok(columns)
    }
}

//! An instance as a file.

use std::fmt::{self, Display, Formatter};

use serde_json::Value as Json;

use super::keywords::{ANYWHERE, DURATIONS, Header, Section, TIMES_OF_DAY};
use crate::thief::labels::TimeKind;
use crate::thief::{Distances, End, Instance, Item, Parts, Window};

/// The instance in the TTP benchmark's layout, with only those additions that it needs. It reads
/// back equal.
pub(crate) fn render(instance: &Instance) -> String {
    fmt::from_fn(|out| {
        write_headers(out, instance.parts())?;
        write_sections(out, instance.parts())
    })
    .to_string()
}

fn write_headers(out: &mut Formatter, parts: &Parts) -> fmt::Result {
    let labels = &parts.labels;
    let mut put =
        |header: Header, value: &dyn Display| writeln!(out, "{}:\t{value}", header.title());
    put(Header::Name, &parts.name)?;
    put(Header::KnapsackKind, &parts.knapsack_kind)?;
    put(Header::Cities, &parts.distances.cities())?;
    put(Header::Items, &parts.items.len())?;
    put(Header::Capacity, &parts.capacity)?;
    put(Header::MinSpeed, &parts.min_speed)?;
    put(Header::MaxSpeed, &parts.max_speed)?;
    put(Header::Rent, &parts.rent)?;
    if parts.departure != 0.0 {
        put(Header::Departure, &parts.departure)?;
    }
    if let Some(latest) = parts.latest_departure {
        put(Header::LatestDeparture, &latest)?;
    }
    if parts.deadline.is_finite() {
        put(Header::Deadline, &parts.deadline)?;
    }
    match parts.end {
        End::Home => {}
        End::City(city) => put(Header::End, &(city + 1))?,
        End::Anywhere => put(Header::End, &ANYWHERE)?,
    }
    if parts.initial_load != 0.0 {
        put(Header::InitialLoad, &parts.initial_load)?;
    }
    if labels.times == TimeKind::OfDay {
        put(Header::TimeUnit, &TIMES_OF_DAY)?;
    }
    let headers = [Header::DistanceUnit, Header::WeightUnit, Header::ProfitUnit];
    let units = [
        &labels.distance_unit,
        &labels.weight_unit,
        &labels.profit_unit,
    ];
    for (header, unit) in headers.into_iter().zip(units).filter(|it| !it.1.is_empty()) {
        put(header, unit)?;
    }
    if labels.are_durations {
        put(Header::MatrixMeaning, &DURATIONS)?;
    }
    put(Header::DistanceKind, &parts.distances.keyword())
}

fn write_sections(out: &mut Formatter, parts: &Parts) -> fmt::Result {
    let (labels, distances) = (&parts.labels, &parts.distances);
    if let Some(metric) = distances.metric() {
        let heading = ["X", "Y", "Z"][..metric.dimensions()].join(", ");
        let points = distances.values().chunks(metric.dimensions()).map(cells);
        write_section(out, Section::Points, &heading, (0..).zip(points))?;
    } else {
        writeln!(out, "{}:\tFULL_MATRIX", Header::MatrixLayout.title())?;
        write_matrix(out, Section::Matrix, distances)?;
    }
    let item = |item: &Item| [cells([item.profit, item.weight, f64::from(item.city + 1)])];
    write_rows(out, Section::Items, parts.items.iter().map(item))?;
    let windows = (0..parts.windows.len()).map(|city| {
        let binding = parts.windows_of(city).filter(|&it| it != Window::ALWAYS);
        binding.map(|window| cells([window.earliest, window.latest]))
    });
    write_rows(out, Section::Windows, windows)?;
    let service = (parts.service.iter()).map(|&time| (time > 0.0).then_some(time));
    write_rows(out, Section::Service, service)?;
    write_rows(out, Section::Optional, parts.prizes.iter())?;
    if let Some(roads) = &labels.roads {
        write_matrix(out, Section::Roads, roads)?;
    }
    let point = |point| [cells(point)];
    write_rows(out, Section::Display, labels.map.iter().map(point))?;
    write_rows(out, Section::Locations, labels.locations.iter().map(point))?;
    let quoted = |text: &String| Json::from(text.as_str());
    let notes = labels.notes.iter().flat_map(|column| {
        let heading = quoted(&column.heading);
        let row = move |(&city, text)| (city, format!("{heading}\t{}", quoted(text)));
        column.by_city.iter().map(row)
    });
    write_section(out, Section::Notes, Section::Notes.heading(), notes)?;
    let name = |name| [quoted(name)];
    write_rows(out, Section::CityNames, labels.cities.iter().map(name))?;
    write_rows(out, Section::ItemNames, labels.items.iter().map(name))
}

fn write_matrix(out: &mut Formatter, section: Section, matrix: &Distances) -> fmt::Result {
    writeln!(out, "{}", section.title())?;
    (1..).zip(matrix.values()).try_for_each(|(written, entry)| {
        let ends_row = written % matrix.cities() == 0;
        write!(out, "{entry}{}", if ends_row { '\n' } else { ' ' })
    })
}

/// Writes the rows of each city or item in turn.
fn write_rows<Rows>(
    out: &mut Formatter,
    section: Section,
    all: impl Iterator<Item = Rows>,
) -> fmt::Result
where
    Rows: IntoIterator<Item: Display>,
{
    let numbered = |(index, rows): (u32, Rows)| rows.into_iter().map(move |row| (index, row));
    write_section(
        out,
        section,
        section.heading(),
        (0..).zip(all).flat_map(numbered),
    )
}

/// Each row comes with the index of its city or item. Without any, only the items still get their title.
fn write_section(
    out: &mut Formatter,
    section: Section,
    heading: &str,
    rows: impl Iterator<Item = (u32, impl Display)>,
) -> fmt::Result {
    let mut rows = rows.peekable();
    if rows.peek().is_some() || section == Section::Items {
        writeln!(out, "{}\t(INDEX, {heading}):", section.title())?;
    }
    rows.try_for_each(|(index, row)| writeln!(out, "{}\t{row}", index + 1))
}

fn cells(values: impl AsRef<[f64]>) -> impl Display {
    fmt::from_fn(move |out| {
        let gaps = std::iter::once("").chain(std::iter::repeat("\t"));
        gaps.zip(values.as_ref())
            .try_for_each(|(gap, value)| write!(out, "{gap}{value}"))
    })
}

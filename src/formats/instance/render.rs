//! An instance as a file.

use std::fmt::{self, Display, Formatter};

use super::keywords::{ANYWHERE, DURATIONS, Header, Section, TIMES_OF_DAY};
use super::notes;
use crate::thief::labels::{EdgeWeights, TimeKind};
use crate::thief::{Distances, End, Instance, Parts, Window};

/// The instance in the TTP benchmark's layout, with only those additions that it needs. It reads
/// back equal.
pub(crate) fn render(instance: &Instance) -> String {
    fmt::from_fn(|out| {
        write_headers(out, instance.parts())?;
        write_distances(out, &instance.parts().distances)?;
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
    let end = match parts.end {
        End::Home => String::new(),
        End::City(city) => (city + 1).to_string(),
        End::Anywhere => ANYWHERE.into(),
    };
    let unless = |value: f64, usual| {
        if value == usual {
            String::new()
        } else {
            value.to_string()
        }
    };
    let only_if = |holds: bool, text: &str| String::from(if holds { text } else { "" });
    let latest_departure = parts.latest_departure.map(|time| time.to_string());
    let are_durations = labels.edge_weights != EdgeWeights::Distances;
    let additions = [
        (Header::Departure, unless(parts.departure, 0.0)),
        (
            Header::LatestDeparture,
            latest_departure.unwrap_or_default(),
        ),
        (Header::Deadline, unless(parts.deadline, f64::INFINITY)),
        (Header::End, end),
        (Header::InitialLoad, unless(parts.initial_load, 0.0)),
        (
            Header::TimeUnit,
            only_if(labels.times == TimeKind::OfDay, TIMES_OF_DAY),
        ),
        (Header::DistanceUnit, labels.distance_unit.clone()),
        (Header::WeightUnit, labels.weight_unit.clone()),
        (Header::ProfitUnit, labels.profit_unit.clone()),
        (Header::MatrixMeaning, only_if(are_durations, DURATIONS)),
    ];
    for (header, value) in additions.iter().filter(|(_, value)| !value.is_empty()) {
        put(*header, value)?;
    }
    put(Header::DistanceKind, &parts.distances.keyword())
}

fn write_distances(out: &mut Formatter, distances: &Distances) -> fmt::Result {
    let Some(metric) = distances.metric() else {
        writeln!(out, "{}:\tFULL_MATRIX", Header::MatrixLayout.title())?;
        return write_matrix(out, Section::Matrix, distances);
    };
    let columns = if metric.dimensions() == 3 {
        "X, Y, Z"
    } else {
        "X, Y"
    };
    let points = distances.values().chunks(metric.dimensions());
    write_rows(
        out,
        Section::Points,
        columns,
        points.map(|point| Some(cells(point))),
    )
}

fn write_matrix(out: &mut Formatter, section: Section, matrix: &Distances) -> fmt::Result {
    writeln!(out, "{}", section.title())?;
    (1..).zip(matrix.values()).try_for_each(|(written, entry)| {
        let gap = if written % matrix.cities() == 0 {
            '\n'
        } else {
            ' '
        };
        write!(out, "{entry}{gap}")
    })
}

fn write_sections(out: &mut Formatter, parts: &Parts) -> fmt::Result {
    let items = (parts.items.iter())
        .map(|item| Some(cells([item.profit, item.weight, f64::from(item.city + 1)])));
    write_rows(
        out,
        Section::Items,
        "PROFIT, WEIGHT, ASSIGNED NODE NUMBER",
        items,
    )?;
    let windows = (0..parts.windows.len()).map(|city| {
        let binding = parts.windows_of(city).filter(|&it| it != Window::ALWAYS);
        binding.map(|window| cells([window.earliest, window.latest]))
    });
    write_rows(out, Section::Windows, "EARLIEST, LATEST", windows)?;
    let service = (parts.service.iter()).map(|&time| (time > 0.0).then_some(time));
    write_rows(out, Section::Service, "DURATION", service)?;
    write_rows(
        out,
        Section::Optional,
        "PRIZE",
        parts.prizes.iter().copied(),
    )?;
    if let EdgeWeights::Durations {
        distances: Some(roads),
    } = &parts.labels.edge_weights
    {
        write_matrix(out, Section::Roads, roads)?;
    }
    let map = parts.labels.map.iter().map(|point| Some(cells(point)));
    write_rows(out, Section::Display, "X, Y", map)?;
    let locations = (parts.labels.locations.iter()).map(|point| Some(cells(point)));
    write_rows(out, Section::Locations, "LATITUDE, LONGITUDE", locations)?;
    notes::write(out, &parts.labels.notes)?;
    let quoted = |name: &String| Some(serde_json::Value::from(name.as_str()));
    write_rows(
        out,
        Section::CityNames,
        "NAME",
        parts.labels.cities.iter().map(quoted),
    )?;
    write_rows(
        out,
        Section::ItemNames,
        "NAME",
        parts.labels.items.iter().map(quoted),
    )
}

/// The rows of each city or item, numbered from 1. Without any, only the items still get their title.
fn write_rows(
    out: &mut Formatter,
    section: Section,
    columns: &str,
    rows: impl Iterator<Item = impl IntoIterator<Item = impl Display>>,
) -> fmt::Result {
    let mut rows = (1..)
        .zip(rows)
        .flat_map(|(number, rows)| rows.into_iter().map(move |row| (number, row)))
        .peekable();
    if rows.peek().is_some() || section == Section::Items {
        writeln!(out, "{}\t(INDEX, {columns}):", section.title())?;
    }
    rows.try_for_each(|(number, row): (usize, _)| writeln!(out, "{number}\t{row}"))
}

fn cells(values: impl AsRef<[f64]>) -> impl Display {
    fmt::from_fn(move |out| {
        let gaps = std::iter::once("").chain(std::iter::repeat("\t"));
        gaps.zip(values.as_ref())
            .try_for_each(|(gap, value)| write!(out, "{gap}{value}"))
    })
}

//! What a file says, row by row, before the rows are checked against each other.

use std::collections::BTreeMap;

use super::keywords::{Header, Section, canonical};
use crate::Error;
use crate::formats::limits;
use crate::formats::numbers::{Notation, Quantity, index, whole};
use crate::formats::text::{is_padding, quote};
use crate::thief::Window;

/// A row that starts with the number of its city or item.
pub(super) struct NumberedRow<T> {
    pub(super) line: usize,
    pub(super) number: usize,
    pub(super) value: T,
}

/// Profit, weight and the city's number as written.
pub(super) type ItemRow = NumberedRow<(f64, f64, usize)>;

#[derive(Default)]
pub(super) struct RawInstance<'a> {
    /// Each header's line and value.
    pub(super) headers: BTreeMap<Header, (usize, &'a str)>,
    /// Each section's last line.
    pub(super) sections: BTreeMap<Section, usize>,
    /// The third coordinate is NaN where a row has none.
    pub(super) points: Vec<NumberedRow<[f64; 3]>>,
    pub(super) display: Vec<NumberedRow<[f64; 2]>>,
    pub(super) service: Vec<NumberedRow<f64>>,
    pub(super) prizes: Vec<NumberedRow<Option<f64>>>,
    pub(super) city_names: Vec<NumberedRow<String>>,
    pub(super) item_names: Vec<NumberedRow<String>>,
    /// A heading and a text.
    pub(super) notes: Vec<NumberedRow<[String; 2]>>,
    pub(super) locations: Vec<NumberedRow<[f64; 2]>>,
    /// In place of `DIMENSION`, for a form that has none.
    pub(super) counted_cities: Option<usize>,
    pub(super) items: Vec<ItemRow>,
    pub(super) windows: Vec<NumberedRow<Window>>,
    pub(super) matrix: Vec<f64>,
    /// The cells of the matrix that are no distances, by place. Only the diagonal may have them.
    pub(super) matrix_faults: Vec<(usize, Error)>,
    pub(super) roads: Vec<f64>,
    pub(super) notation: Notation,
    pub(super) warnings: Vec<Error>,
    pub(super) last_line: usize,
}

impl RawInstance<'_> {
    /// The number of cities or items that a header announces.
    pub(super) fn announced(&self, header: Header) -> Result<Option<usize>, Error> {
        let Some(&(line, value)) = self.headers.get(&header) else {
            return Ok(self.counted_cities.filter(|_| header == Header::Cities));
        };
        let (noun, limit) = match header {
            Header::Items => ("items", limits::ITEMS),
            _ if self.sections.contains_key(&Section::Matrix) => {
                ("cities in a matrix", limits::MATRIX_CITIES)
            }
            _ => ("cities", limits::CITIES),
        };
        whole(value.trim_start_matches(','), header.title())
            .and_then(|count| within(count, limit, noun))
            .map(Some)
            .map_err(|error| error.at_line(line))
    }

    pub(super) fn add_point(&mut self, line: usize, row: &str) -> Result<(), Error> {
        let is_spatial = match self.headers.get(&Header::DistanceKind) {
            Some((_, kind)) => kind.contains('3') && canonical(kind).ends_with("3D"),
            None => self.notation.cells(row).count() == 4,
        };
        let (city, x, y, z) = if is_spatial {
            let [city, x, y, z] = self.notation.columns(row, ["city", "x", "y", "z"])?;
            (city, x, y, Some(z))
        } else {
            let [city, x, y] = self.notation.columns(row, ["city", "x", "y"])?;
            (city, x, y, None)
        };
        let mut read = |cell, name| self.notation.number(line, cell, name, Quantity::Coordinate);
        let value = [
            read(x, "x")?,
            read(y, "y")?,
            z.map_or(Ok(f64::NAN), |z| read(z, "z"))?,
        ];
        add_row(&mut self.points, line, city, value)
    }

    /// A row that cannot be read costs the map, and nothing else.
    pub(super) fn add_display_point(&mut self, line: usize, row: &str) -> Option<()> {
        let mut notation = Notation::default();
        let [city, x, y] = notation.columns(row, ["city", "x", "y"]).ok()?;
        let mut read = |cell| notation.number(line, cell, "", Quantity::Coordinate).ok();
        let point = NumberedRow::new(line, city, "", [read(x)?, read(y)?]).ok()?;
        (self.display.len() <= limits::MATRIX_CITIES).then(|| self.display.push(point))
    }

    pub(super) fn add_location(&mut self, line: usize, row: &str) -> Result<(), Error> {
        // A notation of its own keeps these rows from deciding how any other number is read.
        let mut notation = Notation::default();
        let [city, north, east] = notation.columns(row, ["city", "latitude", "longitude"])?;
        let mut read = |cell, name| notation.number(line, cell, name, Quantity::Coordinate);
        let value = [read(north, "the latitude")?, read(east, "the longitude")?];
        if value[0].abs() > 90.0 || value[1].abs() > 180.0 {
            return Err(Error::new(
                "a latitude lies from -90 to 90, and a longitude from -180 to 180",
            ));
        }
        add_row(&mut self.locations, line, city, value)
    }

    pub(super) fn add_service(&mut self, line: usize, row: &str) -> Result<(), Error> {
        let [city, duration] = self.notation.columns(row, ["city", "duration"])?;
        let value =
            (self.notation).number(line, duration, "the service time", Quantity::Duration)?;
        add_row(&mut self.service, line, city, value)
    }

    pub(super) fn add_prize(&mut self, line: usize, row: &str) -> Result<(), Error> {
        let [city, prize] = self.notation.columns(row, ["city", "prize"])?;
        let prize = (self.notation).number(line, prize, "the prize", Quantity::Amount)?;
        add_row(&mut self.prizes, line, city, Some(prize))
    }

    /// A number, then a name: a JSON string, or else the rest of the line.
    pub(super) fn add_name(
        &mut self,
        section: Section,
        line: usize,
        row: &str,
    ) -> Result<(), Error> {
        let (names, noun) = match section {
            Section::CityNames => (&mut self.city_names, "the city"),
            _ => (&mut self.item_names, "the item"),
        };
        within(names.len() + 1, limits::ITEMS, "names")?;
        let (number, name) = row.split_once(is_padding).unwrap_or((row, ""));
        let name = match name.trim_matches(|c| is_padding(c) && c != '"') {
            name if name.starts_with('"') => serde_json::from_str(name).map_err(|_| {
                Error::new(format!(
                    "the quotation marks in {} don't match",
                    quote(name)
                ))
            })?,
            name => name.to_owned(),
        };
        names.push(NumberedRow::new(line, number, noun, name)?);
        Ok(())
    }

    pub(super) fn add_item(&mut self, line: usize, row: &str) -> Result<(), Error> {
        within(self.items.len() + 1, limits::ITEMS, "items")?;
        let names = ["item", "profit", "weight", "city"];
        let [item, profit, weight, city] = self.notation.columns(row, names)?;
        let mut read = |cell, name| self.notation.number(line, cell, name, Quantity::Amount);
        let (profit, weight) = (read(profit, "the profit")?, read(weight, "the weight")?);
        let value = (profit, weight, whole(city, "the city")?);
        self.items
            .push(NumberedRow::new(line, item, "the item", value)?);
        Ok(())
    }

    /// Adds the next city of a form that has a row for each: its x, y, service time and window.
    pub(super) fn add_customer(&mut self, line: usize, cells: [&str; 5]) -> Result<(), Error> {
        let [x, y, service, opens, closes] = cells;
        let number = within(
            self.display.len() + 1,
            limits::CUSTOMERS,
            "cities in this form",
        )?;
        let mut read = |cell, name, quantity| self.notation.number(line, cell, name, quantity);
        let point = [
            read(x, "x", Quantity::Coordinate)?,
            read(y, "y", Quantity::Coordinate)?,
        ];
        let service = read(service, "the service time", Quantity::Duration)?;
        let window = self.window(line, [opens, closes])?;
        self.display.push(NumberedRow::at(line, number, point));
        self.service.push(NumberedRow::at(line, number, service));
        self.windows.push(NumberedRow::at(line, number, window));
        self.counted_cities = Some(number);
        self.sections.insert(Section::Matrix, line);
        self.last_line = line;
        Ok(())
    }

    /// The Euclidean distances between the customers, row by row.
    pub(super) fn straight_lines(&self) -> impl Iterator<Item = f64> {
        let points = || self.display.iter().map(|row| row.value);
        let between =
            |[x, y]: [f64; 2], [u, v]: [f64; 2]| ((x - u) * (x - u) + (y - v) * (y - v)).sqrt();
        points().flat_map(move |from| points().map(move |to| between(from, to)))
    }

    pub(super) fn add_window(&mut self, line: usize, row: &str) -> Result<(), Error> {
        let [city, earliest, latest] =
            self.notation.columns(row, ["city", "earliest", "latest"])?;
        let value = self.window(line, [earliest, latest])?;
        add_row(&mut self.windows, line, city, value)
    }

    pub(super) fn window(&mut self, line: usize, bounds: [&str; 2]) -> Result<Window, Error> {
        let mut read = |cell, name, quantity| self.notation.number(line, cell, name, quantity);
        Ok(Window {
            earliest: read(bounds[0], "the earliest time", Quantity::Opening)?,
            latest: read(bounds[1], "the latest time", Quantity::Deadline)?,
        })
    }

    pub(super) fn add_road_distances(&mut self, line: usize, row: &str) -> Result<(), Error> {
        for cell in self.notation.cells(row) {
            within(self.roads.len() + 1, limits::MATRIX_CELLS, "distances")?;
            let distance = (self.notation).number(line, cell, "a distance", Quantity::Distance)?;
            self.roads.push(distance);
        }
        Ok(())
    }

    pub(super) fn add_distances(&mut self, line: usize, row: &str) -> Result<(), Error> {
        for cell in self.notation.cells(row) {
            within(self.matrix.len() + 1, limits::MATRIX_CELLS, "distances")?;
            let distance = (self.notation).number(line, cell, "a distance", Quantity::Distance);
            // One more fault than the longest diagonal has cells is sure to lie off it.
            if let Err(fault) = &distance
                && self.matrix_faults.len() <= limits::MATRIX_CITIES
            {
                self.matrix_faults.push((self.matrix.len(), fault.clone()));
            }
            self.matrix.push(distance.unwrap_or(0.0));
        }
        Ok(())
    }
}

/// Adds a row whose first cell is the `number` of a city, unless there are too many `rows` of the kind.
fn add_row<T>(
    rows: &mut Vec<NumberedRow<T>>,
    line: usize,
    number: &str,
    value: T,
) -> Result<(), Error> {
    within(rows.len() + 1, limits::CITIES, "rows in one section")?;
    rows.push(NumberedRow::new(line, number, "the city", value)?);
    Ok(())
}

impl<T> NumberedRow<T> {
    pub(super) fn at(line: usize, number: usize, value: T) -> Self {
        Self {
            line,
            number,
            value,
        }
    }

    fn new(line: usize, number: &str, name: &str, value: T) -> Result<Self, Error> {
        Ok(Self::at(line, whole(number, name)?, value))
    }
}

fn within(count: usize, limit: usize, noun: &str) -> Result<usize, Error> {
    if count > limit {
        return Err(Error::new(format!("too many {noun}: the limit is {limit}")));
    }
    Ok(count)
}

/// Sorts rows by their numbers, which must be distinct and between 1 and `count`.
pub(super) fn sort_by_number<T>(
    rows: &mut [NumberedRow<T>],
    noun: &str,
    count: usize,
) -> Result<(), Error> {
    rows.sort_unstable_by_key(|row| (row.number, row.line));
    if let Some([first, again]) = rows.array_windows().find(|[a, b]| a.number == b.number) {
        let (number, line) = (first.number, first.line);
        let cause = format!("{noun} {number} is listed twice, first on line {line}");
        return Err(Error::new(cause).at_line(again.line));
    }
    rows.iter().try_for_each(|row| {
        let known = index(row.number, noun, count);
        known.map(drop).map_err(|error| error.at_line(row.line))
    })
}

/// A value for each of `count` cities or items: that of its row, or else `default`.
pub(super) fn spread<T: Clone>(
    rows: &mut [NumberedRow<T>],
    noun: &str,
    count: usize,
    default: T,
) -> Result<Vec<T>, Error> {
    sort_by_number(rows, noun, count)?;
    let mut values = vec![default; count];
    for row in rows {
        values[row.number - 1] = row.value.clone();
    }
    Ok(values)
}

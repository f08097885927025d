//! A timetable as a solution, after someone has reordered or removed its rows or changed its items.
//! Only the columns `stop` and `picked` count.

use std::collections::HashMap;
use std::path::Path;

use crate::Error;
use crate::error::setting_to;
use crate::formats::solution;
use crate::formats::text::{self, quote};
use crate::sheets::import::{key, unknown_stop};
use crate::sheets::sheet::{Book, Column, Grid, Sheet, SheetRow};
use crate::thief::{End, Instance, Solution};

const STOP: Column = Column::required(&["stop"]);
const PICKED: Column = Column::optional(&["picked"]);

/// The solution in a timetable or the best one in a solution file, and how many the file holds.
pub(crate) fn read_any(path: &Path, instance: &Instance) -> Result<(Solution, usize), Error> {
    let bytes = text::read_bytes(path)?;
    let is_workbook = bytes.starts_with(b"PK\x03\x04");
    let is_json = bytes.trim_ascii_start().starts_with(b"{");
    let book = (!is_json).then(|| Book::of_bytes(bytes.clone(), path));
    let has_stops = |book: &Book| is_timetable(&book.grids[0]);
    match book.filter(|book| is_workbook || book.as_ref().is_ok_and(has_stops)) {
        Some(book) => Ok((of_book(&book?, instance)?, 1)),
        None => (text::decode(bytes).and_then(|text| solution::parse_all(&text, instance)))
            .map_err(|error| error.in_file(path)),
    }
}

fn is_timetable(grid: &Grid) -> bool {
    Sheet::columns_in(grid, &[STOP]) > 0
}

fn of_book(book: &Book, instance: &Instance) -> Result<Solution, Error> {
    let is_called_so = |grid: &Grid| grid.name == "Timetable";
    let grid = book.require("timetable", &[&is_called_so, &is_timetable])?;
    let sheet = Sheet::of(grid, &[STOP, PICKED])?;
    if let Some(row) = sheet.first_hidden_row() {
        let cause = format!("row {row} is hidden; show it to keep its stop, or delete it");
        return Err(sheet.error(cause));
    } else if !sheet.has(PICKED) && !instance.items().is_empty() {
        return Err(sheet.error("the header has no column `picked`, which says what is taken"));
    }
    let mut by_name = HashMap::<_, Vec<_>>::new();
    for city in 0..instance.cities() as u32 {
        let name = key(&instance.city_name(city));
        by_name.entry(name).or_default().push(city);
    }
    let mut solution = Solution::empty_handed(instance, vec![0]);
    let mut row_of = HashMap::new();
    for (position, row) in sheet.rows().enumerate() {
        let name = row.text(STOP)?;
        // A CSV file has an apostrophe before a name that would pass for a formula.
        let cities =
            (by_name.get(&key(name))).or_else(|| by_name.get(&key(name.strip_prefix('\'')?)));
        let is_return = instance.end() == End::Home && position + 1 == sheet.rows().len();
        let city = match cities.map(Vec::as_slice) {
            None => return Err(row.refuse(STOP, unknown_stop(name, instance.city_names()))),
            Some([0, ..]) if position == 0 || is_return => 0,
            Some([0]) => {
                let fault = "is where the trip starts, so its row must stay where it was";
                return Err(row.refuse(STOP, fault));
            }
            // The start may have the name of the end.
            Some(&[city] | &[0, city]) => city,
            Some(_) => return Err(row.refuse(STOP, "is the name of several stops")),
        };
        if city != 0 {
            if let Some(first) = row_of.insert(city, row.number_in_file()) {
                return Err(row.refuse(STOP, format!("is visited twice, first in row {first}")));
            }
            solution.tour.push(city);
        }
        pick(row, city, instance, &mut solution.picked)?;
    }
    let is_missing = |city: &u32| !instance.is_optional(*city) && !row_of.contains_key(city);
    let name = |city| quote(&instance.city_name(city));
    if let Some(city) = (1..instance.cities() as u32).find(is_missing) {
        let (name, done) = (name(city), setting_to("done", instance.city_name(city)));
        return Err(sheet.error(format!(
            "{name} must be visited, but has no row; to drop that stop, import again with {done}"
        )));
    }
    if let End::City(end) = instance.end()
        && solution.tour.last() != Some(&end)
    {
        let cause = format!(
            "the trip ends at {}, so its row must be the last",
            name(end)
        );
        return Err(sheet.error(cause));
    }
    Ok(solution)
}

/// Picks the items that a row lists. A name may hold a separator itself, so the longest name wins.
fn pick(row: SheetRow, city: u32, instance: &Instance, picked: &mut [bool]) -> Result<(), Error> {
    const SEPARATORS: [char; 2] = [';', ','];
    let named = |&item: &u32| (key(&instance.item_name(item)), item);
    let names = Vec::from_iter(instance.items_in(city).iter().map(named));
    let cell = key(&row.cell(PICKED).replace('\n', ";"));
    let mut rest = cell.as_str();
    loop {
        rest = rest.trim_start_matches([';', ',', ' ']);
        if rest.is_empty() {
            return Ok(());
        }
        let after = |(name, item): &(String, u32)| {
            let after_apostrophe = || rest.strip_prefix('\'')?.strip_prefix(name);
            let tail = rest.strip_prefix(name).or_else(after_apostrophe)?;
            let is_whole = tail.is_empty() || tail.trim_start().starts_with(SEPARATORS);
            (is_whole && !picked[*item as usize]).then_some((tail, *item))
        };
        let longest = names.iter().filter_map(after).min_by_key(|it| it.0.len());
        let Some((tail, item)) = longest else {
            let name = quote(rest.split(';').next().unwrap_or(rest));
            let cause = format!("{name} is no item of this stop, or is listed twice");
            return Err(row.error(PICKED, cause));
        };
        (rest, picked[item as usize]) = (tail, true);
    }
}

//! A table with a row and a column for each stop.

use super::cells::{Caption, Request, Scale, is_value};
use super::layout::Layout;
use super::{NO_WAY, Table, check_positions, labellings, mirror, mirror_padding, positions};
use crate::Error;
use crate::formats::text::{quote, some_of};
use crate::sheets::import::names::Names;
use crate::sheets::import::notes::Notes;
use crate::sheets::sheet::records::{Record, UNCALCULATED};
use crate::sheets::sheet::units::Measure;
use crate::sheets::sheet::{Grid, convention_of};

/// So many rows decide which separator a table has.
const SAMPLED_ROWS: usize = 20;

/// The separator that gives the most values.
fn separator(grid: &Grid) -> u8 {
    let values = |separator: &&u8| {
        let rows = grid.records(**separator).take(SAMPLED_ROWS).flatten();
        rows.map(|row| row.cells().filter(|cell| is_value(cell)).count())
            .sum::<usize>()
    };
    grid.separators()
        .iter()
        .rev()
        .max_by_key(values)
        .map_or(b',', |best| *best)
}

/// Whether the grid's header names most of the stops, or it has values and a name that says what they are.
pub(super) fn fits(grid: &Grid, stops: &Names) -> bool {
    let (separator, positions) = (separator(grid), positions(stops));
    let rows = || grid.records(separator).flatten();
    if Caption::of(&grid.name, Measure::Distance).measure.is_some() {
        return rows().any(|row| {
            row.cells()
                .any(|cell| is_value(cell) || cell == UNCALCULATED)
        });
    }
    // A table that lacks a stop must be refused, and not passed over.
    let names_most = |row: Record| {
        let is_name = |cell: &&str| !is_value(cell) && stops.find(cell).is_some();
        row.cells().filter(is_name).count() > (stops.all.len() / 2).max(2)
    };
    rows().take(SAMPLED_ROWS).any(names_most)
        || Layout::find(rows, stops, labellings(stops, &positions))
            .is_ok_and(|it| it.header.is_some())
}

pub(super) fn read(
    grid: &Grid,
    stops: &Names,
    request: Request,
    notes: &mut Notes,
) -> Result<Table, Error> {
    let (count, separator, positions) = (stops.all.len(), separator(grid), positions(stops));
    grid.check_calculated(|_, _| true)?;
    // A large table is read again for each step, since its cells as text would fill the memory.
    let rows = || grid.records(separator).flatten();
    let layout = Layout::find(rows, stops, labellings(stops, &positions))?;
    let cells = || {
        (rows().filter(|row| row.number > layout.top)).flat_map(|row| {
            let texts = layout
                .columns
                .iter()
                .filter_map(|&(_, place)| row.text_at(place));
            Vec::from_iter(texts.map(str::to_owned))
        })
    };
    let convention = convention_of(cells(), separator);
    let titles = Vec::from_iter(rows().take_while(|row| row.number < layout.first_row()));
    let caption = caption(&layout, &titles, grid, request);
    let scale = Scale::new(&caption, request, cells)?;
    check_positions(layout.labelling, stops)?;
    let is_header =
        |row: &&Record| row.cells().filter(|cell| !cell.is_empty()).count() >= count.max(3);
    if let Some(row) = titles
        .last()
        .filter(is_header)
        .filter(|_| layout.header.is_none())
    {
        return Err(Error::new(format!(
            "row {} looks like a header, but names no stops; write their names there, or delete the \
             row if the columns are in the order of the stops",
            row.number
        )));
    }
    let others = some_of(layout.other_headings());
    if !others.is_empty() {
        notes.add(grid.error(format!(
            "row {}: these columns are not used: {others}",
            layout.top
        )));
    }

    let mut entries = vec![f64::NAN; count * count];
    let (mut seen, mut order, mut blanks, mut first_blank) =
        (vec![false; count], Vec::new(), 0, None);
    let is_below =
        |row: &Result<Record, Error>| row.as_ref().map_or(true, |row| row.number > layout.top);
    for (position, row) in grid.records(separator).filter(is_below).enumerate() {
        let row = row?;
        let Some(from) = layout.stop_of(&row, position)? else {
            continue;
        };
        let refuse = |stop: usize, cause: String| {
            let (row, stop) = (row.number, quote(&stops.all[stop]));
            Error::new(format!("row {row}, column {stop}: {cause}"))
        };
        if std::mem::replace(&mut seen[from], true) {
            let (row, name) = (row.number, quote(&stops.all[from]));
            return Err(Error::new(format!("row {row}: {name} is used twice")));
        }
        order.push(from);
        for &(to, place) in layout.columns.iter().filter(|&&(to, _)| to != from) {
            let cell = row.cell(place);
            if cell.is_empty() {
                blanks += 1;
                first_blank.get_or_insert_with(|| refuse(to, format!("the cell is empty{NO_WAY}")));
                continue;
            }
            entries[from * count + to] = (scale.value(&row, place, &convention))
                .map_err(|fault| refuse(to, format!("{} {fault}", quote(cell))))?;
        }
    }
    if let Some(stop) = seen.iter().position(|&seen| !seen) {
        let below = rows().filter(|row| row.number > layout.top);
        let labels = Vec::from_iter(below.map(|row| layout.label_of(&row).to_owned()));
        let is_other = |label: &&str| !label.is_empty() && layout.labelling.find(label).is_none();
        let others = match some_of(labels.iter().map(String::as_str).filter(is_other)) {
            others if others.is_empty() => others,
            others => format!("; these rows are no stops: {others}"),
        };
        let (noun, name) = (scale.measure.noun(), quote(&stops.all[stop]));
        return Err(Error::new(format!(
            "no row has the {noun}s from {name}{others}"
        )));
    }
    // Cells may be empty only in a table that gives each pair once.
    let is_triangle = mirror(&mut entries, count).is_none() && 2 * blanks == count * (count - 1);
    if let Some(blank) = first_blank.filter(|_| !is_triangle) {
        return Err(blank);
    }
    mirror_padding(&mut entries, &order);
    Ok(Table {
        origin: grid.origin.clone(),
        scale,
        entries,
        is_captioned: caption.measure.is_some() || scale.stated.is_some(),
    })
}

/// What the corner says, then the titles from the nearest up, then the worksheet's name.
fn caption(layout: &Layout, titles: &[Record], grid: &Grid, request: Request) -> Caption {
    let titles = titles
        .iter()
        .rev()
        .map(|row| Vec::from_iter(row.cells()).join(" ").trim().to_owned());
    let texts = [layout.corner.clone()]
        .into_iter()
        .chain(titles)
        .chain([grid.name.clone()]);
    texts.fold(Caption::default(), |caption, text| {
        let expected = caption.measure.unwrap_or(request.measure);
        caption.or(Caption::of(&text, expected))
    })
}

/// The first two headings of a table that may be a list of pairs: below them, a row names two stops.
pub(super) fn headings_of_pairs(grid: &Grid, stops: &Names) -> Option<[String; 2]> {
    let rows = Vec::from_iter(grid.records(separator(grid)).flatten().take(SAMPLED_ROWS));
    let names_two = |row: &Record| (0..2).all(|place| stops.find(row.cell(place)).is_some());
    let header = &rows[rows.iter().position(names_two)?.checked_sub(1)?];
    let headings = [0, 1].map(|place| header.cell(place).to_owned());
    headings
        .iter()
        .all(|it| !it.is_empty() && !is_value(it) && stops.find(it).is_none())
        .then_some(headings)
}

//! A table with a row and a column for each stop.

use super::cells::{Caption, Request, Scale, is_value};
use super::layout::Layout;
use super::{NO_WAY, Table, doubt_about_positions, labellings, mirror, mirror_padding, positions};
use crate::Error;
use crate::formats::text::{quote, some_of};
use crate::sheets::import::names::Names;
use crate::sheets::import::warnings::Warnings;
use crate::sheets::sheet::records::Record;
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

/// Whether the grid's header names all the stops, or it has values and a name that says what they are.
pub(super) fn fits(grid: &Grid, stops: &Names) -> bool {
    let (separator, positions) = (separator(grid), positions(stops));
    let rows = || grid.records(separator).flatten();
    if Caption::of(&grid.name, Measure::Distance).measure.is_some() {
        return rows().any(|row| row.cells().any(is_value));
    }
    Layout::find(rows, stops, labellings(stops, &positions)).is_ok_and(|it| it.header.is_some())
}

pub(super) fn read(
    grid: &Grid,
    stops: &Names,
    request: Request,
    warnings: &mut Warnings,
) -> Result<Table, Error> {
    let (count, separator, positions) = (stops.all.len(), separator(grid), positions(stops));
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
    let scale = Scale::new(&caption, request, cells()).map_err(Error::new)?;
    for doubt in doubts(&layout, &titles, stops) {
        warnings.add(grid.error(doubt));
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
        caption,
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

fn doubts(layout: &Layout, titles: &[Record], stops: &Names) -> impl Iterator<Item = String> {
    let others = Vec::from_iter(layout.other_headings());
    let unused = (!others.is_empty()).then(|| {
        let (row, others) = (layout.top, some_of(others.into_iter()));
        format!("row {row}: these columns are not used: {others}")
    });
    let filled = |row: &&Record| {
        row.cells().filter(|cell| !cell.is_empty()).count() >= stops.all.len().max(3)
    };
    let unknown_header = titles
        .last()
        .filter(filled)
        .filter(|_| layout.header.is_none())
        .map(|row| {
            format!(
                "row {} names no stops, so the columns are taken to be in the order of the stops",
                row.number
            )
        });
    [
        unused,
        unknown_header,
        doubt_about_positions(layout.labelling, stops),
    ]
    .into_iter()
    .flatten()
}

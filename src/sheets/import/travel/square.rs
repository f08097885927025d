//! The values of a table with a row and a column for each stop.

use super::caption::Caption;
use super::doubts::check_positions;
use super::layout::{Layout, SAMPLED_ROWS, Square};
use super::table::{NO_WAY, Table, is_value};
use crate::Error;
use crate::error::setting_to;
use crate::formats::decimal_marks::Convention;
use crate::formats::text::{quote, some_of};
use crate::sheets::import::stops::Stops;
use crate::sheets::sheet::convention_of;
use crate::sheets::sheet::records::{Record, UNCALCULATED};
use crate::sheets::sheet::units::Measure;

impl Square<'_> {
    /// Whether the header names most of the stops, or the grid has values and a name that says what
    /// they are.
    pub(super) fn fits(&self) -> bool {
        if Caption::measure_of(&self.grid.name).is_some() {
            let has_value = |row: Record| row.cells().any(|it| is_value(it) || it == UNCALCULATED);
            return self.below(0).any(has_value);
        }
        // A table that lacks a stop must be refused, and not passed over.
        let names_most = |row: Record| {
            let is_name = |cell: &&str| !is_value(cell) && self.stops.find(cell).is_some();
            row.cells().filter(is_name).count() > (self.stops.all.len() / 2).max(2)
        };
        self.below(0).take(SAMPLED_ROWS).any(names_most)
            || self.layout().is_ok_and(|it| it.header.is_some())
    }

    pub(super) fn read(&self, stops: &Stops, expected: Measure) -> Result<Table, Error> {
        let grid = self.grid;
        grid.check_calculated(|_, _| true)?;
        let layout = self.layout()?;
        let texts = |row: Record| {
            let texts = layout.columns.iter().filter_map(|it| row.text_at(it.1));
            Vec::from_iter(texts.map(str::to_owned))
        };
        let cells = || self.below(layout.top).flat_map(texts);
        let first_row = layout.top + usize::from(layout.header.is_none());
        let titles = Vec::from_iter(self.below(0).take_while(|row| row.number < first_row));

        // The corner says most, then the titles from the nearest up, then the worksheet's name.
        let line = |row: &Record| Vec::from_iter(row.cells()).join(" ");
        let mut caption = Caption::of(&layout.corner, expected);
        for text in titles.iter().rev().map(line).chain([grid.name.clone()]) {
            let less_direct = Caption::of(&text, caption.measure.unwrap_or(expected));
            caption = caption.or(less_direct);
        }
        let table = Table::new(grid, stops, &caption, expected, cells)?;
        check_positions(grid, layout.labelling, self.stops)?;
        let filled = |row: &Record| row.cells().filter(|cell| !cell.is_empty()).count();
        if let (None, Some(row)) = (&layout.header, titles.last())
            && filled(row) >= layout.columns.len().max(3)
        {
            return Err(Error::new(format!(
                "row {} looks like a header, but names no stops; write their names there, or delete the \
                 row if the columns are in the order of the stops",
                row.number
            )));
        }
        let headings = layout.header.iter().flat_map(Record::cells);
        let others = layout.others(headings.filter(|heading| *heading != layout.corner));
        let note = others.map(|others| format!("these columns are not used: {others}"));
        stops.job.note(note.map(|it| grid.error_in(layout.top, it)));
        self.fill(table, &layout, &convention_of(cells(), self.separator))
    }

    fn fill(&self, mut table: Table, layout: &Layout, marks: &Convention) -> Result<Table, Error> {
        let (stops, count) = (self.stops, self.stops.all.len());
        let (mut order, mut blanks, mut first_blank) = (Vec::new(), 0, None);
        let rows = self.grid.records(self.separator);
        let rows = rows.filter(|row| row.as_ref().map_or(true, |row| row.number > layout.top));
        for (position, row) in rows.enumerate() {
            let row = row?;
            let Some(from) = layout.stop_of(&row, position)? else {
                continue;
            };
            if order.contains(&from) {
                let cause = format!("{} is used twice", stops.quoted(from));
                return Err(self.grid.error_in(row.number, cause));
            }
            order.push(from);
            for &(to, place) in layout.columns.iter().filter(|&&(to, _)| to != from) {
                let refusal = |cause: String| {
                    let (row, stop) = (row.number, stops.quoted(to));
                    Error::new(format!("row {row}, column {stop}: {cause}"))
                };
                let cell = row.cell(place);
                if cell.is_empty() {
                    blanks += 1;
                    first_blank
                        .get_or_insert_with(|| refusal(format!("the cell is empty{NO_WAY}")));
                } else {
                    let value = table.value(&row, place, marks);
                    table[[from, to]] =
                        value.map_err(|it| refusal(format!("{} {it}", quote(cell))))?;
                }
            }
        }
        if let Some(stop) = (0..count).find(|stop| !order.contains(stop)) {
            let label = |row: Record| Some(row.cell(layout.label?).to_owned());
            let labels = Vec::from_iter(self.below(layout.top).filter_map(label));
            let others = layout.others(labels.iter().map(String::as_str));
            let others = others.map(|others| format!("; these rows are no stops: {others}"));
            let (noun, name) = (table.measure.noun(), stops.quoted(stop));
            let cause = format!("no row has the {noun}s from {name}");
            return Err(Error::new(cause + &others.unwrap_or_default()));
        }
        // Cells may be empty only in a table that gives each pair once.
        let is_triangle = table.mirror().is_none() && 2 * blanks == count * (count - 1);
        if let Some(blank) = first_blank.filter(|_| !is_triangle) {
            return Err(blank);
        }
        table.mirror_padding(&order);
        Ok(table)
    }

    /// What ends an error about a table that may be a list of pairs: below its first two headings, a
    /// row names two stops.
    pub(super) fn advice_on_pairs(&self) -> Option<String> {
        let rows = Vec::from_iter(self.below(0).take(SAMPLED_ROWS));
        let is_stop = |cell| self.stops.find(cell).is_some();
        let first = rows
            .iter()
            .position(|row| is_stop(row.cell(0)) && is_stop(row.cell(1)));
        let header = &rows[first?.checked_sub(1)?];
        let say = |place, end| {
            let heading = header.cell(place);
            let is_heading = !heading.is_empty() && !is_value(heading) && !is_stop(heading);
            is_heading.then(|| setting_to("columns", format!("{heading}={end}")))
        };
        let (from, to) = (say(0, "from")?, say(1, "to")?);
        Some(format!(
            ". If each row is a pair of stops, say so with {from} {to}"
        ))
    }
}

impl Layout<'_> {
    /// Those of the `labels` that are no stops, if there are any.
    fn others<'a>(&self, labels: impl Iterator<Item = &'a str>) -> Option<String> {
        let others = labels.filter(|it| !it.is_empty() && self.labelling.find(it).is_none());
        Some(some_of(others)).filter(|others| !others.is_empty())
    }

    /// The stop whose values are in the row at `position`. A table may hold other places too.
    fn stop_of(&self, row: &Record, position: usize) -> Result<Option<usize>, Error> {
        let (cells, width) = (row.width(), self.width);
        let fault = match (self.label, self.order.get(position)) {
            _ if cells > width => format!("has {cells} cells, but the table has {width} columns"),
            (Some(place), _) => return Ok(self.labelling.find(row.cell(place))),
            (None, Some(&stop)) => return Ok(stop),
            (None, None) => format!("is one more than the {} stops", self.columns.len()),
        };
        Err(Error::new(format!("row {} {fault}", row.number)))
    }
}

//! A table that pages, the terminal and LaTeX all show.

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::text::printable;

/// The width at which the terminal's paragraphs wrap.
const LINE: usize = 100;

/// A column's heading, which starts with `<` if the column holds words, and a row's cell in it.
pub(super) type Cells = Vec<(&'static str, String)>;

/// A figure, or an empty cell.
pub(super) fn cell<T>(value: Option<T>, show: impl Fn(T) -> String) -> String {
    value.map(show).unwrap_or_default()
}

#[derive(Default)]
pub(crate) struct Table {
    pub(super) title: String,
    /// All rows have the same headings.
    pub(super) rows: Vec<Row>,
    /// How to read the table.
    pub(super) note: String,
}

#[derive(Default)]
pub(super) struct Row {
    /// A heading that stands above the first of the rows that share it; empty for none.
    pub(super) group: String,
    pub(super) is_bold: bool,
    pub(super) cells: Cells,
}

impl From<Cells> for Row {
    fn from(cells: Cells) -> Self {
        Self {
            cells,
            ..Self::default()
        }
    }
}

impl Table {
    /// A column that is empty in all `rows` is left out.
    pub(super) fn new(
        title: &str,
        rows: impl IntoIterator<Item = impl Into<Row>>,
        note: &str,
    ) -> Self {
        let table = Self {
            title: title.into(),
            rows: rows.into_iter().map(Into::into).collect(),
            note: note.trim().into(),
        };
        let is_empty = |column: usize| table.rows.iter().all(|row| row.cells[column].1.is_empty());
        let headings = (0..).zip(table.headings());
        let empty = Vec::from_iter(headings.filter_map(|(at, it)| is_empty(at).then_some(it)));
        table.without(&empty)
    }

    pub(super) fn without(mut self, headings: &[&str]) -> Self {
        for row in &mut self.rows {
            row.cells.retain(|(heading, _)| !headings.contains(heading));
        }
        self
    }

    pub(super) fn headings(&self) -> Vec<&'static str> {
        let cells = self.rows.iter().take(1).flat_map(|row| &row.cells);
        cells.map(|&(heading, _)| heading).collect()
    }

    /// The table scrolls by itself where the page is too narrow. It shows no headings of groups.
    pub(super) fn html(&self) -> Markup {
        let heading = |heading: &str| match heading.strip_prefix('<') {
            Some(heading) => html! { th.words scope="col" { (heading) } },
            None => html! { th scope="col" { (heading) } },
        };
        let cell = |(heading, cell): &(&str, String)| match *heading {
            "<Verdicts" => {
                html! { td.words { @for it in cell.split_inclusive(',') { (it) wbr; } } }
            }
            "Late by" => html! { td.late { (cell) } },
            _ if heading.starts_with('<') => html! { td.words { (printable(cell)) } },
            _ => html! { td { (cell) } },
        };
        html! {
            @if !self.rows.is_empty() {
                div.scroll tabindex="0" { table {
                    thead { tr { @for it in self.headings() { (heading(it)) } } }
                    tbody { @for row in &self.rows {
                        tr.best[row.is_bold] { @for it in &row.cells { (cell(it)) } }
                    } }
                } }
                @if !self.note.is_empty() { p.note { (self.note) } }
            }
        }
    }

    /// A title takes the place of the first heading. Rows are indented below a title or a group's heading.
    pub(crate) fn text(&self) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let headings = self.headings();
        let lower = |heading: &&str| heading.trim_start_matches('<').to_lowercase();
        let mut lines = vec![Vec::from_iter(headings.iter().map(lower))];
        if let Some((word, rest)) = self.title.split_once(' ') {
            lines[0][0] = format!("{} {rest}", word.to_lowercase());
        }
        for rows in self.rows.chunk_by(|a, b| a.group == b.group) {
            lines.extend((!rows[0].group.is_empty()).then(|| vec![rows[0].group.clone()]));
            for row in rows {
                let mut cells = Vec::from_iter(row.cells.iter().map(|(_, cell)| printable(cell)));
                if !(self.title.is_empty() && row.group.is_empty()) {
                    cells[0].insert_str(0, "  ");
                }
                lines.push(cells);
            }
        }
        columns(&lines, |column| headings[column].starts_with('<')) + &wrap(&self.note)
    }
}

/// A paragraph in lines that fit a terminal.
pub(super) fn wrap(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_terminator(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < LINE => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// Lines up `rows`. The columns that `is_text` picks are set left, and the others right.
/// A row that is shorter than the first is a heading, and widens no column.
pub(crate) fn columns(rows: &[impl AsRef<[String]>], is_text: impl Fn(usize) -> bool) -> String {
    let rows = || rows.iter().map(AsRef::as_ref);
    let mut widths = vec![0; rows().next().map_or(0, <[String]>::len)];
    for row in rows() {
        if row.len() == widths.len() {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().max(*width);
            }
        }
    }
    let pad = |(column, (cell, width)): (usize, (&String, &usize))| {
        let room = " ".repeat(width.saturating_sub(cell.width()));
        if is_text(column) {
            format!("{cell}{room}")
        } else {
            format!("{room}{cell}")
        }
    };
    let line = |row: &[String]| {
        let cells = Vec::from_iter(row.iter().zip(&widths).enumerate().map(pad));
        format!("{}\n", cells.join("  ").trim_end())
    };
    rows().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_letter_takes_two_cells_and_a_heading_widens_nothing() {
        let rows = ["name,runs", "a long heading", "島島島,7", "a,12345"]
            .map(|row| Vec::from_iter(row.split(',').map(String::from)));
        assert_eq!(
            columns(&rows, |column| column == 0),
            "name     runs\na long heading\n島島島      7\na       12345\n"
        );
    }
}

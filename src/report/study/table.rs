//! A table that the page, the terminal and LaTeX all show.

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use crate::report::columns::columns;
use crate::report::page;

/// The width at which the terminal's paragraphs wrap.
const LINE: usize = 100;

/// A column's heading, which starts with `<` if the column holds words, and a row's cell in it.
pub(super) type Cells = Vec<(&'static str, String)>;

#[derive(Default)]
pub(super) struct Table {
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

    /// The page shows no headings of groups.
    pub(super) fn html(&self) -> Markup {
        let rows = html! {
            @for row in &self.rows {
                tr.best[row.is_bold] {
                    @for (heading, cell) in &row.cells {
                        @if *heading == "<Verdicts" {
                            td.words { @for part in cell.split_inclusive(',') { (part) wbr; } }
                        } @else if heading.starts_with('<') { (page::words(cell)) } @else { td { (cell) } }
                    }
                }
            }
        };
        html! { (page::table(&self.headings(), &rows)) @if !self.note.is_empty() { p.note { (self.note) } } }
    }

    /// The title takes the place of the first heading. The table must have rows.
    pub(super) fn text(&self) -> String {
        let headings = self.headings();
        let lower = |heading: &&str| heading.trim_start_matches('<').to_lowercase();
        let mut lines = vec![Vec::from_iter(headings.iter().map(lower))];
        let (word, rest) = self.title.split_once(' ').unwrap_or_default();
        lines[0][0] = format!("{} {rest}", word.to_lowercase());
        for rows in self.rows.chunk_by(|a, b| a.group == b.group) {
            lines.extend((!rows[0].group.is_empty()).then(|| vec![rows[0].group.clone()]));
            for row in rows {
                let mut cells = Vec::from_iter(row.cells.iter().map(|(_, cell)| cell.clone()));
                cells[0].insert_str(0, "  ");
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

//! Tables for a terminal.

use unicode_width::UnicodeWidthStr;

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

//! OpenDocument's workbooks. `calamine` would tell neither what is hidden or merged, nor how a cell
//! is shown, and would copy repeated cells before any limit is checked.

use std::collections::HashSet;
use std::ops::Range;

use jiff::SignedDuration;
use quick_xml::events::{BytesStart, Event};

use super::{Archive, Worksheets, attribute, clock, count, damaged, walk};
use crate::Error;
use crate::sheets::sheet::records::{Cell, UNCALCULATED, trimmed};

#[derive(Default)]
struct Reader {
    worksheets: Worksheets,
    style: Option<String>,
    /// The styles of the worksheets that are hidden.
    hidden_styles: HashSet<Option<String>>,
    /// What the present element stands for, with its repeats.
    rows: Range<usize>,
    places: Range<usize>,
    is_row_hidden: bool,
    /// The start of the present cell, and the text of its paragraphs if it has any.
    cell: Option<BytesStart<'static>>,
    text: Option<String>,
    /// How deep the reader is within a comment or a drawing, whose text is not that of the cell.
    aside: usize,
}

pub(super) fn read(archive: &mut Archive) -> Result<Worksheets, Error> {
    let mut reader = Reader::default();
    walk(archive, "content.xml", |event| {
        match event {
            Event::Start(_) if reader.aside > 0 => reader.aside += 1,
            Event::End(_) if reader.aside > 0 => reader.aside -= 1,
            _ if reader.aside > 0 => {}
            Event::Start(tag) => reader.start(tag),
            Event::End(tag) if tag.name().0 == "table:table-cell" => reader.end_cell()?,
            Event::End(tag) if tag.name().0 == "table:table" => reader.worksheets.finish()?,
            Event::Text(text) => reader.write(&text.xml10_content()),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", name.xml10_content());
                reader.write(&quick_xml::escape::unescape(&reference).map_err(damaged)?);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(reader.worksheets)
}

impl Reader {
    fn start(&mut self, tag: BytesStart) {
        let next =
            |last: &Range<usize>, repeats| last.end..last.end + count(&tag, repeats).unwrap_or(1);
        let is_hidden = || attribute(&tag, "table:visibility").is_some_and(|it| it != "visible");
        let sheet = &mut self.worksheets.present;
        match tag.name().0 {
            "style:style" => self.style = attribute(&tag, "style:name"),
            "style:table-properties"
                if attribute(&tag, "table:display").is_some_and(|it| it == "false") =>
            {
                self.hidden_styles.insert(self.style.take());
            }
            "table:table" => {
                let style = attribute(&tag, "table:style-name");
                sheet.name = attribute(&tag, "table:name").unwrap_or_default();
                sheet.hidden.sheet = self.hidden_styles.contains(&style);
                (self.rows, self.places) = (1..1, 0..0);
            }
            "table:table-column" => {
                self.places = next(&self.places, "table:number-columns-repeated");
                if is_hidden() {
                    sheet.hidden.columns.push(self.places.clone());
                }
            }
            "table:table-row" => {
                self.rows = next(&self.rows, "table:number-rows-repeated");
                (self.places, self.is_row_hidden) = (0..0, is_hidden());
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.places = next(&self.places, "table:number-columns-repeated");
                (self.cell, self.text) = (Some(tag.into_owned()), None);
            }
            "text:p" => self.text.get_or_insert_default().push('\n'),
            "text:s" | "text:tab" => self.write(" "),
            "text:line-break" => self.write("\n"),
            name if name == "office:annotation" || name.starts_with("draw:") => self.aside = 1,
            _ => {}
        }
    }

    fn write(&mut self, piece: &str) {
        if let Some(text) = &mut self.text {
            text.push_str(piece);
        }
    }

    fn end_cell(&mut self) -> Result<(), Error> {
        let (Some(tag), sheet) = (self.cell.take(), &mut self.worksheets) else {
            return Ok(());
        };
        let cell = content(&tag, self.text.take());
        if cell.text.is_empty() {
            return Ok(());
        }
        let spans = ["table:number-rows-spanned", "table:number-columns-spanned"];
        let [rows, columns] = spans.map(|span| count(&tag, span).unwrap_or(1));
        let (top, left) = (self.rows.start, self.places.start);
        if rows > 1 || columns > 1 {
            sheet.merged.push([top..top + rows, left..left + columns]);
        }
        sheet.fill([self.rows.clone(), self.places.clone()], &cell)?;
        if self.is_row_hidden {
            sheet.present.hidden.rows.extend(self.rows.clone());
        }
        Ok(())
    }
}

/// The cell that starts with `tag`, and whose paragraphs hold `shown`.
fn content(tag: &BytesStart, shown: Option<String>) -> Cell {
    let is_error = attribute(tag, "calcext:value-type").is_some_and(|kind| kind == "error");
    let stored = |name| attribute(tag, name).filter(|_| !is_error);
    let number = stored("office:value").and_then(|value| value.parse::<f64>().ok());
    let time = stored("office:time-value").and_then(|time| time.parse::<SignedDuration>().ok());
    let midnight = |date: &str| if date.contains('T') { "" } else { " 00:00:00" };
    let date = stored("office:date-value").map(|date| format!("{date}{}", midnight(&date)));
    let shown = shown.map(|text| trimmed(&text).to_owned());
    let text = (number.map(|number| number.to_string()))
        .or(time.map(|time| clock(time.as_secs_f64())))
        .or(date)
        .or(stored("office:boolean-value"))
        .or(stored("office:string-value"))
        .or(shown.clone())
        .or(stored("table:formula").map(|_| UNCALCULATED.into()));
    Cell {
        text: trimmed(&text.unwrap_or_default()).into(),
        is_number: number.is_some(),
        shown,
    }
}

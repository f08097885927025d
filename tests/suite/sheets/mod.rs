//! Spreadsheets in, timetables out.

mod columns;
mod edited;
mod import;
mod rounds;
mod stops;
mod times;
pub(crate) mod timetables;
mod travel;
mod workbooks;

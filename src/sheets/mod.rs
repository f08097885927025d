//! Spreadsheets in, timetables out.

pub(crate) mod import;
pub(crate) mod sheet;
#[cfg(test)]
mod tests;
pub(crate) mod timetable;

//! Outcomes as tables, plots and self-contained pages.

pub(crate) mod front;
pub(crate) mod left_behind;
mod page;
mod plot;
pub(crate) mod round;
pub(crate) mod search;
pub(crate) mod solve;
pub(crate) mod study;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod trip;

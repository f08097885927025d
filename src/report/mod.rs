//! Outcomes as tables, plots and self-contained pages.

pub(crate) mod columns;
pub(crate) mod front;
pub(crate) mod left_behind;
mod page;
mod plot;
pub(crate) mod round;
pub(crate) mod solve;
pub(crate) mod study;
pub(crate) mod text;
pub(crate) mod trip;

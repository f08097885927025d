//! A small layer over SVG. Marks carry classes and no colours, so that the style sheet can set one
//! plot in light, dark and print; and a name is cut to the room that it has.

mod axis;
mod chart;
mod label;
mod path;
mod series;

pub(super) use axis::{Axis, extent};
pub(super) use chart::{Chart, MAX_ROWS, WIDEST_NAME, WIDTH, canvas};
pub(super) use label::{Anchor, fitted, label, width};
pub(super) use path::Path;
pub(super) use series::{COLOURS, Measure, moments, series_class};

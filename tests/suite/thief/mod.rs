//! The problem and its additions.

mod model;
mod rounds;

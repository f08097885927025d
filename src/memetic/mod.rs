//! The default solver: a memetic algorithm whose population all islands share.
//!
//! The islands first make a few starts. Then each *episode* takes the best member that has not stalled,
//! anneals part of it (thermal cycling; Möbius, Neklioudov, Díaz-Sánchez, Hoffmann, Fachat and
//! Schreiber, 1997) or recombines it with another, and merges the result with whatever the other
//! islands have made of that member meanwhile.
//!
//! `controller.rs` is that method, and `starts.rs` and `refinements.rs` list the steps of each episode.
//! The folders hold the searches that those steps run, and each names its source.

mod annealing;
mod budget;
mod controller;
mod data;
mod episode;
mod features;
mod forms;
mod island;
mod ledger;
mod packing;
mod parameters;
mod penalised;
mod population;
mod recombination;
mod refinements;
mod route;
mod soft_windows;
mod starts;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tours;

use self::data::{Context, SearchData};
pub(crate) use self::island::algorithms;
use self::parameters::Part;

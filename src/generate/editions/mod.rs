//! The fixed editions of the paper's benchmark and of Skerry's own suite.
//!
//! Published results refer to these instances, so no release may change what this folder makes.
//! `tests/editions/` lists their fingerprints. Other instances need a new edition beside the old one.

pub(crate) mod paper;
pub(crate) mod suite;
mod tour;

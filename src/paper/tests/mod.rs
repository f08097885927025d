//! Whole searches against their plain twins.

mod evaluators;
mod interface;
mod plain;
mod twins;

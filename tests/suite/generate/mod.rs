//! The generators and their fixed editions.

mod command;
mod editions;

//! Tests of the real binary and the public library, in one executable so that it links once.

mod config;
mod engine;
mod formats;
mod front;
mod generate;
mod memetic;
mod paper;
mod report;
mod sheets;
mod solve;
mod study;
mod support;
mod thief;

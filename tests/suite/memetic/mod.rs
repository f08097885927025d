//! The default solver.

mod brute_force;
mod many_islands;
mod quality;
mod starts;

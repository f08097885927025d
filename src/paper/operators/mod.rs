//! The operators of DSEA and of the baselines that it is compared with. Section numbers are those of
//! Angmalisang and Neumann, "The Traveling Thief Problem with Time Windows: Benchmarks and
//! Heuristics", arXiv:2604.06724, 2026.

pub(crate) mod bit_flip;
pub(crate) mod candidate;
pub(crate) mod context;
pub(crate) mod hill_climber;
mod iip;
pub(crate) mod initial_tour;
pub(crate) mod insertion;
mod item_flips;
mod item_order;
mod itp;
mod kept_scores;
pub(crate) mod mutate;
pub(crate) mod operator;
mod pack;
pub(crate) mod pack_iterative;
mod rain;
mod repack;
pub(crate) mod strided_pack;
mod topo;

use operator::OperatorKind;

/// The built-in operators that DSEA's `operators` can name.
pub(crate) const OPERATORS: &[OperatorKind] = &[
    OperatorKind::of::<topo::Topo>(),
    OperatorKind::of::<rain::Rain>(),
    OperatorKind::of::<itp::Itp>(),
    OperatorKind::of::<iip::Iip>(),
];

//! What an island runs, put together from operators.

mod algorithm;
mod anneal;
mod generic;
mod paper;
mod registry;

pub use crate::parameters::{Parameter, Settings};
pub use algorithm::Algorithm;
pub use generic::Move;
#[cfg(feature = "cli")]
pub(crate) use registry::names_registered_code;
pub(crate) use registry::{Registry, available, source};

//! The paper's algorithms, and the adapters for other programs.

mod algorithms;
mod external;

//! Reports, as files and in a browser.

mod browser;
pub(crate) mod files;

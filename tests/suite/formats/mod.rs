//! Instance and solution files.

mod field_files;
mod files;

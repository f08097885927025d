//! TSPLIB's ways of laying out a distance matrix.

use std::ops::Range;

use super::keywords::canonical;
use crate::formats::text::quote;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Full,
    Upper { diagonal: bool },
    Lower { diagonal: bool },
}

impl Layout {
    /// One triangle by columns is the other by rows.
    pub(super) fn named(name: &str) -> Result<Self, String> {
        Ok(match canonical(name).as_str() {
            "FULLMATRIX" => Self::Full,
            "UPPERROW" | "LOWERCOL" => Self::Upper { diagonal: false },
            "LOWERROW" | "UPPERCOL" => Self::Lower { diagonal: false },
            "UPPERDIAGROW" | "LOWERDIAGCOL" => Self::Upper { diagonal: true },
            "LOWERDIAGROW" | "UPPERDIAGCOL" => Self::Lower { diagonal: true },
            _ => {
                return Err(format!(
                    "the matrix format {} is unknown; use FULL_MATRIX or one of TSPLIB's triangles",
                    quote(name)
                ));
            }
        })
    }

    fn columns(self, row: usize, cities: usize) -> Range<usize> {
        match self {
            Self::Full => 0..cities,
            Self::Upper { diagonal } => row + usize::from(!diagonal)..cities,
            Self::Lower { diagonal } => 0..row + usize::from(diagonal),
        }
    }

    /// Where the diagonal's cells are among the listed ones, in rising order.
    pub(super) fn diagonal(self, cities: usize) -> Vec<usize> {
        let mut listed = 0;
        let place = |row| {
            let columns = self.columns(row, cities);
            listed += columns.len();
            columns.contains(&row).then(|| listed - (columns.end - row))
        };
        (0..cities).filter_map(place).collect()
    }

    /// The full matrix, row by row.
    pub(super) fn expand(self, listed: Vec<f64>, cities: usize) -> Result<Vec<f64>, String> {
        let expected: usize = (0..cities).map(|row| self.columns(row, cities).len()).sum();
        if listed.len() != expected {
            return Err(format!(
                "the matrix of {cities} cities needs {expected} distances but has {}",
                listed.len()
            ));
        }
        if self == Self::Full {
            return Ok(listed);
        }
        let mut entries = vec![0.0; cities * cities];
        let cells = (0..cities).flat_map(|a| self.columns(a, cities).map(move |b| (a, b)));
        for ((a, b), distance) in cells.zip(listed) {
            entries[a * cities + b] = distance;
            entries[b * cities + a] = distance;
        }
        Ok(entries)
    }
}

//! Latitudes and longitudes in their usual spellings.

use crate::formats::numbers::decimal;

pub(super) fn is_well_known_text(cell: &str) -> bool {
    cell.get(..5)
        .is_some_and(|word| word.eq_ignore_ascii_case("point"))
}

/// The two angles in a cell, if there is one way to split it into two.
pub(super) fn angles(cell: &str) -> Option<[Angle; 2]> {
    const LONGEST: usize = 100;
    let inner = &cell[if is_well_known_text(cell) { 5 } else { 0 }..];
    let inner = inner.trim_matches(['(', ')', '[', ']', ' ']);
    // `48,137` is one number, and `3 4` could be anything.
    let has_two = inner.contains(['.', '°']) || inner.matches(',').count() > 1 || inner == "0, 0";
    if inner.len() > LONGEST || !has_two {
        return None;
    }
    let pair_around = |(at, separator): (usize, &str)| {
        let (before, after) = (&inner[..at], &inner[at + separator.len()..]);
        let pair = [Angle::parse(before)?, Angle::parse(after)?];
        (pair[0].hemisphere.is_some() == pair[1].hemisphere.is_some()).then_some(pair)
    };
    [";", ", ", "/", " ", ","].iter().find_map(|separator| {
        let mut pairs = inner.match_indices(separator).filter_map(pair_around);
        let first = pairs.next()?;
        pairs.all(|other| other == first).then_some(first)
    })
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Angle {
    pub(super) degrees: f64,
    pub(super) hemisphere: Option<char>,
}

impl Angle {
    /// Decimal degrees, or degrees with minutes and perhaps seconds. No angle reaches a thousand, so
    /// a mark in one is always the decimal mark.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let bare = text.trim_matches(['N', 'S', 'E', 'W']);
        let hemisphere = match text.len() - bare.len() {
            0 => None,
            1 => text.strip_prefix(bare).unwrap_or(text).chars().next(),
            _ => return None,
        };
        let is_gap = |c: char| c.is_whitespace() || "°º˚'′’‘\"″”:".contains(c);
        let mut parts = bare.split(is_gap).filter(|part| !part.is_empty());
        let first = parts.next()?;
        let is_negative = first.starts_with(['-', '−']);
        let mut degrees = decimal(first)?.abs();
        let (mut last, mut divisor) = (first, 1.0);
        for part in parts {
            let value = decimal(part).filter(|value| (0.0..60.0).contains(value))?;
            divisor *= 60.0;
            if divisor > 3600.0 || last.contains(['.', ',']) || part.ends_with(',') {
                return None;
            }
            (degrees, last) = (degrees + value / divisor, part);
        }
        let sign = match (is_negative, hemisphere) {
            (true, Some(_)) => return None,
            (true, None) | (false, Some('S' | 'W')) => -1.0,
            (false, _) => 1.0,
        };
        Some(Self {
            degrees: sign * degrees + 0.0,
            hemisphere,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Axis {
    Latitude,
    Longitude,
}

impl Axis {
    /// The degrees, or what is wrong with the angle.
    pub(super) fn check(self, angle: Option<Angle>) -> Result<f64, String> {
        let (noun, limit, [plus, minus]) = match self {
            Self::Latitude => ("latitude", 90.0, ['N', 'S']),
            Self::Longitude => ("longitude", 180.0, ['E', 'W']),
        };
        let fits = |angle: &Angle| [None, Some(plus), Some(minus)].contains(&angle.hemisphere);
        let range = format!("a {noun} lies from -{limit} to {limit}");
        match angle.filter(fits) {
            Some(angle) if angle.degrees.abs() <= limit => Ok(angle.degrees),
            Some(_) => Err(format!("is out of range: {range}")),
            None => Err(format!(
                "is not a {noun}, such as 48.137 or 48°8'13\"{plus}"
            )),
        }
    }
}

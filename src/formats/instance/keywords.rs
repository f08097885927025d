//! The headers and sections of an instance file, in all their spellings.

use crate::formats::numbers::{Field, Quantity, decimal};
use crate::formats::text::is_padding;
use crate::nearest::nearest;

/// Those from `Capacity` to `Service` decide scores, and the later ones are labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Header {
    Name,
    KnapsackKind,
    ProblemKind,
    Cities,
    Items,
    Capacity,
    MinSpeed,
    MaxSpeed,
    Rent,
    DistanceKind,
    MatrixLayout,
    Departure,
    LatestDeparture,
    Deadline,
    End,
    InitialLoad,
    /// The deadline, as Thief Orienteering files call it.
    MaxTime,
    /// One service time for every city but home.
    Service,
    DistanceUnit,
    WeightUnit,
    ProfitUnit,
    TimeUnit,
    /// Whether the matrix holds distances or travel times.
    MatrixMeaning,
}

/// The `TIME UNIT` of an instance with times of day.
pub(super) const TIMES_OF_DAY: &str = "minutes after midnight";
/// The `END CITY` of a trip that may end anywhere.
pub(super) const ANYWHERE: &str = "ANY";
/// The `EDGE WEIGHT MEANING` of a matrix of travel times.
pub(super) const DURATIONS: &str = "durations";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Points,
    Matrix,
    Items,
    Windows,
    Service,
    Optional,
    /// The prizes of an orienteering problem, which has a row for home too.
    Scores,
    CityNames,
    ItemNames,
    Depots,
    /// Coordinates that are only for drawing.
    Display,
    /// Distances that are only reported, beside a matrix of travel times.
    Roads,
    /// Latitudes and longitudes that are only for map tools, beside a matrix.
    Locations,
    Notes,
}

#[derive(Clone, Copy)]
pub(super) enum Keyword {
    Header(Header),
    Section(Section),
    /// A header that says nothing about the problem.
    Remark,
    /// A constraint that the problem lacks, and the one value at which it asks nothing.
    Unsupported(&'static str, Option<f64>),
    End,
}

/// Each header as the benchmark's files spell it, then its synonyms.
#[rustfmt::skip]
const HEADERS: [(Header, &[&str]); 23] = [
    (Header::Name, &["PROBLEM NAME", "NAME", "INSTANCE NAME"]),
    (Header::KnapsackKind, &["KNAPSACK DATA TYPE", "KNAPSACK TYPE"]),
    (Header::ProblemKind, &["TYPE", "PROBLEM TYPE"]),
    (Header::Cities, &["DIMENSION", "DIMENSIONS", "NUMBER OF CITIES", "NUMBER OF NODES", "CITIES"]),
    (Header::Items, &["NUMBER OF ITEMS", "NUM ITEMS", "NO OF ITEMS", "ITEM COUNT", "ITEMS"]),
    (Header::Capacity, &["CAPACITY OF KNAPSACK", "CAPACITY OF THE KNAPSACK", "KNAPSACK CAPACITY", "CAPACITY"]),
    (Header::MinSpeed, &["MIN SPEED", "MINIMUM SPEED", "VMIN"]),
    (Header::MaxSpeed, &["MAX SPEED", "MAXIMUM SPEED", "VMAX"]),
    (Header::Rent, &["RENTING RATIO", "RENTING RATE", "RENT RATIO", "RENT RATE", "RENT"]),
    (Header::DistanceKind, &["EDGE_WEIGHT_TYPE"]),
    (Header::MatrixLayout, &["EDGE_WEIGHT_FORMAT"]),
    (Header::Departure, &["DEPARTURE TIME", "DEPARTURE"]),
    (Header::LatestDeparture, &["LATEST DEPARTURE", "LATEST DEPARTURE TIME"]),
    (Header::Deadline, &["RETURN DEADLINE", "DEADLINE", "COST_LIMIT"]),
    (Header::End, &["END CITY", "END NODE"]),
    (Header::InitialLoad, &["INITIAL LOAD"]),
    (Header::MaxTime, &["MAX TIME", "MAXIMUM TIME"]),
    (Header::Service, &["SERVICE_TIME"]),
    (Header::DistanceUnit, &["DISTANCE UNIT"]),
    (Header::WeightUnit, &["WEIGHT UNIT"]),
    (Header::ProfitUnit, &["PROFIT UNIT"]),
    (Header::TimeUnit, &["TIME UNIT"]),
    (Header::MatrixMeaning, &["EDGE WEIGHT MEANING"]),
];

/// Each section's title. A file may add or drop an `S` before `SECTION`.
const SECTIONS: [(Section, &str); 15] = [
    (Section::Points, "NODE_COORD_SECTION"),
    (Section::Points, "NODE_COORDINATE_SECTION"),
    (Section::Matrix, "EDGE_WEIGHT_SECTION"),
    (Section::Items, "ITEMS SECTION"),
    (Section::Windows, "TIME_WINDOW_SECTION"),
    (Section::Service, "SERVICE_TIME_SECTION"),
    (Section::Optional, "OPTIONAL_SECTION"),
    (Section::Scores, "NODE_SCORE_SECTION"),
    (Section::CityNames, "NAMED_CITY_SECTION"),
    (Section::ItemNames, "NAMED_ITEM_SECTION"),
    (Section::Depots, "DEPOT_SECTION"),
    (Section::Display, "DISPLAY_DATA_SECTION"),
    (Section::Roads, "ROAD_DISTANCE_SECTION"),
    (Section::Locations, "LOCATION_SECTION"),
    (Section::Notes, "NOTE_SECTION"),
];

pub(super) const CITY: Field = ("the city", Quantity::Whole);
pub(super) const X: Field = ("x", Quantity::Coordinate);
pub(super) const Y: Field = ("y", Quantity::Coordinate);
pub(super) const OPENS: Field = ("the earliest time", Quantity::Opening);
pub(super) const CLOSES: Field = ("the latest time", Quantity::Deadline);
pub(super) const SERVICE: Field = ("the service time", Quantity::Duration);
pub(super) const PRIZE: Field = ("the prize", Quantity::Amount);
const Z: Field = ("z", Quantity::Coordinate);
const ITEM: Field = ("the item", Quantity::Whole);
const PROFIT: Field = ("the profit", Quantity::Amount);
const WEIGHT: Field = ("the weight", Quantity::Amount);
const LATITUDE: Field = ("the latitude", Quantity::Coordinate);
const LONGITUDE: Field = ("the longitude", Quantity::Coordinate);

impl Header {
    pub(super) fn title(self) -> &'static str {
        let entry = HEADERS.iter().find(|(header, _)| *header == self);
        entry.expect("every header is listed").1[0]
    }
}

impl Section {
    pub(super) fn title(self) -> &'static str {
        let entry = SECTIONS.iter().find(|(section, _)| *section == self);
        entry.expect("every section is listed").1
    }

    /// The names of the columns after the row's number, as a file has them.
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::Items => "PROFIT, WEIGHT, ASSIGNED NODE NUMBER",
            Self::Windows => "EARLIEST, LATEST",
            Self::Service => "DURATION",
            Self::Optional => "PRIZE",
            Self::Locations => "LATITUDE, LONGITUDE",
            Self::Notes => "HEADING, TEXT",
            Self::CityNames | Self::ItemNames => "NAME",
            _ => "X, Y",
        }
    }

    /// The fields of a row of numbers. Those of the points include the third coordinate.
    pub(super) fn fields(self) -> &'static [Field] {
        match self {
            Self::Items => &[ITEM, PROFIT, WEIGHT, CITY],
            Self::Windows => &[CITY, OPENS, CLOSES],
            Self::Service => &[CITY, SERVICE],
            Self::Optional => &[CITY, PRIZE],
            Self::Locations => &[CITY, LATITUDE, LONGITUDE],
            Self::Points => &[CITY, X, Y, Z],
            _ => &[CITY, X, Y],
        }
    }
}

/// Letters and digits alone, in capitals: what all spellings of a keyword share.
pub(super) fn canonical(text: &str) -> String {
    let kept = text.chars().filter(|character| character.is_alphanumeric());
    kept.take(64).map(|c| c.to_ascii_uppercase()).collect()
}

fn header(key: &str) -> Option<Header> {
    let is_key = |name: &&str| key.bytes().eq(name.bytes().filter(u8::is_ascii_alphabetic));
    let entry = HEADERS.iter().find(|(_, names)| names.iter().any(is_key));
    entry.map(|&(header, _)| header)
}

fn section(key: &str) -> Option<Section> {
    let stem = key.strip_suffix("SECTION")?.trim_end_matches('S');
    let has_stem = |title| {
        canonical(title)
            .trim_end_matches("SECTION")
            .trim_end_matches('S')
            == stem
    };
    let entry = SECTIONS.iter().find(|(_, title)| has_stem(title));
    entry.map(|&(section, _)| section)
}

/// The header or section that an unknown `key` may be a slip for, if ignoring it could change the
/// problem.
pub(super) fn near_miss(key: &str) -> Option<&'static str> {
    let binds = |(header, _): &&(Header, _)| (Header::Capacity..=Header::Service).contains(header);
    let headers = HEADERS.iter().filter(binds).flat_map(|(_, names)| *names);
    // Many words are within a letter of a short name such as RENT.
    let names = headers
        .filter(|name| name.len() > 4)
        .chain(SECTIONS.iter().map(|(_, title)| title));
    let key = canonical(key);
    let is_near = |name: &&&str| {
        let name = canonical(name);
        key.len() > 4 && (nearest(&key, &[&name]).is_some() || key.starts_with(&name))
    };
    names
        .filter(is_near)
        .min_by_key(|name| strsim::damerau_levenshtein(&key, &canonical(name)))
        .copied()
}

fn keyword(key: &str) -> Option<Keyword> {
    let known = header(key).map(Keyword::Header);
    known.or(section(key).map(Keyword::Section)).or(match key {
        "COMMENT" | "TSPSOL" | "DISPLAYDATATYPE" | "NODECOORDTYPE" => Some(Keyword::Remark),
        "VEHICLES" | "SALESMEN" => Some(Keyword::Unsupported("several vehicles", Some(1.0))),
        "DISTANCE" => Some(Keyword::Unsupported("a limit on the tour's length", None)),
        "DEMANDSECTION" => Some(Keyword::Unsupported("demands", None)),
        "FIXEDEDGESSECTION" | "FIXEDEDGES" => Some(Keyword::Unsupported("fixed edges", None)),
        "EOF" | "END" => Some(Keyword::End),
        _ => None,
    })
}

/// The keyword that opens a line, and the value after it.
pub(super) fn recognise(line: &str) -> Option<(Keyword, &str)> {
    if let Some((key, value)) = line.split_once([':', '='])
        && let Some(keyword) = keyword(&canonical(key))
    {
        return Some((keyword, trim_value(value)));
    }
    let ends_word = |&end: &usize| line[..end].ends_with(char::is_alphanumeric);
    let gaps = line.match_indices(|character: char| !character.is_alphanumeric());
    let ends = gaps.map(|(end, _)| end).chain([line.len()]);
    // The longest wins, or `CAPACITY OF KNAPSACK` would be a `CAPACITY`.
    let (keyword, value) = ends
        .filter(ends_word)
        .take(4)
        .filter_map(|end| Some((keyword(&canonical(&line[..end]))?, trim_value(&line[end..]))))
        .last()?;
    // Without a colon, a title such as `Cities of Europe` must not pass for a header.
    let fits = match keyword {
        Keyword::Section(_) | Keyword::Remark | Keyword::Header(Header::KnapsackKind) => true,
        Keyword::Header(header) if header >= Header::DistanceUnit => true,
        Keyword::End => value.is_empty(),
        Keyword::Header(
            Header::Name | Header::DistanceKind | Header::MatrixLayout | Header::End,
        ) => !value.contains(char::is_whitespace),
        Keyword::Header(Header::ProblemKind) => false,
        Keyword::Unsupported(..) if value.is_empty() => true,
        _ => decimal(value.trim_start_matches(',')).is_some(),
    };
    fits.then_some((keyword, value))
}

/// Keeps a comma just before a digit: only the rest of the file can tell what `,5` means.
fn trim_value(value: &str) -> &str {
    let value = value.trim_end_matches(is_padding);
    let start = value.len() - value.trim_start_matches(is_padding).len();
    let before_digit = value[start..].starts_with(|first: char| first.is_ascii_digit());
    &value[start - usize::from(before_digit && value[..start].ends_with(','))..]
}

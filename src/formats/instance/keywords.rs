//! The headers and sections of an instance file, in all their spellings.

use crate::formats::numbers::decimal;
use crate::formats::text::is_padding;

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
    /// The deadline of a Thief Orienteering file.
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

impl Header {
    /// As the benchmark's files spell it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Name => "PROBLEM NAME",
            Self::KnapsackKind => "KNAPSACK DATA TYPE",
            Self::ProblemKind => "TYPE",
            Self::Cities => "DIMENSION",
            Self::Items => "NUMBER OF ITEMS",
            Self::Capacity => "CAPACITY OF KNAPSACK",
            Self::MinSpeed => "MIN SPEED",
            Self::MaxSpeed => "MAX SPEED",
            Self::Rent => "RENTING RATIO",
            Self::DistanceKind => "EDGE_WEIGHT_TYPE",
            Self::MatrixLayout => "EDGE_WEIGHT_FORMAT",
            Self::Departure => "DEPARTURE TIME",
            Self::LatestDeparture => "LATEST DEPARTURE",
            Self::Deadline => "RETURN DEADLINE",
            Self::End => "END CITY",
            Self::InitialLoad => "INITIAL LOAD",
            Self::MaxTime => "MAX TIME",
            Self::Service => "SERVICE_TIME",
            Self::DistanceUnit => "DISTANCE UNIT",
            Self::WeightUnit => "WEIGHT UNIT",
            Self::ProfitUnit => "PROFIT UNIT",
            Self::TimeUnit => "TIME UNIT",
            Self::MatrixMeaning => "EDGE WEIGHT MEANING",
        }
    }
}

impl Section {
    /// As the benchmark's files spell it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Points => "NODE_COORD_SECTION",
            Self::Matrix => "EDGE_WEIGHT_SECTION",
            Self::Items => "ITEMS SECTION",
            Self::Windows => "TIME_WINDOW_SECTION",
            Self::Service => "SERVICE_TIME_SECTION",
            Self::Optional => "OPTIONAL_SECTION",
            Self::CityNames => "NAMED_CITY_SECTION",
            Self::ItemNames => "NAMED_ITEM_SECTION",
            Self::Depots => "DEPOT_SECTION",
            Self::Display => "DISPLAY_DATA_SECTION",
            Self::Roads => "ROAD_DISTANCE_SECTION",
            Self::Locations => "LOCATION_SECTION",
            Self::Notes => "NOTE_SECTION",
        }
    }
}

/// Letters and digits alone, in capitals: what all spellings of a keyword share.
pub(super) fn canonical(text: &str) -> String {
    let kept = text.chars().filter(|character| character.is_alphanumeric());
    kept.take(64).map(|c| c.to_ascii_uppercase()).collect()
}

fn header(key: &str) -> Option<Header> {
    Some(match key {
        "PROBLEMNAME" | "NAME" | "INSTANCENAME" => Header::Name,
        "KNAPSACKDATATYPE" | "KNAPSACKTYPE" => Header::KnapsackKind,
        "TYPE" | "PROBLEMTYPE" => Header::ProblemKind,
        "DIMENSION" | "DIMENSIONS" | "NUMBEROFCITIES" | "NUMBEROFNODES" | "CITIES" => {
            Header::Cities
        }
        "NUMBEROFITEMS" | "NUMITEMS" | "NOOFITEMS" | "ITEMCOUNT" | "ITEMS" => Header::Items,
        "CAPACITYOFKNAPSACK" | "CAPACITYOFTHEKNAPSACK" | "KNAPSACKCAPACITY" | "CAPACITY" => {
            Header::Capacity
        }
        "MINSPEED" | "MINIMUMSPEED" | "VMIN" => Header::MinSpeed,
        "MAXSPEED" | "MAXIMUMSPEED" | "VMAX" => Header::MaxSpeed,
        "RENTINGRATIO" | "RENTINGRATE" | "RENTRATIO" | "RENTRATE" | "RENT" => Header::Rent,
        "EDGEWEIGHTTYPE" => Header::DistanceKind,
        "EDGEWEIGHTFORMAT" => Header::MatrixLayout,
        "DEPARTURETIME" | "DEPARTURE" => Header::Departure,
        "LATESTDEPARTURE" | "LATESTDEPARTURETIME" => Header::LatestDeparture,
        "RETURNDEADLINE" => Header::Deadline,
        "ENDCITY" | "ENDNODE" => Header::End,
        "INITIALLOAD" => Header::InitialLoad,
        "MAXTIME" => Header::MaxTime,
        "SERVICETIME" => Header::Service,
        "DISTANCEUNIT" => Header::DistanceUnit,
        "WEIGHTUNIT" => Header::WeightUnit,
        "PROFITUNIT" => Header::ProfitUnit,
        "TIMEUNIT" => Header::TimeUnit,
        "EDGEWEIGHTMEANING" => Header::MatrixMeaning,
        _ => return None,
    })
}

fn section(key: &str) -> Option<Section> {
    let name = key.strip_suffix("SECTION")?;
    Some(match name.strip_suffix('S').unwrap_or(name) {
        "NODECOORD" | "NODECOORDINATE" => Section::Points,
        "EDGEWEIGHT" => Section::Matrix,
        "ITEM" => Section::Items,
        "TIMEWINDOW" => Section::Windows,
        "SERVICETIME" => Section::Service,
        "OPTIONAL" => Section::Optional,
        "NAMEDCITY" => Section::CityNames,
        "NAMEDITEM" => Section::ItemNames,
        "DEPOT" => Section::Depots,
        "DISPLAYDATA" => Section::Display,
        "ROADDISTANCE" => Section::Roads,
        "LOCATION" => Section::Locations,
        "NOTE" => Section::Notes,
        _ => return None,
    })
}

fn keyword(key: &str) -> Option<Keyword> {
    let known = header(key).map(Keyword::Header);
    known.or(section(key).map(Keyword::Section)).or(match key {
        "COMMENT" | "DISPLAYDATATYPE" | "NODECOORDTYPE" => Some(Keyword::Remark),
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
        Keyword::Header(
            Header::DistanceUnit
            | Header::WeightUnit
            | Header::ProfitUnit
            | Header::TimeUnit
            | Header::MatrixMeaning,
        ) => true,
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

//! The headings that each sheet may have, and the words that its cells may hold in place of a value.

use crate::formats::text::is_among;
use crate::sheets::sheet::Column;

#[rustfmt::skip]
pub(super) mod of_stops {
    use super::Column;

    pub const NAME: Column = Column::optional(&[
        "name", "stop", "stop name", "location name", "customer name", "customer", "location",
        "place", "site", "node name", "place name", "site name", "client name", "client",
        "company name", "company", "store name", "store", "shop",
    ]);
    pub const CITY: Column = Column::first_of(&["city", "town"]);
    pub const ADDRESS: Column = Column::first_of(&["label", "address", "street address", "street"]);
    pub const ID: Column = Column::first_of(&[
        "stop id", "id", "node id", "location id", "customer id", "client id", "site id",
        "place id", "store id", "node", "fid", "code", "stop number", "number", "no", "nr",
    ]);
    pub const LAT: Column = Column::optional(&["lat", "latitude", "stop lat"]);
    pub const LON: Column = Column::optional(&["lon", "longitude", "lng", "long", "stop lon"]);
    pub const X: Column = Column::optional(&["x", "x coord", "x coordinate", "easting"]);
    pub const Y: Column = Column::optional(&["y", "y coord", "y coordinate", "northing"]);
    /// Both coordinates in one cell.
    pub const POINT: Column = Column::first_of(&[
        "coordinates", "coords", "lat lon", "lat lng", "lat long", "latitude longitude", "lon lat",
        "lng lat", "long lat", "longitude latitude", "gps", "gps coordinates", "geolocation",
        "geometry", "wkt", "geo point", "position", "location",
    ]);
    pub const OPENS: Column = Column::optional(&[
        "opens", "open", "opens at", "opening", "opening time", "open time", "open from",
        "earliest", "earliest time", "earliest arrival", "ready", "ready time", "window start",
        "time window start", "tw start", "tw early", "start time", "start", "from",
        "opens 1", "open 1",
    ]);
    pub const CLOSES: Column = Column::optional(&[
        "closes", "close", "closes at", "closing", "closing time", "close time", "open until",
        "latest", "latest time", "latest arrival", "deadline", "due", "due time", "due date",
        "window end", "time window end", "tw end", "tw late", "end time", "end", "until", "to",
        "closes 1", "close 1",
    ]);
    pub const OPENS_AGAIN: Column = Column::optional(&[
        "opens 2", "open 2", "opens again", "reopens", "earliest 2", "start 2", "from 2",
    ]);
    pub const CLOSES_AGAIN: Column = Column::optional(&[
        "closes 2", "close 2", "closes again", "latest 2", "end 2", "until 2", "to 2",
    ]);
    /// Both ends in one cell.
    pub const HOURS: Column = Column::first_of(&[
        "time window", "time windows", "window", "opening hours", "opening times", "open hours",
        "business hours", "delivery window", "pickup window", "time slot", "slot", "tw", "hours",
        "time",
    ]);
    pub const OPTIONAL: Column = Column::optional(&["optional", "is optional", "skippable"]);
    pub const REQUIRED: Column = Column::optional(&[
        "required", "must", "is required", "must visit", "mandatory",
    ]);
    pub const PRIZE: Column = Column::optional(&["prize", "visit prize", "reward"]);
    pub const DONE: Column = Column::optional(&["done"]);
    pub const SERVICE: Column = Column::optional(&[
        "service", "service time", "service duration", "stop time", "stop duration", "dwell",
        "dwell time", "duration",
    ]);

    /// These two are not read, but may show that home is in a later row.
    pub const HOME_MARK: Column = Column::optional(&["depot", "is depot", "home", "is home", "is start"]);
    pub const KIND: Column = Column::optional(&[
        "type", "kind", "role", "category", "stop type", "location type", "node type",
    ]);

    /// The second window comes before the first, which would otherwise claim the heading `opens (2)`.
    pub const COLUMNS: [Column; 19] = [
        NAME, CITY, ADDRESS, ID, LAT, LON, X, Y, POINT,
        OPENS_AGAIN, CLOSES_AGAIN, OPENS, CLOSES, SERVICE, HOURS, OPTIONAL, REQUIRED, PRIZE, DONE,
    ];
}

#[rustfmt::skip]
pub(super) mod of_items {
    use super::Column;

    pub const ITEM: Column = Column::required(&[
        "item", "item name", "product", "article", "goods", "name", "item id", "id",
    ]);
    pub const STOP: Column = Column::required(&[
        "stop", "stop name", "location", "customer", "place", "site", "city", "at", "stop id",
        "location id", "customer id", "node id", "node", "address",
    ]);
    pub const PROFIT: Column = Column::required(&[
        "profit", "value", "revenue", "reward", "prize", "price",
    ]);
    pub const WEIGHT: Column = Column::required(&["weight", "mass", "load", "kg"]);

    pub const COLUMNS: [Column; 4] = [ITEM, STOP, PROFIT, WEIGHT];
}

#[rustfmt::skip]
pub(super) mod of_pairs {
    use super::Column;

    pub const FROM: Column = Column::required(&[
        "from", "origin", "source", "from stop", "from name", "origin name", "from id", "origin id",
        "source id", "input id", "from stop id", "from node", "level 0",
    ]);
    pub const TO: Column = Column::required(&[
        "to", "destination", "target", "to stop", "to name", "destination name", "to id",
        "destination id", "target id", "dest", "to stop id", "to node", "level 1",
    ]);
    pub const DISTANCE: Column = Column::optional(&[
        "distance", "length", "dist", "km", "road distance", "travel distance", "driving distance",
        "total distance", "kilometres", "kilometers", "miles", "mi", "metres", "meters",
        "total kilometers", "total miles",
    ]);
    pub const DURATION: Column = Column::first_of(&[
        "duration", "travel time", "driving time", "drive time", "travel duration",
        "total travel time", "total time", "minutes", "min", "seconds", "sec", "hours",
        "total minutes", "time", "travel",
    ]);
    /// A column that does not say what it measures. pandas calls an unnamed one `0`.
    pub const VALUE: Column = Column::first_of(&["value", "total cost", "cost", "0"]);

    pub const COLUMNS: [Column; 5] = [FROM, TO, DISTANCE, DURATION, VALUE];
}

/// Whether a cell says that there is nothing to say.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || is_among(cell, "- – — n/a na nan nat null none no")
}

pub(super) fn is_no_limit(cell: &str) -> bool {
    const PHRASES: [&str; 4] = ["end of day", "any time", "all day", "24 hours"];
    let is_phrase = PHRASES.iter().any(|it| it.eq_ignore_ascii_case(cell));
    is_blank(cell) || is_phrase || is_among(cell, "eod any anytime always 24/7")
}

/// What a cell says, if it is yes or no. pandas writes 1 as `1.0` in a column with gaps.
pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    const YES: &str = "yes y true t 1 x ✓ ✔ ☑ ja j wahr oui vrai si sí";
    const NO: &str = "no n false f 0 ☐ nein nee falsch non faux";
    let word = match cell.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.bytes().all(|byte| byte == b'0') => whole,
        _ => cell,
    };
    (is_among(word, YES) || is_among(word, NO)).then(|| is_among(word, YES))
}

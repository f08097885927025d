//! A value as the user gave it, in TOML, JSON or a flag, with the place that errors point at.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value as Json;
use toml::de::{DeTable, DeValue};

use crate::Error;

/// A key with its value. The key of a nested table's entry is dotted, as in `migration.topology`.
pub(crate) type Setting = (String, SpannedValue);

#[derive(Clone, Debug)]
pub(crate) struct SpannedValue {
    pub(crate) raw: Raw,
    pub(super) file: Option<Arc<Path>>,
    /// None in JSON and in a flag.
    pub(super) line: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Raw {
    Integer(i128),
    Real(f64),
    Text(String),
    List(Vec<SpannedValue>),
    Table(Vec<Setting>),
    /// A value of a type that no key takes, such as a date. The text is for error messages.
    Other(String),
}

impl SpannedValue {
    pub(crate) fn new(raw: Raw) -> Self {
        Self {
            raw,
            file: None,
            line: None,
        }
    }

    /// Reads a document: a JSON object, or else TOML.
    pub(crate) fn parse(text: &str, file: Option<&Path>) -> Result<Self, Error> {
        let file = file.map(Arc::from);
        if text.trim_start().starts_with('{') {
            let json = serde_json::from_str(text).map_err(|error| {
                Error::new(format!("not valid JSON: {error}")).at_line(error.line())
            })?;
            return Ok(Self::from_json(json, &file));
        }
        let line_ends = Vec::from_iter(text.match_indices('\n').map(|(end, _)| end));
        let line_at = |offset| line_ends.partition_point(|&end| end < offset) + 1;
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(error.span().map_or(0, |span| span.start));
            let hint = syntax_hint(text.lines().nth(line - 1).unwrap_or(""));
            Error::new(format!("not valid TOML: {}{hint}", error.message())).at_line(line)
        })?;
        let place = |raw, offset| Self {
            raw,
            file: file.clone(),
            line: Some(line_at(offset)),
        };
        Ok(place(
            raw_of(&DeValue::Table(table.into_inner()), &place),
            0,
        ))
    }

    fn from_json(json: Json, file: &Option<Arc<Path>>) -> Self {
        let inner = |json| Self::from_json(json, file);
        let raw = match json {
            Json::String(text) => Raw::Text(text),
            Json::Number(number) => (number.as_i128().map(Raw::Integer))
                .unwrap_or_else(|| Raw::Real(number.as_f64().unwrap_or(f64::NAN))),
            Json::Array(values) => Raw::List(values.into_iter().map(inner).collect()),
            Json::Object(table) => Raw::Table(
                table
                    .into_iter()
                    .map(|(key, it)| (key, inner(it)))
                    .collect(),
            ),
            other => Raw::Other(other.to_string()),
        };
        Self {
            file: file.clone(),
            ..Self::new(raw)
        }
    }

    /// Reads a TOML value, or a JSON object as Python passes one. Anything else is plain text, because
    /// a shell takes the quotes off a name.
    pub(super) fn from_flag(text: &str) -> Self {
        let text = text.trim();
        match (
            serde_json::from_str(text),
            DeValue::parse(text),
            text.parse(),
        ) {
            (Ok(object @ Json::Object(_)), ..) => Self::from_json(object, &None),
            (_, Ok(value), _) => Self::new(raw_of(value.get_ref(), &|raw, _| Self::new(raw))),
            (.., Ok(number)) => Self::new(Raw::Real(number)),
            _ => Self::new(Raw::Text(text.into())),
        }
    }

    /// This value under `key`, or if it is a table, each value in it under a dotted key.
    pub(super) fn flattened(&self, key: &str) -> Vec<Setting> {
        let Raw::Table(entries) = &self.raw else {
            return vec![(key.into(), self.clone())];
        };
        let inner = |(name, value): &Setting| value.flattened(&format!("{key}.{name}"));
        entries.iter().flat_map(inner).collect()
    }

    /// An error that points at this value.
    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        self.locate(Error::new(cause))
    }

    /// Gives `error` this value's file and line, unless it has its own.
    pub(crate) fn locate(&self, error: Error) -> Error {
        self.in_its_file(self.line.into_iter().fold(error, Error::at_line))
    }

    /// Gives `error` this value's file, unless it has its own.
    pub(crate) fn in_its_file(&self, error: Error) -> Error {
        self.file.as_deref().into_iter().fold(error, Error::in_file)
    }

    pub(crate) fn must_be(&self, key: &str, wanted: impl fmt::Display) -> Error {
        self.error(format!("`{key}` must be {wanted}, not {}", self.raw))
    }
}

/// A TOML value. `place` gives each value inside it the file and line of a byte offset.
fn raw_of(value: &DeValue, place: &dyn Fn(Raw, usize) -> SpannedValue) -> Raw {
    let inner = |value: &toml::Spanned<_>, offset| place(raw_of(value.get_ref(), place), offset);
    match value {
        DeValue::String(text) => Raw::Text(text.to_string()),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .map_or_else(|_| Raw::Other(number.to_string()), Raw::Integer),
        DeValue::Float(number) => Raw::Real(number.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(truth) => Raw::Other(truth.to_string()),
        DeValue::Datetime(date) => Raw::Other(date.to_string()),
        DeValue::Array(all) => Raw::List(all.iter().map(|it| inner(it, it.span().start)).collect()),
        DeValue::Table(table) => {
            let mut entries =
                Vec::from_iter(table.iter().map(|(key, it)| (key.span().start, key, it)));
            entries.sort_by_key(|&(offset, ..)| offset);
            let entries = entries.into_iter();
            Raw::Table(
                entries
                    .map(|(at, key, it)| (key.get_ref().to_string(), inner(it, at)))
                    .collect(),
            )
        }
    }
}

/// Advice for common causes of a syntax error in `line`, such as curly quotes or a decimal comma.
fn syntax_hint(line: &str) -> &'static str {
    let code = line.split('#').next().unwrap_or("");
    let is_decimal_comma =
        |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if code.contains(['“', '”', '‘', '’']) {
        " (use straight quotes)"
    } else if !code.contains('[') && code.as_bytes().windows(3).any(is_decimal_comma) {
        " (write numbers as 0.5 and 1_000, without commas)"
    } else if code.contains('\\') {
        " (put a path with backslashes in single quotes)"
    } else if code.contains(':') && !code.contains('=') {
        " (write `key = value`)"
    } else {
        ""
    }
}

impl fmt::Display for Raw {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(out, "{number}"),
            Self::Real(number) => write!(out, "{number:?}"),
            Self::Text(text) => write!(out, "{text:?}"),
            Self::List(values) => write!(out, "a list of {}", values.len()),
            Self::Table(_) => out.write_str("a table"),
            Self::Other(what) => out.write_str(what),
        }
    }
}

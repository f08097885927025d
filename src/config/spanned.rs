//! A value as the user gave it, in TOML, JSON or a flag, with the place that errors point at.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) struct SpannedValue {
    pub(crate) raw: Raw,
    pub(super) file: Option<Arc<Path>>,
    line: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Raw {
    Integer(i128),
    Real(f64),
    Text(String),
    List(Vec<SpannedValue>),
    Table(Vec<(String, SpannedValue)>),
    /// A value of a type that no key takes, such as a date. The text is for error messages.
    Other(String),
}

/// A TOML text, for turning its byte offsets into lines.
struct TomlSource<'a> {
    file: Option<&'a Arc<Path>>,
    line_ends: Vec<usize>,
}

impl TomlSource<'_> {
    fn line(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }

    fn spanned(&self, value: &DeValue<'_>, offset: usize) -> SpannedValue {
        let raw = match value {
            DeValue::String(text) => Raw::Text(text.to_string()),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| Raw::Other(number.to_string()), Raw::Integer),
            DeValue::Float(number) => Raw::Real(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(truth) => Raw::Other(truth.to_string()),
            DeValue::Datetime(date) => Raw::Other(date.to_string()),
            DeValue::Array(values) => {
                let spanned =
                    |value: &toml::Spanned<_>| self.spanned(value.get_ref(), value.span().start);
                Raw::List(values.iter().map(spanned).collect())
            }
            DeValue::Table(table) => {
                let mut entries: Vec<_> = table.iter().collect();
                entries.sort_by_key(|(key, _)| key.span().start);
                let entries = entries.into_iter().flat_map(|(key, value)| {
                    entry(
                        key.get_ref(),
                        self.spanned(value.get_ref(), key.span().start),
                    )
                });
                Raw::Table(entries.collect())
            }
        };
        SpannedValue {
            raw,
            file: self.file.cloned(),
            line: Some(self.line(offset)),
        }
    }
}

/// One entry of a table. A table called `expert` becomes an entry `expert.NAME` for each of its keys,
/// so that all spellings of an expert parameter are alike from here on.
pub(super) fn entry(key: &str, value: SpannedValue) -> Vec<(String, SpannedValue)> {
    match value.raw {
        Raw::Table(entries) if key == "expert" => (entries.into_iter())
            .map(|(name, value)| (format!("expert.{name}"), value))
            .collect(),
        _ => vec![(key.into(), value)],
    }
}

impl SpannedValue {
    pub(super) fn new(raw: Raw) -> Self {
        Self {
            raw,
            file: None,
            line: None,
        }
    }

    pub(crate) fn from_toml(text: &str, file: Option<&Arc<Path>>) -> Result<Self, Error> {
        let line_ends = text.match_indices('\n').map(|(end, _)| end).collect();
        let source = TomlSource { file, line_ends };
        match DeTable::parse(text) {
            Ok(table) => Ok(source.spanned(&DeValue::Table(table.into_inner()), 0)),
            Err(error) => {
                let line = source.line(error.span().map_or(0, |span| span.start));
                let hint = syntax_hint(text.lines().nth(line - 1).unwrap_or(""));
                Err(Error::new(format!("not valid TOML: {}{hint}", error.message())).at_line(line))
            }
        }
    }

    pub(super) fn from_json(value: &serde_json::Value, file: Option<&Arc<Path>>) -> Self {
        use serde_json::Value as Json;
        let inner = |value| Self::from_json(value, file);
        let raw = match value {
            Json::String(text) => Raw::Text(text.clone()),
            Json::Number(number) => (number.as_i128().map(Raw::Integer))
                .unwrap_or_else(|| Raw::Real(number.as_f64().unwrap_or(f64::NAN))),
            Json::Array(values) => Raw::List(values.iter().map(inner).collect()),
            Json::Object(entries) => Raw::Table(
                entries
                    .iter()
                    .flat_map(|(key, value)| entry(key, inner(value)))
                    .collect(),
            ),
            Json::Null | Json::Bool(_) => Raw::Other(value.to_string()),
        };
        Self {
            raw,
            file: file.cloned(),
            line: None,
        }
    }

    /// Reads a TOML value, or a JSON object as Python passes one. Anything else is plain text, because
    /// a shell takes the quotes off a name.
    pub(super) fn from_flag(text: &str) -> Self {
        let text = text.trim();
        if let Ok(object @ serde_json::Value::Object(_)) = serde_json::from_str(text) {
            return Self::from_json(&object, None);
        }
        let source = TomlSource {
            file: None,
            line_ends: Vec::new(),
        };
        Self::new(match (DeValue::parse(text), text.parse()) {
            (Ok(value), _) => source.spanned(value.get_ref(), 0).raw,
            (_, Ok(number)) => Raw::Real(number),
            _ => Raw::Text(text.into()),
        })
    }

    /// An error that points at this value.
    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        self.locate(Error::new(cause))
    }

    /// Gives `error` this value's file and line, unless it has its own.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let error = self.line.into_iter().fold(error, Error::at_line);
        self.file.as_deref().into_iter().fold(error, Error::in_file)
    }

    pub(crate) fn must_be(&self, key: &str, wanted: impl fmt::Display) -> Error {
        self.error(format!("`{key}` must be {wanted}, not {}", self.raw))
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

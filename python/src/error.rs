//! The library's errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use skerry::{Error, ErrorKind, Flaw};

pub(crate) fn exception(error: Error) -> PyErr {
    let error = error.spell_settings(argument);
    match error.kind() {
        // PyO3 picks the subclass of `OSError`.
        ErrorKind::Io(kind) => std::io::Error::new(kind, error.to_string()).into(),
        ErrorKind::Run => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The library's setting `name`, with any `value`, as a keyword argument.
fn argument(name: &str, value: Option<&str>) -> String {
    let name = if name == "from" { "from_stop" } else { name };
    let column = value.filter(|_| name == "columns");
    match (value, column.and_then(|it| it.rsplit_once('='))) {
        (_, Some((heading, meaning))) => format!("`columns={{{heading:?}: {meaning:?}}}`"),
        (Some(value), _) if value.parse::<f64>().is_ok() => format!("`{name}={value}`"),
        (Some(value), _) => format!("`{name}={value:?}`"),
        (None, _) => format!("`{name}`"),
    }
}

/// A flaw's own message numbers cities from 1.
pub(crate) fn flaw_in_words(flaw: Flaw) -> String {
    match flaw {
        Flaw::UnknownCity(city) => format!("tour: city {city} does not exist"),
        Flaw::RepeatedCity(city) => format!("tour: city {city} is visited twice"),
        Flaw::MissingCity(city) => format!("tour: city {city} is never visited"),
        Flaw::StartsElsewhere => "tour: it does not start at city 0".into(),
        Flaw::EndsElsewhere(city) => format!("tour: it does not end at city {city}"),
        Flaw::ItemInSkippedCity(item, city) => {
            format!("items: item {item} is picked, but the tour skips its city, {city}")
        }
        flaw => format!("items: {flaw}"),
    }
}

//! `skerry algorithms`

use super::Exit;
use super::output;
use crate::Error;
use crate::algorithm::Algorithm;
use crate::config::check::describe;
use crate::config::islands::{DEFAULT_ALGORITHMS, DEFAULT_NAME, find};
use crate::registry::available;
use crate::report::table::columns;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Show only this algorithm
    name: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let all = available();
    let shown = match &arguments.name {
        Some(name) => find(&all, name).map_err(Error::new)?,
        None => all.iter().collect(),
    };
    let mut entries = Vec::from_iter(shown.iter().copied().map(entry));
    if shown.len() > 1 {
        let (name, algorithms) = (DEFAULT_NAME, DEFAULT_ALGORITHMS.join(" and "));
        let about =
            format!("{name}: {algorithms} in turn, on islands that all send to each other\n");
        entries.insert(0, about);
    }
    output::print(&entries.join("\n"))?;
    Ok(Exit::Done)
}

/// Prints just these algorithms.
pub(super) fn list(algorithms: &[Algorithm]) -> Result<Exit, Error> {
    let entries = Vec::from_iter(algorithms.iter().map(entry));
    output::print(&entries.join("\n"))?;
    Ok(Exit::Done)
}

fn entry(algorithm: &Algorithm) -> String {
    let (defaults, mut rows) = (algorithm.defaults(), Vec::new());
    for parameter in &algorithm.parameters {
        let why_unread = parameter.why_unread(&defaults);
        rows.push([
            format!("  {} = {}", parameter.name, parameter.default),
            format!(
                "{} ({}){}",
                parameter.about.trim_end_matches('.'),
                describe(&parameter.allowed),
                why_unread.map_or(String::new(), |why| format!("; {why}"))
            ),
        ]);
        for (name, about) in parameter.list_choices().unwrap_or_default() {
            if !about.is_empty() {
                rows.push([format!("      {name}"), about.trim_end_matches('.').into()]);
            }
        }
    }
    let external = if algorithm.external {
        " [runs another program]"
    } else {
        ""
    };
    let Algorithm { name, about, .. } = algorithm;
    format!("{name}: {about}{external}\n{}", columns(&rows, |_| true))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parameters::Parameter;

    #[test]
    fn the_choices_of_a_list_are_described() {
        let mut algorithm = available().remove(0);
        let choices = vec![("reheat", "Anneals again")];
        algorithm.parameters = vec![Parameter::list("without", &[], choices, "Parts")];
        let text = entry(&algorithm);
        let choice = text.lines().find(|line| line.trim().starts_with("reheat"));
        assert!(choice.unwrap().ends_with("Anneals again"), "{text}");
    }
}

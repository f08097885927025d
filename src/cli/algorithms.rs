//! `skerry algorithms`

use super::Exit;
use super::output;
use crate::Error;
use crate::algorithm::Algorithm;
use crate::config::check::describe;
use crate::config::default;
use crate::config::settings::find;
use crate::parameters::Parameter;
use crate::parameters::is_expert;
use crate::registry::available;
use crate::report::columns::columns;
use crate::report::text::count;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Show only this algorithm
    name: Option<String>,
    /// Also show the expert parameters, which a later release may drop
    #[arg(long)]
    expert: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let all = available();
    let shown = match &arguments.name {
        Some(name) => find(&all, name).map_err(Error::new)?,
        None => all.iter().collect(),
    };
    let mut entries = Vec::from_iter(
        shown
            .iter()
            .map(|algorithm| entry(algorithm, arguments.expert)),
    );
    if shown.len() > 1 {
        let (name, algorithms) = (default::NAME, default::ALGORITHMS.join(" and "));
        let about =
            format!("{name}: {algorithms} in turn, on islands that all send to each other\n");
        entries.insert(0, about);
    }
    output::print(&entries.join("\n"))?;
    Ok(Exit::Done)
}

/// Prints just these algorithms, with all their parameters.
pub(super) fn list(algorithms: &[Algorithm]) -> Result<Exit, Error> {
    let entries = Vec::from_iter(algorithms.iter().map(|algorithm| entry(algorithm, true)));
    output::print(&entries.join("\n"))?;
    Ok(Exit::Done)
}

fn entry(algorithm: &Algorithm, shows_expert: bool) -> String {
    let (shown, hidden): (Vec<&Parameter>, Vec<_>) = (algorithm.parameters.iter())
        .partition(|parameter| shows_expert || !is_expert(parameter.name));
    let (defaults, mut rows) = (algorithm.defaults(), Vec::new());
    for parameter in shown {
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
    let mut text = format!("{name}: {about}{external}\n{}", columns(&rows, |_| true));
    if !hidden.is_empty() {
        let count = count(hidden.len(), "expert parameter", "expert parameters");
        text += &format!("  `skerry algorithms {name} --expert` also shows its {count}\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choices_are_described_and_expert_parameters_shown_only_on_request() {
        let mut algorithm = available().remove(0);
        algorithm.parameters = vec![
            Parameter::list(
                "without",
                &[],
                vec![("halving", "Narrows the race")],
                "Parts",
            ),
            Parameter::whole("expert.length", 3, 1..=9, "A length"),
        ];
        let [plain, expert] = [false, true].map(|shows_expert| entry(&algorithm, shows_expert));
        let choice = plain
            .lines()
            .find(|line| line.trim().starts_with("halving"));
        assert!(
            choice.unwrap().trim().ends_with("Narrows the race"),
            "{plain}"
        );
        assert!(!plain.contains("expert.length") && expert.contains("expert.length = 3"));
        assert!(plain.lines().last().unwrap().contains("--expert") && !expert.contains("--expert"));
    }
}

//! What each swept parameter does, and the best setting.

use maud::{Markup, html};

use super::figures::{Figure, Figures};
use super::findings::{Findings, file_stems, p_value};
use crate::report::plot::{Axis, Chart, MAX_ROWS, Path, extent};
use crate::report::text::{count, number, printable};
use crate::statistics::{ALPHA, mean};
use crate::study::manifest::without_quotes;
use crate::study::sweeps::{Effect, Sweep};

/// The keys with their best values, the one that matters most first, and then the best setting.
pub(super) fn in_words(findings: &Findings, sweep: &Sweep) -> String {
    let clause = |effect: &Effect| {
        let (key, levels) = (&effect.key, effect.best_first());
        let [best, worst] = [levels[0], levels[levels.len() - 1]];
        let [at, against] =
            [best, worst].map(|(value, rank)| (without_quotes(value), number(rank, 2)));
        let ranks = format!(
            "{} (mean rank {}, against {} at {})",
            at.0, at.1, against.1, against.0
        );
        match effect.p {
            Some(p) if p < ALPHA => {
                format!("{key} matters ({}) and is best at {ranks}. ", p_value(p))
            }
            Some(p) => format!("{key} is not shown to matter ({}). ", p_value(p)),
            None if best.1 == worst.1 => format!("All values of {key} rank alike. "),
            None => format!("{key} ranks best at {ranks}. "),
        }
    };
    let (best, rank) = sweep.settings[0];
    let standing = match sweep.settings.iter().filter(|it| it.1 == rank).count() - 1 {
        0 => "is the best single setting".into(),
        tied => format!(
            "ties with {} for the best rank",
            count(tied, "other setting", "other settings")
        ),
    };
    let file = findings
        .config(best)
        .map(|(file, _)| format!("; its config is {file}"));
    printable(&format!(
        "Sweep of {}: {}{} {standing}, which may be luck{}.",
        sweep.family,
        String::from_iter(sweep.effects.iter().map(clause)),
        findings.name(best),
        file.unwrap_or_default()
    ))
}

pub(super) fn section(findings: &Findings, figures: &Figures) -> Markup {
    let families = file_stems(findings.sweeps.iter().map(|sweep| &sweep.family));
    html! {
        @for (sweep, family) in findings.sweeps.iter().zip(families).filter(|(it, _)| !it.effects.is_empty()) {
            h2 { "Sweep of " (printable(&sweep.family)) }
            div.figures {
                @for (effect, key) in sweep.effects.iter().zip(file_stems(sweep.effects.iter().map(|it| &it.key))) {
                    (plot(effect, format!("sweep-{family}.{key}"), figures))
                }
            }
            p.note { "A large dot is the mean over the settings that have this value, and a small dot is \
                      one of them. Where the small dots spread widely, the other parameters matter more. \
                      The best values were picked on these same runs, so confirm them on other instances or seeds." }
        }
    }
}

/// All plots of a sweep span the ranks of all its settings, so that the effects compare.
fn plot(effect: &Effect, file: String, figures: &Figures) -> Markup {
    let (mut levels, mut note) = (Vec::from_iter(&effect.levels), String::new());
    let range = extent(levels.iter().flat_map(|(_, ranks)| ranks.iter().copied()));
    if levels.len() > MAX_ROWS {
        levels.sort_by(|a, b| mean(&a.1).total_cmp(&mean(&b.1)));
        levels.truncate(MAX_ROWS);
        note = format!("The best {MAX_ROWS} values are shown.");
    }
    let label = |value: &str| format!("{} = {}", effect.key, without_quotes(value));
    let rows = levels
        .iter()
        .map(|(value, ranks)| (label(value), number(mean(ranks), 2)));
    let chart = Chart::of_rows(
        Axis::linear("Average rank (1 is best)", range),
        rows.collect(),
    );
    let [mut each, mut means] = <[Path; 2]>::default();
    for (row, (_, ranks)) in levels.into_iter().enumerate() {
        let at = |&rank: &f64| chart.at(rank, row as f64);
        each = ranks.iter().map(at).fold(each, Path::dot);
        means = means.dot(at(&mean(ranks)));
    }
    figures.show(Figure {
        file,
        title: format!("Effect of {}", printable(&effect.key)),
        chart,
        marks: html! { (each.draw_wide("dots rest", 4.0)) (means.draw_wide("dots s0", 8.0)) },
        note,
    })
}

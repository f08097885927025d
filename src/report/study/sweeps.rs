//! What each swept parameter does, and the best setting.

use maud::{Markup, html};

use super::figures::{Figure, Figures, file_stems};
use super::findings::Findings;
use crate::report::plot::{Axis, Chart, MAX_ROWS, Path, extent};
use crate::report::text::{count, number, printable};
use crate::statistics::ALPHA;
use crate::study::analysis::{Effect, Sweep};
use crate::study::manifest::{Entrant, without_quotes};

pub(super) fn section(findings: &Findings, figures: &Figures) -> Markup {
    let entrants = &findings.results.entrants;
    let sweeps = &findings.analysis.sweeps;
    let families = file_stems(&Vec::from_iter(
        sweeps.iter().map(|sweep| sweep.family.clone()),
    ));
    html! {
        @for (sweep, family) in sweeps.iter().zip(families) {
            @let keys = file_stems(&Vec::from_iter(sweep.effects.iter().map(|effect| effect.key.clone())));
            @let settings = settings(findings, sweep);
            h2 { "Sweep of " (printable(&sweep.family)) }
            div.figures {
                @for (effect, key) in sweep.effects.iter().zip(keys) {
                    (plot(effect, &settings, format!("sweep-{family}.{key}"), figures))
                }
            }
            p.note { "A large dot is the mean over the settings that have this value, and a small dot is \
                      one of them. Where the small dots spread widely, the other parameters matter more." }
            p {
                @if sweep.tied == 0 { "The best setting is " } @else { "One of the best settings is " }
                strong { (findings.name(sweep.best)) } ". "
                (caution(findings, &settings))
                " It was picked on these same runs, so confirm it on other instances or seeds. As a config:"
            }
            pre { (entrants[sweep.best].config) }
        }
    }
}

/// The sweep's entrants with their average ranks, best first.
fn settings<'a>(findings: &Findings<'a>, sweep: &Sweep) -> Vec<(&'a Entrant, f64)> {
    let ranked = findings.ranked().into_iter();
    let entrants = ranked.map(|(entrant, rank)| (&findings.results.entrants[entrant], rank));
    entrants
        .filter(|(entrant, _)| entrant.family == sweep.family)
        .collect()
}

/// How far the first of `settings` stands out from the others.
fn caution(findings: &Findings, settings: &[(&Entrant, f64)]) -> String {
    let leads = || settings[1..].iter().map(|(_, rank)| rank - settings[0].1);
    let others = |how_many| count(how_many, "other setting", "other settings");
    let shared = match leads().filter(|&lead| lead == 0.0).count() {
        0 => String::new(),
        equals => format!(" (shared with {})", others(equals)),
    };
    let standing = match findings.analysis.friedman {
        None => "rests on one instance".to_owned(),
        Some(friedman) => {
            let significant =
                |&lead: &f64| friedman.test.p < ALPHA && lead > friedman.critical_difference;
            let beaten = leads().filter(significant).count();
            let beaten = if beaten == 0 {
                "none".into()
            } else {
                beaten.to_string()
            };
            format!(
                "is significantly ahead of {beaten} of the {}",
                others(leads().count())
            )
        }
    };
    format!(
        "Its average rank of {}{shared} {standing}.",
        number(settings[0].1, 2)
    )
}

/// All plots of a sweep share their axis, so that the effects compare.
fn plot(effect: &Effect, settings: &[(&Entrant, f64)], file: String, figures: &Figures) -> Markup {
    let mut levels: Vec<_> = effect.levels.iter().collect();
    let mut note = String::new();
    if levels.len() > MAX_ROWS {
        levels.sort_by(|a, b| a.1.total_cmp(&b.1));
        levels.truncate(MAX_ROWS);
        note = format!("The best {MAX_ROWS} values are shown.");
    }
    let rows = levels.iter().map(|(value, rank)| {
        (
            format!("{} = {}", effect.key, without_quotes(value)),
            number(*rank, 2),
        )
    });
    let axis = Axis::linear(
        "Average rank (1 is best)",
        extent(settings.iter().map(|setting| setting.1)),
    );
    let chart = Chart::of_rows(axis, rows.collect());
    let [mut each, mut means] = <[Path; 2]>::default();
    for (row, (value, mean)) in levels.into_iter().enumerate() {
        let level = (effect.key.clone(), value.clone());
        for (_, rank) in settings
            .iter()
            .filter(|(entrant, _)| entrant.sweep.contains(&level))
        {
            each = each.dot(chart.at(*rank, row as f64));
        }
        means = means.dot(chart.at(*mean, row as f64));
    }
    let marks = html! { (each.draw_wide("dots rest", 4.0)) (means.draw_wide("dots s0", 8.0)) };
    let title = format!("Effect of {}", printable(&effect.key));
    figures.show(Figure {
        file,
        title: &title,
        chart,
        marks,
        series: Vec::new(),
        note: &note,
    })
}

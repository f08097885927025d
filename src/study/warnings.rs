//! What a reader of a study must know about its runs, gathered into a few lines.

use std::collections::{BTreeMap, BTreeSet};

use super::manifest::{EntrantKind, Manifest};
use super::run::Cell;
use crate::formats::text::some_of;

/// What is equal in warnings that differ only in their figures.
pub(crate) fn kind_of(warning: &str) -> String {
    warning.replace(|c: char| c.is_ascii_digit() || ".,-".contains(c), "")
}

/// A line for each kind of warning that some run gave. `cells` are by instance, then by entrant.
pub(super) fn of_runs(study: &Manifest, cells: &[Vec<Cell>]) -> Vec<String> {
    let mut kinds = BTreeMap::<_, (_, _, [BTreeSet<&String>; 2])>::new();
    for (instance, row) in study.instances.iter().zip(cells) {
        for (entrant, cell) in study.entrants.iter().zip(row) {
            for (kind, (first, runs)) in &cell.warnings {
                let (_, all, [entrants, instances]) =
                    kinds.entry(kind).or_insert((first, 0, Default::default()));
                *all += runs;
                entrants.insert(&entrant.name);
                instances.insert(&instance.name);
            }
        }
    }
    let line = |(first, runs, names): (_, usize, [_; 2])| match (runs, names.map(some_of)) {
        (1, [entrant, instance]) => format!("1 run of {entrant} on {instance}: {first}"),
        (_, [entrants, instances]) => {
            format!("{runs} runs of {entrants} on {instances} warned, the first thus: {first}")
        }
    };
    kinds.into_values().map(line).collect()
}

/// Warns where runs that are compared as one program's come from several builds of it. With
/// `is_running`, the builds that would add runs count too.
pub(super) fn of_builds(study: &Manifest, cells: &[Vec<Cell>], is_running: bool) -> Vec<String> {
    // Skerry's source is compared across all its entrants, and a user's code within each entrant.
    let mut programs = BTreeMap::<Option<usize>, BTreeMap<String, BTreeSet<&String>>>::new();
    for (number, entrant) in study.entrants.iter().enumerate() {
        let stored = cells.iter().flat_map(|row| &row[number].builds);
        let next = (study.version.clone(), entrant.source.clone());
        let next = (is_running && !entrant.is_published()).then_some((&next, None));
        for ((release, source), name) in stored.map(|it| (it, Some(&entrant.name))).chain(next) {
            let mut sources = source.as_deref().unwrap_or("not recorded").split('+');
            let skerry = matches!(entrant.kind, EntrantKind::Solver)
                .then(|| sources.next())
                .flatten();
            let skerry = skerry.map(|it| (None, format!("Skerry {release}, source {it}")));
            for (program, build) in sources
                .map(|it| (Some(number), format!("source {it}")))
                .chain(skerry)
            {
                let builds = programs.entry(program).or_default();
                builds.entry(build).or_default().extend(name);
            }
        }
    }
    let describe = |(build, entrants): (String, BTreeSet<_>)| match entrants.is_empty() {
        true => format!("any new runs ({build})"),
        false => format!("{} ({build})", some_of(entrants)),
    };
    let line = |builds: BTreeMap<_, _>| {
        format!(
            "the study pools runs of different source, which may search differently: {}. \
             `study run --rerun ENTRANT` makes an entrant's runs anew",
            Vec::from_iter(builds.into_iter().map(describe)).join("; ")
        )
    };
    programs.retain(|_, builds| builds.len() > 1);
    programs.into_values().map(line).collect()
}

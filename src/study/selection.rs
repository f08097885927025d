//! Which entrants and instances a report covers, and what it calls them.

use std::collections::HashSet;

use glob::Pattern;

use super::manifest::{EntrantKind, Manifest};
use super::results::Results;
use crate::Error;
use crate::nearest::unknown;

/// What `study report` is asked for. The default is the whole study as its file has it.
#[derive(Default)]
pub(crate) struct Selection {
    /// Names of entrants or sweeps, or patterns, in the order of the report. Empty means all.
    pub(crate) entrants: Vec<String>,
    /// The same for the instances.
    pub(crate) instances: Vec<String>,
    /// Replaces the study file's `control`.
    pub(crate) control: Option<String>,
    /// Names of entrants, sweeps or instances, each with the name to show for it.
    pub(crate) renamed: Vec<(String, String)>,
}

impl Selection {
    /// Leaves in `manifest` what is chosen, so that no other run is read.
    pub(super) fn narrow(&self, manifest: &mut Manifest) -> Result<(), Error> {
        let names = manifest.instances.iter().map(|it| [it.name.as_str(); 2]);
        let instances = chosen("instance", &self.instances, &Vec::from_iter(names))?;
        let names = manifest
            .entrants
            .iter()
            .map(|it| [it.name.as_str(), it.family.as_str()]);
        let entrants = chosen("entrant", &self.entrants, &Vec::from_iter(names))?;
        manifest.instances = pick(&manifest.instances, &instances);
        manifest.entrants = pick(&manifest.entrants, &entrants);
        for entrant in &mut manifest.entrants {
            if let EntrantKind::Published(runs) = &mut entrant.kind {
                *runs = pick(runs, &instances);
            }
        }
        if let Some(control) = &self.control {
            (manifest.set_control(control))
                .map_err(|cause| Error::new(format!("--control: {cause}")))?;
        }
        Ok(())
    }

    /// Gives the entrants and instances the names to show.
    pub(super) fn rename(&self, results: &mut Results) -> Result<(), Error> {
        let refuse = |cause| Err(Error::new(format!("--rename: {cause}")));
        let entrants = results
            .entrants
            .iter()
            .flat_map(|it| [&it.name, &it.family]);
        let known = Vec::from_iter(entrants.chain(&results.instances).map(String::as_str));
        if let Some((old, _)) = self
            .renamed
            .iter()
            .find(|(old, _)| !known.contains(&old.as_str()))
        {
            return refuse(unknown("name", old, known));
        }
        let new_name = |name: &str| Some(&self.renamed.iter().rfind(|(old, _)| old == name)?.1);
        for entrant in &mut results.entrants {
            let family = new_name(&entrant.family);
            if let Some(name) = new_name(&entrant.name) {
                entrant.name = name.clone();
            } else if let Some((family, setting)) =
                family.zip(entrant.name.strip_prefix(&entrant.family))
            {
                entrant.name = format!("{family}{setting}");
            }
            if let Some(family) = family {
                entrant.family = family.clone();
            }
        }
        for instance in &mut results.instances {
            if let Some(name) = new_name(instance) {
                *instance = name.clone();
            }
        }
        let entrants = results.entrants.iter().map(|it| ("entrants", &it.name));
        let mut all = entrants.chain(results.instances.iter().map(|name| ("instances", name)));
        let mut seen = HashSet::new();
        match all.find(|&named| !seen.insert(named)) {
            Some((kind, name)) => refuse(format!("two {kind} would be called `{name}`")),
            None => Ok(()),
        }
    }
}

/// The numbers of what `wanted` names, in that order. Each of `names` is a name and its sweep's name.
fn chosen(kind: &str, wanted: &[String], names: &[[&str; 2]]) -> Result<Vec<usize>, Error> {
    if wanted.is_empty() {
        return Ok((0..names.len()).collect());
    }
    let mut numbers = Vec::new();
    for wanted in wanted {
        let all = || 0..names.len();
        let mut found = Vec::from_iter(all().filter(|&at| names[at].contains(&wanted.as_str())));
        // Brackets stand for themselves, since the names in a sweep have them.
        let escaped = Vec::from_iter(wanted.split('*').map(Pattern::escape)).join("*");
        if found.is_empty()
            && let Ok(pattern) = Pattern::new(&escaped)
        {
            found.extend(all().filter(|&at| pattern.matches(names[at][0])));
        }
        if found.is_empty() {
            let cause = unknown(kind, wanted, names.iter().flatten().copied());
            return Err(Error::new(format!("--{kind}: {cause}")));
        }
        numbers.extend(found);
    }
    let mut seen = HashSet::new();
    numbers.retain(|&number| seen.insert(number));
    Ok(numbers)
}

fn pick<T: Clone>(all: &[T], numbers: &[usize]) -> Vec<T> {
    numbers
        .iter()
        .filter_map(|&number| all.get(number).cloned())
        .collect()
}

//! Which entrants and instances a report covers, and what it calls them.

use std::collections::HashSet;

use glob::Pattern;

use super::manifest::{Entrant, EntrantKind, Manifest};
use crate::Error;
use crate::nearest::unknown;

/// What `study report` is asked for. The default is the whole study as its file has it.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Selection {
    /// Report only on this entrant or sweep; repeat it for more, and use * as a wildcard
    #[arg(long = "entrant", value_name = "NAME")]
    pub(crate) entrants: Vec<String>,
    /// Report only on this instance; repeat it for more, and use * as a wildcard
    #[arg(long = "instance", value_name = "NAME")]
    pub(crate) instances: Vec<String>,
    /// Show an entrant, a sweep or an instance under another name; repeat it for more
    #[arg(long = "rename", num_args = 2, value_names = ["NAME", "SHOWN"])]
    pub(crate) renamed: Vec<String>,
    /// Test the other entrants against this one [default: the study's `control`]
    #[arg(long, value_name = "NAME")]
    pub(crate) control: Option<String>,
}

impl Selection {
    /// Leaves in `manifest` what is chosen, so that no other run is read.
    pub(super) fn narrow(&self, manifest: &mut Manifest) -> Result<(), Error> {
        let names = manifest.instances.iter().map(|it| [it.name.as_str(); 2]);
        let instances = chosen("instance", &self.instances, &Vec::from_iter(names))?;
        let names = manifest.entrants.iter().map(|it| [&*it.name, &*it.family]);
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
    pub(super) fn rename(&self, study: &mut Manifest) -> Result<(), Error> {
        let refuse = |cause| Err(Error::new(format!("--rename: {cause}")));
        let (renamed, _) = self.renamed.as_chunks();
        let entrants = study
            .entrants
            .iter()
            .flat_map(|it| [&*it.name, &*it.family]);
        let known = Vec::from_iter(entrants.chain(study.instances.iter().map(|it| &*it.name)));
        if let Some([old, _]) = renamed.iter().find(|[old, _]| !known.contains(&&**old)) {
            return refuse(unknown("name", old, known));
        }
        let new_name = |name: &str| Some(renamed.iter().rfind(|[old, _]| old == name)?[1].clone());
        for Entrant { name, family, .. } in &mut study.entrants {
            let in_sweep = || Some(new_name(family)? + name.strip_prefix(&*family)?);
            *name = new_name(name).or_else(in_sweep).unwrap_or(name.clone());
            *family = new_name(family).unwrap_or(family.clone());
        }
        for instance in &mut study.instances {
            instance.name = new_name(&instance.name).unwrap_or(instance.name.clone());
        }
        let entrants = study.entrants.iter().map(|it| ("entrants", &it.name));
        let mut all = entrants.chain(study.instances.iter().map(|it| ("instances", &it.name)));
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
    Vec::from_iter(numbers.iter().filter_map(|&it| all.get(it).cloned()))
}

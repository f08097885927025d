//! Which of a study's instances each row of a table is about.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::Scale;
use crate::Error;
use crate::formats::text::some_of;
use crate::nearest::nearest;
use crate::sheets::sheet::{Column, SheetRow};
use crate::study::instances::stem;
use crate::study::manifest::ListedInstance;

pub(super) const INSTANCE: Column = Column::required(&[
    "instance",
    "instances",
    "instance name",
    "problem",
    "problem name",
    "dataset",
]);
pub(super) const FINGERPRINT: Column = Column::optional(&["fingerprint"]);

/// What a table's rows are checked against, for one of the study's instances.
pub(in crate::study) struct KnownInstance<'a> {
    pub(in crate::study) listed: ListedInstance,
    pub(in crate::study) file: &'a Path,
    pub(in crate::study) scale: Scale,
}

/// How a row matches an instance. Of an instance's rows, only those with the closest match count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    /// By its name, which has the instance's own folder or none.
    Name,
    /// By its name, which has another folder.
    OtherFolder,
    /// By its fingerprint alone.
    Fingerprint,
}

/// Sorts `rows` to their instances, and warns of what is left over on either side. `loss` says what
/// becomes of an instance without a row.
pub(super) fn by_instance<'a>(
    rows: &[SheetRow<'a>],
    instances: &[KnownInstance],
    loss: &str,
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<SheetRow<'a>>>, Error> {
    let index = Index::new(instances);
    let mut matched = vec![Vec::new(); instances.len()];
    let (mut unmatched, mut different) = (BTreeSet::new(), BTreeSet::new());
    for &row in rows {
        let (name, fingerprint) = (row.text(INSTANCE)?, row.cell(FINGERPRINT).to_lowercase());
        let same_values = index.by_fingerprint.get(fingerprint.as_str());
        match (index.by_name(name), same_values) {
            (Some((number, how)), _)
                if fingerprint.is_empty() || same_values.is_some_and(|it| it.contains(&number)) =>
            {
                matched[number].push((how, row));
            }
            (_, Some(numbers)) => {
                for &number in numbers {
                    matched[number].push((Match::Fingerprint, row));
                }
            }
            (Some(_), None) => drop(different.insert(name)),
            (None, None) => drop(unmatched.insert(name)),
        }
    }
    let mut grouped = Vec::new();
    for rows in matched {
        let closest = rows.iter().map(|&(how, _)| how).min();
        let (kept, displaced): (Vec<_>, Vec<_>) =
            rows.into_iter().partition(|&(how, _)| Some(how) == closest);
        unmatched.extend(displaced.iter().map(|(_, row)| row.cell(INSTANCE)));
        grouped.push(Vec::from_iter(kept.into_iter().map(|(_, row)| row)));
    }

    let without: Vec<&str> = (instances.iter().zip(&grouped))
        .filter_map(|(instance, rows)| rows.is_empty().then_some(instance.listed.name.as_str()))
        .collect();
    if !different.is_empty() {
        warnings.push(format!(
            "the rows of {} are left out: their fingerprint shows that they are of another \
             instance with the same name",
            some_of(different)
        ));
    }
    if !unmatched.is_empty() {
        warnings.push(no_match(&Vec::from_iter(unmatched), &without));
    }
    if !without.is_empty() {
        warnings.push(format!("for lack of a row, {loss} {}", some_of(&without)));
    }
    Ok(grouped)
}

/// The warning about `names` that match no instance. One may be a slip for an instance `without` rows.
fn no_match(names: &[&str], without: &[&str]) -> String {
    let hint = without.iter().take(20).find_map(|instance| {
        let name = nearest(instance, names)?;
        let is_slip = strsim::damerau_levenshtein(name, instance) <= 2;
        is_slip.then(|| format!("; is `{name}` meant for `{instance}`?"))
    });
    format!(
        "no instance of the study matches {}{}",
        some_of(names),
        hint.unwrap_or_default()
    )
}

/// The instances' numbers by what a row may say of them.
struct Index<'a> {
    instances: &'a [KnownInstance<'a>],
    /// In lower case, with and without the extension.
    by_file_name: HashMap<String, Vec<usize>>,
    by_fingerprint: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Index<'a> {
    fn new(instances: &'a [KnownInstance]) -> Self {
        let mut by_file_name = HashMap::<_, Vec<_>>::new();
        let mut by_fingerprint = HashMap::<_, Vec<_>>::new();
        for (number, KnownInstance { listed, file, .. }) in instances.iter().enumerate() {
            let whole = file.file_name().unwrap_or_default().to_string_lossy();
            for name in BTreeSet::from([&stem(file), &*whole, &listed.name].map(str::to_lowercase))
            {
                by_file_name.entry(name).or_default().push(number);
            }
            for known in listed
                .former_fingerprint
                .iter()
                .chain([&listed.fingerprint])
            {
                by_fingerprint.entry(&**known).or_default().push(number);
            }
        }
        Self {
            instances,
            by_file_name,
            by_fingerprint,
        }
    }

    /// A name may differ in case, and have a folder or an extension.
    fn by_name(&self, name: &str) -> Option<(usize, Match)> {
        let name = name.replace('\\', "/");
        let candidates = self
            .by_file_name
            .get(&name.rsplit('/').next()?.to_lowercase())?;
        let fits = |&&number: &&usize| {
            let KnownInstance { listed, file, .. } = &self.instances[number];
            listed.name == name || file.ends_with(&name) || file.with_extension("").ends_with(&name)
        };
        let fitting = Vec::from_iter(candidates.iter().filter(fits));
        match (fitting.as_slice(), candidates.as_slice()) {
            (&[&number], _) => Some((number, Match::Name)),
            ([], &[number]) if name.contains('/') => Some((number, Match::OtherFolder)),
            ([], &[number]) => Some((number, Match::Name)),
            _ => None,
        }
    }
}

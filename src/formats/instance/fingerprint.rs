//! What checkpoints and studies store to recognise their instance.

use sha2::{Digest, Sha256};

use crate::thief::{End, Instance};

/// The SHA-256, in hexadecimal, of every value that decides a score. Names, spelling and the order
/// of rows don't count. It is stored, so the recipe must never change for an instance that has one.
pub(crate) fn fingerprint(instance: &Instance) -> String {
    let mut hash = without_clock(instance);
    if has_clock(instance) || instance.has_service() {
        add(&mut hash, &[instance.departure(), instance.deadline()]);
        (0..instance.cities() as u32).for_each(|city| add(&mut hash, &[instance.service(city)]));
    }
    if !instance.is_plain() {
        add_additions(&mut hash, instance);
    }
    in_hexadecimal(hash)
}

fn add_additions(hash: &mut Sha256, instance: &Instance) {
    hash.update("additions");
    let end = match instance.end() {
        End::Home => 0.0,
        End::City(city) => f64::from(city),
        End::Anywhere => -1.0,
    };
    add(hash, &[end, instance.latest_departure()]);
    add(hash, &[instance.initial_load()]);
    for city in 0..instance.cities() as u32 {
        let (is_optional, windows) = (instance.is_optional(city), instance.windows_of(city));
        add(hash, &[is_optional.into(), instance.prize(city)]);
        add(hash, &[windows.len() as f64]);
        for window in windows {
            add(hash, &[window.earliest, window.latest]);
        }
    }
}

/// The fingerprint that a TSPTW has in files written before its depot's window was a constraint.
pub(crate) fn former_fingerprint(instance: &Instance) -> Option<String> {
    let depot = instance.parts().windows[0];
    let is_from_depot =
        (instance.departure(), instance.deadline()) == (depot.earliest.max(0.0), depot.latest);
    (has_clock(instance) && is_from_depot && !instance.has_service() && instance.is_plain())
        .then(|| in_hexadecimal(without_clock(instance)))
}

fn has_clock(instance: &Instance) -> bool {
    instance.departure() != 0.0 || instance.deadline().is_finite()
}

fn without_clock(instance: &Instance) -> Sha256 {
    let parts = instance.parts();
    let mut hash = Sha256::new_with_prefix(parts.distances.keyword());
    let counts = [instance.cities() as f64, parts.items.len() as f64];
    let knapsack = [parts.capacity, parts.min_speed, parts.max_speed, parts.rent];
    add(&mut hash, &counts);
    add(&mut hash, &knapsack);
    add(&mut hash, parts.distances.values());
    for item in &parts.items {
        add(&mut hash, &[item.profit, item.weight, f64::from(item.city)]);
    }
    for window in instance.windows() {
        add(&mut hash, &[window.earliest, window.latest]);
    }
    hash
}

fn add(hash: &mut Sha256, values: &[f64]) {
    for value in values {
        hash.update((value + 0.0).to_le_bytes());
    }
}

fn in_hexadecimal(hash: Sha256) -> String {
    hash.finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

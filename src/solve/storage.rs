//! How checkpoints name a problem and store its solutions.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};
use sha2::{Digest, Sha256};

use crate::engine::Problem;
use crate::formats::{self, solution_json::SolutionJson};
use crate::thief::Instance;

pub(super) struct Storage<P: Problem> {
    pub(super) name: fn(&P) -> &str,
    pub(super) fingerprint: fn(&P) -> Result<String, String>,
    pub(super) has_fingerprint: fn(&P, &str) -> bool,
    pub(super) encode: fn(&P::Solution) -> serde_json::Result<Box<RawValue>>,
    /// None unless the solution is a valid one of the problem.
    pub(super) decode: fn(&P, &str) -> Option<P::Solution>,
}

pub(super) const THIEF: Storage<Instance> = Storage {
    name: Instance::name,
    fingerprint: |instance| Ok(formats::instance::fingerprint(instance)),
    has_fingerprint: formats::instance::has_fingerprint,
    encode: |solution| to_raw_value(&SolutionJson::new(solution)),
    decode: |instance, json| {
        serde_json::from_str::<SolutionJson>(json)
            .ok()?
            .solution(instance)
    },
};

impl<P: Problem<Solution: Serialize + DeserializeOwned> + Serialize> Storage<P> {
    pub(super) fn by_serde() -> Self {
        Self {
            name: |_| std::any::type_name::<P>(),
            fingerprint: checksum_of,
            has_fingerprint: |problem, stored| checksum_of(problem).is_ok_and(|own| own == stored),
            encode: to_raw_value,
            decode: |problem, json| {
                let solution = serde_json::from_str(json).ok()?;
                problem.validate(&solution).is_ok().then_some(solution)
            },
        }
    }
}

pub(crate) fn checksum_of(problem: &impl Serialize) -> Result<String, String> {
    postcard::to_stdvec(problem)
        .map(checksum)
        .map_err(|error| error.to_string())
}

pub(super) fn checksum(bytes: impl AsRef<[u8]>) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

//! How checkpoints and studies name a problem and store its solutions.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};
use sha2::{Digest, Sha256};

use crate::Error;
use crate::engine::Problem;
use crate::formats::{self, solution_json::SolutionJson};
use crate::thief::Instance;

pub(crate) struct Storage<P: Problem> {
    pub(super) name: fn(&P) -> &str,
    pub(crate) fingerprint: fn(&P) -> Result<String, String>,
    /// The fingerprint that an earlier release gave the same problem, if that differs.
    pub(crate) former_fingerprint: fn(&P) -> Option<String>,
    pub(crate) encode: fn(&P::Solution) -> serde_json::Result<Box<RawValue>>,
    /// Reads what `encode` wrote, and for the thief any other solution file. It may be invalid.
    pub(crate) decode: fn(&P, &str) -> Result<P::Solution, Error>,
    /// The problem's own warnings about an answer.
    pub(super) review: fn(&P, &P::Solution) -> Vec<String>,
}

pub(crate) const THIEF: Storage<Instance> = Storage {
    name: Instance::name,
    fingerprint: |instance| Ok(formats::instance::fingerprint(instance)),
    former_fingerprint: formats::instance::former_fingerprint,
    encode: |solution| to_raw_value(&SolutionJson::new(solution)),
    decode: |instance, text| Ok(formats::solution::parse_all(text, instance)?.0),
    review: |instance, solution| formats::trip::warnings(instance, &instance.trip(solution)),
};

impl<P: Problem<Solution: Serialize + DeserializeOwned> + Serialize> Storage<P> {
    pub(crate) fn by_serde() -> Self {
        Self {
            name: |_| std::any::type_name::<P>(),
            fingerprint: |problem| {
                let bytes = postcard::to_stdvec(problem);
                bytes.map(checksum).map_err(|error| error.to_string())
            },
            former_fingerprint: |_| None,
            encode: to_raw_value,
            decode: |_, json| serde_json::from_str(json).map_err(Error::new),
            review: |_, _| Vec::new(),
        }
    }
}

pub(super) fn checksum(bytes: impl AsRef<[u8]>) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

//! The paper's benchmark: the instances of its Table 3, and its levels of tightness.

pub(crate) const LEVELS: [f64; 4] = [100.0, 1000.0, -100.0, -1000.0];

/// A file of the TTP benchmark from which instances are made.
#[derive(Clone, Copy)]
pub(crate) struct BaseFile {
    /// Without the extension.
    pub(crate) name: &'static str,
    /// How the fingerprint starts in the copy that the fixed edition is made from.
    pub(crate) fingerprint: &'static str,
    pub(crate) aliases: &'static [&'static str],
}

pub(crate) const BASES: [BaseFile; 15] = [
    BaseFile {
        name: "eil51_n50_bounded-strongly-corr_01",
        fingerprint: "2a16ae5e49cc67f8",
        aliases: &["51-A", "51-B"],
    },
    BaseFile {
        name: "eil51_n50_bounded-strongly-corr_02",
        fingerprint: "69ceecf2bed0b24c",
        aliases: &["51-2"],
    },
    BaseFile {
        name: "eil51_n50_uncorr_01",
        fingerprint: "bc466f048692a3d9",
        aliases: &["51-u"],
    },
    BaseFile {
        name: "eil51_n50_uncorr-similar-weights_01",
        fingerprint: "c043e7766e8ce85d",
        aliases: &["51-usw"],
    },
    BaseFile {
        name: "kroC100_n99_bounded-strongly-corr_01",
        fingerprint: "c4844ad7787b513d",
        aliases: &["100-A", "100-B"],
    },
    BaseFile {
        name: "ch150_n149_bounded-strongly-corr_01",
        fingerprint: "c364bb3835df28c8",
        aliases: &["150-A", "150-B"],
    },
    BaseFile {
        name: "ch150_n149_bounded-strongly-corr_02",
        fingerprint: "cfd7ef1730af8763",
        aliases: &["150-2"],
    },
    BaseFile {
        name: "ch150_n149_uncorr_01",
        fingerprint: "480e79d284b22baf",
        aliases: &["150-u"],
    },
    BaseFile {
        name: "ch150_n149_uncorr-similar-weights_01",
        fingerprint: "ca092aadb815ae95",
        aliases: &["150-usw"],
    },
    BaseFile {
        name: "tsp225_n224_bounded-strongly-corr_01",
        fingerprint: "f15663d87d0656a6",
        aliases: &["225-A", "225-B"],
    },
    BaseFile {
        name: "tsp225_n224_bounded-strongly-corr_02",
        fingerprint: "5805a5d757f07825",
        aliases: &["225-2"],
    },
    BaseFile {
        name: "tsp225_n224_uncorr_01",
        fingerprint: "2598962f71a22b9b",
        aliases: &["225-u"],
    },
    BaseFile {
        name: "tsp225_n224_uncorr-similar-weights_01",
        fingerprint: "d83a741fb523cbee",
        aliases: &["225-usw"],
    },
    BaseFile {
        name: "rat575_n574_bounded-strongly-corr_01",
        fingerprint: "5994dff734b07b10",
        aliases: &["575-A", "575-B"],
    },
    BaseFile {
        name: "dsj1000_n999_bounded-strongly-corr_01",
        fingerprint: "e5f938ca689f0863",
        aliases: &["1000-A", "1000-B"],
    },
];

/// Type A is drawn around the shortest tour, and type B around another.
pub(crate) fn is_type_b(alias: &str) -> bool {
    alias.ends_with("-B")
}

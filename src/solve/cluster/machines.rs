//! The cores that each rank may use, and warnings about them.

use serde::{Deserialize, Serialize};

/// Open MPI binds a rank to one core by default, which has up to this many hardware threads.
const THREADS_OF_A_CORE: usize = 2;

/// Where a rank runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) host: String,
    /// The cores that the rank may use.
    pub(crate) cores: usize,
    /// Which cores those are, in any form. Ranks with the same host and list share their cores.
    pub(crate) core_list: String,
    /// The cores of the host, if the launcher has bound the rank to some of them.
    pub(crate) bound_among: Option<usize>,
    /// The most threads that the rank can start.
    pub(crate) max_threads: usize,
}

/// Each rank's part of the cores that it may use, and at least one.
pub(super) fn cores(machines: &[Machine]) -> Vec<usize> {
    let part = |(rank, own): (usize, &Machine)| {
        let shares = |other: &&Machine| other.host == own.host && other.core_list == own.core_list;
        let sharers = machines.iter().filter(shares).count();
        let place = machines[..rank].iter().filter(shares).count();
        (own.cores / sharers + usize::from(place < own.cores % sharers)).max(1)
    };
    machines.iter().enumerate().map(part).collect()
}

/// A warning if a rank has more `threads` than cores.
pub(super) fn crowding(machines: &[Machine], threads: &[usize]) -> Option<String> {
    let cores = cores(machines);
    let mut crowded = (0..machines.len()).filter(|&rank| threads[rank] > cores[rank]);
    let rank = crowded.next()?;
    let others = match crowded.count() {
        0 => String::new(),
        1 => ", and so does 1 other rank".into(),
        count => format!(", and so do {count} other ranks"),
    };
    Some(format!(
        "rank {rank} on {} has more threads ({}) than cores that it may use ({}){others}; lower --threads, or give each rank more cores, as with `mpirun --bind-to none` or `srun --cpus-per-task`",
        machines[rank].host, threads[rank], cores[rank]
    ))
}

/// A warning if a rank is bound to one core, and the ranks on its host leave cores idle.
pub(super) fn narrow_binding(machines: &[Machine]) -> Option<String> {
    let cores = cores(machines);
    machines.iter().enumerate().find_map(|(rank, own)| {
        let on_host = machines.iter().zip(&cores);
        let on_host = on_host.filter(|(other, _)| other.host == own.host);
        let used: usize = on_host.map(|(_, cores)| cores).sum();
        let all = (own.bound_among).filter(|&all| own.cores <= THREADS_OF_A_CORE && used < all)?;
        Some(format!(
            "the launcher has bound rank {rank} to one core, and the ranks on {} use {used} of its {all} cores; to use all of them, run `mpirun --bind-to none`",
            own.host
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn machine(host: &str, cores: usize, core_list: &str, bound_among: Option<usize>) -> Machine {
        Machine {
            host: host.into(),
            cores,
            core_list: core_list.into(),
            bound_among,
            max_threads: usize::MAX,
        }
    }

    #[test]
    fn ranks_divide_the_cores_that_they_share() {
        let unbound = |host| machine(host, 5, "0-4", None);
        let machines = [unbound("a"), unbound("b"), unbound("a")];
        assert_eq!(cores(&machines), [3, 5, 2]);
        assert_eq!(cores(&vec![unbound("a"); 6]), [1; 6]);
        assert_eq!(crowding(&machines, &[3, 5, 2]), None);
        let warning = crowding(&machines, &[3, 3, 3]).unwrap();
        assert!(warning.starts_with("rank 2 on a has more threads (3) than cores"));
    }

    #[test]
    fn binding_to_one_core_is_named_only_where_it_leaves_cores_idle() {
        let two_among = |all| [machine("a", 1, "0", all), machine("a", 1, "1", all)];
        assert_eq!(narrow_binding(&two_among(Some(2))), None);
        assert_eq!(narrow_binding(&two_among(None)), None);
        let warning = narrow_binding(&two_among(Some(64))).unwrap();
        assert!(warning.contains("use 2 of its 64 cores"));
    }
}

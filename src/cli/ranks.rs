//! `skerry solve --mpi`

use std::path::Path;

use super::Exit;
use crate::Error;
use crate::engine::Cancel;
use crate::formats::identity;
use crate::solve::cluster::Cluster;
use crate::thief::Solution;

/// Joins the MPI job. Rank 0 calls `solve`, and the other ranks work for it in silence.
#[cfg(feature = "mpi")]
pub(super) fn run(
    threads: Option<usize>,
    solve: impl FnOnce(&Cluster, Cancel) -> Result<Exit, Error>,
) -> Result<Exit, Error> {
    use crate::engine::cluster::{Mpi, Transport};

    let cancel = super::signals::cancel_on_launchers_signal();
    let mpi = Mpi::start().map_err(Error::new)?;
    check_launcher(mpi.ranks())?;
    let machine = this_machine(mpi.host());
    if mpi.rank() > 0 {
        crate::solve::cluster::follow(&mpi, &machine, cancel);
        return Ok(Exit::Done);
    }
    let solved = Cluster::gather(&mpi, machine, threads).and_then(|ranks| solve(&ranks, cancel));
    // The error is printed first, because leaving the job aborts it if a rank is lost.
    Ok(solved.unwrap_or_else(|error| {
        super::output::error(error);
        Exit::BadInput
    }))
}

#[cfg(not(feature = "mpi"))]
pub(super) fn run(
    _threads: Option<usize>,
    _solve: impl FnOnce(&Cluster, Cancel) -> Result<Exit, Error>,
) -> Result<Exit, Error> {
    Err(Error::new(
        "this build of Skerry has no MPI, which --mpi needs; install an MPI library, and then run `cargo install --locked --path . --features mpi` in Skerry's source",
    ))
}

/// Writes `best` to the file of `--output`, where the answer will replace it unless the launcher
/// kills this rank first. A failure is reported when the answer is written.
pub(super) fn rescue(best: &Solution, output: Option<&Path>) {
    if let Some(path) = output.filter(|path| !identity::is_stream(path)) {
        best.write(path).ok();
    }
}

#[cfg(feature = "mpi")]
fn this_machine(host: &str) -> crate::solve::cluster::Machine {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let core_list = (status.lines()).find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    // Open MPI 4 sets this variable for a rank that it has bound.
    let is_bound = std::env::var_os("OMPI_MCA_orte_bound_at_launch").is_some();
    crate::solve::cluster::Machine {
        host: host.into(),
        cores: crate::engine::cores(),
        core_list: core_list.unwrap_or_default().into(),
        bound_among: super::limits::cores_online().filter(|_| is_bound),
        max_threads: super::limits::max_threads(),
    }
}

/// Under the launcher of another MPI library, each process is rank 0 of a job of its own. All of
/// them would then write the same files.
#[cfg(feature = "mpi")]
fn check_launcher(ranks: usize) -> Result<(), Error> {
    let sizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
    let size = |name| std::env::var(name).ok()?.parse::<usize>().ok();
    match sizes.into_iter().find_map(size) {
        Some(launched) if ranks == 1 && launched > 1 => Err(Error::new(format!(
            "the launcher started {launched} processes, but MPI has not connected them; use the mpirun of the MPI library that Skerry was built with, or the right type from `srun --mpi=list`"
        ))),
        _ => Ok(()),
    }
}

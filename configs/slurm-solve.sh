#!/bin/sh
# Runs one solve as a Slurm job, with one MPI rank on each node. Options for sbatch come before the
# script, and those for `skerry solve` after the instance:
#
#     sbatch --nodes=4 --cpus-per-task=64 configs/slurm-solve.sh OUT trip.ttp --time 10800
#
# It writes the solution to OUT.txt, the result to OUT.json and the checkpoint to OUT.ckpt. A job that
# is requeued, or submitted again, goes on from the checkpoint.
#
# Skerry must be built with the feature `mpi`. Set SKERRY if `skerry` is not on the PATH, and
# SLURM_MPI_TYPE if the MPI library needs another of `srun --mpi=list` than pmix.
#
#SBATCH --job-name=skerry-solve
#SBATCH --ntasks-per-node=1
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=skerry-%j.log
set -eu

if [ $# -lt 2 ] || [ -z "${SLURM_JOB_ID:-}" ]; then
    echo "usage: sbatch [SBATCH OPTIONS] slurm-solve.sh OUT INSTANCE [SOLVE OPTIONS]" >&2
    exit 2
fi
out=$1
shift

# In Slurm 22.05, srun does not take --cpus-per-task over from sbatch.
exec srun --mpi="${SLURM_MPI_TYPE:-pmix}" --kill-on-bad-exit \
    --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
    "${SKERRY:-skerry}" solve --mpi --json --output="$out.txt" --checkpoint="$out.ckpt" "$@" \
    >"$out.json"

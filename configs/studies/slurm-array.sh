#!/bin/sh
# Runs a study as a Slurm job array, one shard for each task. Started by hand, it submits itself with
# the CPUs that the study's `threads` need, and hands further options to sbatch:
#
#     configs/studies/slurm-array.sh STUDY.toml OUT 20 --time=08:00:00    # 20 shards
#     configs/studies/slurm-array.sh STUDY.toml OUT 20 --array=7          # only the seventh of them
#
# Every node must see STUDY.toml, its instances and OUT. Set SKERRY if `skerry` is not on the PATH.
# If tasks run out of time or are lost, submit it again: finished runs are kept.
#
#SBATCH --job-name=skerry-study
#SBATCH --array=1-10
#SBATCH --ntasks=1
#SBATCH --time=04:00:00
#SBATCH --open-mode=append
#SBATCH --output=skerry-%A-%a.log
set -eu

refuse() {
    printf '%s\n' "$1" >&2
    exit 2
}

usage="usage: slurm-array.sh STUDY.toml OUT SHARDS [SBATCH OPTIONS]"
[ $# -ge 2 ] || refuse "$usage"
study=$1 out=$2 shards=${3:-}
case $shards in 0* | *[!0-9]*) refuse "SHARDS must be a number from 1; $usage" ;; esac
[ -r "$study" ] || refuse "cannot read $study"

# The key stands before the first table. Skerry itself checks the value.
threads=$(sed -n -e '/^[[:space:]]*\[/q' \
    -e 's/^[^#[:alnum:]]*threads[^=[:alnum:]_]*=[[:space:]+]*\([1-9][0-9]*\).*/\1/p' <"$study")
threads=${threads:-1}

if [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    [ -n "$shards" ] || refuse "$usage"
    shift 3
    exec sbatch --array="1-$shards" --cpus-per-task="$threads" "$@" "$0" "$study" "$out" "$shards"
fi

shard=$SLURM_ARRAY_TASK_ID
if [ -z "$shards" ]; then
    # Submitted as `sbatch --array=1-N slurm-array.sh STUDY.toml OUT`. Only a whole array tells N.
    shards=$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))
    if [ "$shards" -ne "$SLURM_ARRAY_TASK_COUNT" ] || [ "$SLURM_ARRAY_TASK_MIN" -gt 1 ]; then
        refuse "give the number of shards after OUT, or an array from 1 without gaps, such as --array=1-20"
    fi
    shard=$((shard - SLURM_ARRAY_TASK_MIN + 1))
fi

cpus=${SLURM_CPUS_PER_TASK:-1}
[ "$cpus" -ge "$threads" ] || refuse "the study has threads = $threads: submit it with --cpus-per-task=$threads"

exec "${SKERRY:-skerry}" study run --out="$out" --shard "$shard/$shards" \
    --jobs $((cpus / threads)) -- "$study"

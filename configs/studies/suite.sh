#!/bin/sh
# Measures the entrants of suite.toml on Skerry's suite: makes the instances in suite/, beside
# configs/, runs the study into OUT, and reports on it.
#
#     configs/studies/suite.sh OUT [OPTIONS OF `skerry study run`]
#
# Set SKERRY if `skerry` is not on the PATH. After an interruption, the same line goes on.
set -eu

case ${1:-} in '' | -*)
    echo 'usage: suite.sh OUT [OPTIONS OF `skerry study run`]' >&2
    exit 2
    ;;
esac
studies=$(dirname "$0") out=$1
shift
"${SKERRY:-skerry}" generate suite --out "$studies/../../suite"
exec "${SKERRY:-skerry}" study run "$studies/suite.toml" --out "$out" --report "$@"

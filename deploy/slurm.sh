#!/usr/bin/env bash
#SBATCH --job-name=lsgo
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --no-kill
#
# Works on an experiment with one node on each machine of the job. Submitted again, it does what is missing.
#   export LSGO_STORE=postgres://user@server/database    # with the password in ~/.pgpass
#   sbatch deploy/slurm.sh study.toml [NODE OPTIONS]
# The store must be PostgreSQL: SQLite cannot be shared between machines.
set -euo pipefail
experiment=${1:?Name the experiment file.}
shift
[[ ${LSGO_STORE:-} == postgres* ]] || { echo "error: Set LSGO_STORE to a postgres:// URL." >&2; exit 2; }

# Every job on this store needs the same ones, so they are kept in the shared home folder.
certificates=${LSGO_CERTIFICATES:-$HOME/.lsgo/certificates}
[ -f "$certificates/node.key" ] || lsgo certificates "$certificates"

# A bad file ends the job before any node has started.
lsgo submit "$experiment"

# With these two options, the job goes on when one of its machines fails.
srun --no-kill --kill-on-bad-exit=0 --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  sh -c 'exec lsgo node --host "$(hostname)" "$@"' node --threads "$SLURM_CPUS_PER_TASK" --certificates "$certificates" "$@" &
nodes=$!
trap 'kill "$nodes" 2> /dev/null; wait' EXIT

lsgo submit "$experiment" --wait

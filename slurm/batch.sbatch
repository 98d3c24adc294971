#!/bin/bash
# A batch, split over a job array:
#
#     sbatch --array=0-7 batch.sbatch jobs.jsonl results [more arguments of manin batch]
#
# Task I appends to results/I.jsonl. If tasks are cancelled or run out of time, submit the same line
# again: finished jobs are skipped. MANIN names the command, if it is not on the PATH.
#SBATCH --job-name=manin-batch
#SBATCH --requeue
set -euo pipefail

jobs=$1 results=$2
shift 2
mkdir -p "$results"
exec "${MANIN:-manin}" batch "$jobs" --output "$results/{shard}.jsonl" --jobs "${SLURM_CPUS_ON_NODE:-1}" "$@"

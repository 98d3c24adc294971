#!/bin/bash
# One long question, with its primes spread over a job array:
#
#     sbatch --array=0-7 --cpus-per-task=16 long-job.sbatch work result.json picard-fuchs @f.txt --format json
#
# The tasks share the directory `work`, which all nodes must see. No task owns any prime, so any may
# be cancelled, and a later array resumes from the images. Each task that lives to the end writes the
# same result. MANIN names the command, if it is not on the PATH.
#SBATCH --job-name=manin-long
#SBATCH --requeue
set -euo pipefail

work=$1 result=$2
shift 2
exec "${MANIN:-manin}" "$@" --work-dir "$work" --output "$result" --threads "${SLURM_CPUS_ON_NODE:-1}"

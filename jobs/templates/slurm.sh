#!/bin/bash -l
# A long run as a Slurm job that puts itself back in the queue until the run has ended.
# Copy it to a folder of the run's own, edit the directives and the two settings, and sbatch it.
#SBATCH --job-name=pairmd
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=1
#SBATCH --threads-per-core=1
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

launch=(srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --threads-per-core=1 --cpu-bind=cores
    --kill-on-bad-exit=1)
program=(pairmd -in in.mine)

export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
report=report-$SLURM_JOB_ID-${SLURM_RESTART_COUNT:-0}.json
"${launch[@]}" "${program[@]}" --json "$report" --resume &
launcher=$!
# A launcher passes SIGUSR1 on and then waits for the checkpoint, which after SIGTERM it does not.
trap 'out_of_time=yes; kill -USR1 "$launcher"' USR1
trap 'kill -USR1 "$launcher"' TERM
while wait "$launcher"; status=$?; kill -0 "$launcher" 2>/dev/null; do
    : # a signal has ended the wait, but not the run
done

grep -qs '^  "stopped":' "$report" || exit "$status"
# A job that was cancelled stays so. Submit it again to resume.
[ -z "$out_of_time" ] || scontrol requeue "$SLURM_JOB_ID"

#!/bin/bash -l
# A long run as a PBS job that submits itself again until the run has ended.
# Copy it to a folder of the run's own, edit the directives and the four settings, and qsub it there.
#PBS -N pairmd
#PBS -l select=1:ncpus=2:mpiprocs=2:ompthreads=1
#PBS -l walltime=01:00:00
#PBS -j oe
#PBS -S /bin/bash

this_script=pbs.sh
timeout=0:58:00 # PBS gives no early warning, so this is a little less than the walltime
launch=(mpirun)
program=(pairmd -in in.mine)

cd "$PBS_O_WORKDIR" || exit
report=report-$PBS_JOBID.json
# PBS sends SIGTERM to every process of the job, and mpirun would answer it by killing the ranks
# before their checkpoint is complete. So it starts with that signal blocked; SIGKILL still ends it.
# shellcheck disable=SC2016
block_sigterm='sigprocmask(SIG_BLOCK, POSIX::SigSet->new(SIGTERM));
    exec {$ARGV[0]} @ARGV; warn "error: $ARGV[0]: $!\n"; exit 127'
! command -v perl >/dev/null || launch=(perl -MPOSIX -e "$block_sigterm" -- "${launch[@]}")
"${launch[@]}" "${program[@]}" --json "$report" --resume --timeout "$timeout" &
launcher=$!
# A launcher passes SIGUSR1 on and then waits for the checkpoint, which after SIGTERM it does not.
trap 'kill -USR1 "$launcher"' TERM USR1
while wait "$launcher"; status=$?; kill -0 "$launcher" 2>/dev/null; do
    : # a signal has ended the wait, but not the run
done

# A job that was deleted stays so. Submit it again to resume.
grep -qs '^  "stopped":.*"cause": "time' "$report" || exit "$status"
qsub "$this_script"

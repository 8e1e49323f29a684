#include "src/job.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "src/devices.h"
#include "src/io/words.h"
#include "src/machine/machine.h"
#include "src/simulation/balance.h"

static bool start_threads(const Job *job, Error *error) {
    const char *from_environment = getenv("OMP_NUM_THREADS");
    if (job->options.threads != NOT_GIVEN)
        set_thread_count((int)job->options.threads);
    else if (!from_environment || strtol(from_environment, NULL, 10) < 1)
        set_thread_count(1);
    return job->options.threads <= thread_count() ||
           BAD_INPUT(error, "-t needs OpenMP, which this pairmd was built without");
}

// These are tried first, so that a wrong path does not cost a finished run.
static bool open_results(Job *job, Error *error) {
    const Options *options = &job->options;
    OutputFile trial = {0};
    const bool ok =
        (!options->checkpoint || output_open(&trial, options->checkpoint, OUTPUT_WHOLE, error)) &&
        (!options->json || output_open(&job->json, options->json, OUTPUT_WHOLE, error));
    output_abandon(&trial, false);
    return ok;
}

bool job_open(Job *job, World *world, int argc, char **argv, Error *error) {
    Options *options = &job->options;
    job->world = world;
    job->console.world = world;
    alarm_start(&job->alarm);
    bool ok = options_parse(options, argc, argv, error) &&
              (!options->timeout ||
               parse_deadline(options->timeout, "--timeout", &job->alarm.timeout, error));
    if (!world_agree(world, ok, error))
        return false;
    if (job_is_question(job))
        return true;
    if (options->resume && !options->checkpoint)
        options->checkpoint = DEFAULT_CHECKPOINT;
    if ((options->resume && !journal_resume(&job->journal, world, options->checkpoint, error)) ||
        !console_open(&job->console, world, options->screen, job->journal.is_replaying, error))
        return false;
    job->precision = same(options->precision, "mixed") ? PRECISION_MIXED : PRECISION_DOUBLE;
    ok = isa_choose(options->isa, &job->isa, error) && start_threads(job, error) &&
         devices_open(options, world, &job->backend, error) &&
         (world->rank != 0 || open_results(job, error));
    if (!world_agree(world, ok, error))
        return false;
    machine_check_cores(&job->console);
    return true;
}

// Resuming from it again would repeat the rest of the job, and all that it appends to files.
static void retire_checkpoint(const Job *job) {
    const char *path = job->journal.path;
    const size_t size = strlen(path) + sizeof ".used";
    char *used = NEW(char, (int64_t)size);
    snprintf(used, size, "%s.used", path);
    if (rename(path, used) != 0)
        console_warn(&job->console, "cannot rename %s: %s", path, strerror(errno));
    free(used);
}

bool job_close(Job *job, bool ok, Error *error) {
    ok = ok && (!job->journal.is_replaying || journal_mismatch(&job->journal, error));
    if (ok && job->json.stream) {
        console_flush(&job->console);
        report_write_json(&job->report, job->json.stream, job->world->size, job->isa,
                          job->options.precision, job->backend);
        ok = output_commit(&job->json, error);
    }
    output_abandon(&job->json, false);
    if (ok && job->journal.path && !job->report.stop.cause && job->world->rank == 0)
        retire_checkpoint(job);
    backend_close(job->backend);
    journal_free(&job->journal);
    report_free(&job->report);
    free(job->options.variables);
    return console_close(&job->console, ok, error);
}

RunPlan job_plan(Job *job, int64_t steps, Observer observer) {
    return (RunPlan){
        steps, observer, &job->console, &job->alarm, job->options.verify, job->options.progress};
}

bool job_resume_run(Job *job, Simulation *sim, RunPlan *plan, Error *error) {
    plan->steps_before = job->journal.saved.step - sim->step;
    if (plan->steps_before < 0 || plan->steps_before > plan->steps)
        return journal_mismatch(&job->journal, error);
    plan->steps -= plan->steps_before;
    plan->continues = false;
    job->console.is_muted = job->console.appends = false;
    return journal_restore(&job->journal, sim, error);
}

void job_report_balances(Job *job, BalanceLog *log, const char *prefix) {
    for (int64_t k = 0; k < log->count; k++) {
        const BalanceReport *report = &log->reports[k];
        console_print(&job->console,
                      "%sBalance at step %" PRId64 ": max/mean %.4f -> %.4f, %" PRId64
                      " particles moved, %.6f s\n",
                      prefix, report->step, report->imbalance_before, report->imbalance_after,
                      report->moved, report->seconds);
        if (job->options.json)
            balance_log_add(&job->report.balances, report);
    }
    log->count = 0;
}

static bool save_stopped_run(Job *job, Simulation *sim, const PairSettings *pair,
                             const char *prefix, Error *error) {
    static const char *const causes[] = {
        [STOP_BY_TIMER] = "timer", [STOP_BY_TIMEOUT] = "timeout", [STOP_ON_REQUEST] = "signal"};
    const char *path = job->options.checkpoint;
    job->alarm.requested = false;
    job->report.stop = (StopRecord){causes[sim->run.stop], sim->step, path};
    if (path && !journal_save(&job->journal, sim, pair, path, error))
        return false;
    console_print(&job->console, "%sStopped at step %" PRId64 " by a %s", prefix, sim->step,
                  job->report.stop.cause);
    if (path)
        console_print(&job->console, "; %s goes on from %s",
                      job->journal.is_full ? "read_restart" : "--resume", path);
    console_print(&job->console, "\n");
    console_flush(&job->console);
    return true;
}

bool job_end_run(Job *job, Simulation *sim, const PairSettings *pair, const RunStats *stats,
                 const char *prefix, Error *error) {
    if (job->options.timings)
        report_print_ranks(stats, &job->console, prefix);
    job_report_balances(job, &sim->balances, prefix);
    console_print(&job->console, "%s", stats->verdict.text);
    job->report.stop = (StopRecord){0};
    return sim->run.stop == STOP_NONE || save_stopped_run(job, sim, pair, prefix, error);
}

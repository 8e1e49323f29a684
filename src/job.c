#include "src/job.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/commands/commands.h"
#include "src/devices.h"
#include "src/minimd/minimd.h"
#include "src/script/interpreter.h"
#include "src/simulation/balance.h"

static void print_version(void) {
    printf("pairmd " PAIRMD_VERSION "\nback ends:");
    for (const BackendType *const *type = backend_types; *type; type++)
        printf(" %s", (*type)->name);
#ifndef _OPENMP
    printf(" (built without OpenMP: one thread per rank)");
#endif
    printf("\ninstruction sets:");
    for (Isa isa = 0; isa < ISA_COUNT; isa++)
        if (isa_is_built(isa))
            printf(" %s", isa_name(isa));
    printf("\nthis processor runs:");
    for (Isa isa = 0; isa < ISA_COUNT; isa++)
        if (isa_runs_here(isa))
            printf(" %s", isa_name(isa));
    printf("\n");
}

static bool start_threads(const Job *job, Error *error) {
    const char *from_environment = getenv("OMP_NUM_THREADS");
    if (job->options.threads != NOT_GIVEN)
        set_thread_count((int)job->options.threads);
    else if (!from_environment || strtol(from_environment, NULL, 10) < 1)
        set_thread_count(1);
    if (job->options.threads > thread_count())
        return BAD_INPUT(error, "-t needs OpenMP, which this pairmd was built without");
#ifdef _OPENMP
    if (thread_count() > omp_get_num_procs())
        console_warn(&job->console,
                     "%d threads share %d core(s). If mpirun bound the ranks, pass it "
                     "--map-by slot:PE=%d or --bind-to none",
                     thread_count(), omp_get_num_procs(), thread_count());
#endif
    return true;
}

static bool line_starts_with(const Text *text, int64_t number, const char *choices) {
    if (number > text->line_count)
        return false;
    char *line = copy_text(text->lines[number - 1]), *cursor = line;
    const bool found =
        is_choice(next_word(&cursor), choices) && !strchr(text->lines[number - 2], '&');
    free(line);
    return found;
}

// By either of a deck's two keyword lines, so that a damaged deck still gets a deck's errors; or by
// its title.
static bool is_minimd_deck(const Text *text) {
    char *title = copy_text(text->lines[0]), *cursor = title;
    const bool titled =
        strstr(title, "miniMD") && !strchr(title, '#') && !commands_have(next_word(&cursor));
    free(title);
    return titled || line_starts_with(text, 3, "lj|metal") || line_starts_with(text, 5, "lj|eam");
}

static bool run_input(Job *job, Error *error) {
    const char *path = job->options.input ? job->options.input : minimd_default_deck(job->world);
    if (!path)
        return minimd_run(job, NULL, error);
    Text text;
    if (!text_load(&text, job->world, path, error))
        return false;
    if (text.line_count > 0 && !is_minimd_deck(&text))
        return interpreter_run_job(job, &text, error);
    const bool ok = text.line_count > 0 ? minimd_run(job, &text, error)
                                        : BAD_INPUT(error, "%s:1: the file is empty", path);
    text_free(&text);
    return ok;
}

static bool run_and_report(Job *job, Error *error) {
    // The report is opened first, so that a wrong path does not cost a finished run.
    OutputFile json = {0};
    bool ok = isa_choose(job->options.isa, &job->isa, error) && start_threads(job, error) &&
              devices_open(&job->options, job->world, &job->backend, error);
    if (ok && job->options.json && job->world->rank == 0)
        ok = output_open(&json, job->options.json, OUTPUT_WHOLE, error);
    ok = world_agree(job->world, ok, error) && run_input(job, error);
    if (ok && json.stream) {
        console_flush(&job->console);
        report_write_json(&job->report, json.stream, job->world->size, job->isa, job->backend);
        ok = output_commit(&json, error);
    }
    output_abandon(&json, false);
    backend_close(job->backend);
    return ok;
}

static bool run_options(Job *job, Error *error) {
    if (job->options.help && job->world->rank == 0) {
        options_print_help(stdout);
        printf("\nThe commands of a script:\n");
        commands_print_names(stdout);
    } else if (job->options.version && job->world->rank == 0) {
        print_version();
    } else if (job->options.list_devices && job->world->rank == 0) {
        devices_print(stdout);
    }
    if (job->options.help || job->options.version || job->options.list_devices)
        return true;
    const bool ok = console_open(&job->console, job->world, job->options.screen, error) &&
                    run_and_report(job, error);
    return console_close(&job->console, ok, error);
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

bool job_run(World *world, int argc, char **argv, Error *error) {
    Job job = {.world = world};
    const bool ok = world_agree(world, options_parse(&job.options, argc, argv, error), error) &&
                    run_options(&job, error);
    report_free(&job.report);
    free(job.options.variables);
    return ok;
}

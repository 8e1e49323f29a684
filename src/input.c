#include "src/input.h"

#include <stdlib.h>

#include "core/memory.h"
#include "kernels/fmm/dense.h"
#include "src/commands/commands.h"
#include "src/devices.h"
#include "src/integral.h"
#include "src/minimd/minimd.h"
#include "src/script/interpreter.h"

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
    printf("\nfast multipole method: %s\n", algebra_is_built() ? "yes" : "no");
}

static void answer(const Options *options) {
    if (options->help) {
        options_print_help(stdout);
        printf("\nThe commands of a script:\n");
        commands_print_names(stdout);
    } else if (options->version) {
        print_version();
    } else {
        devices_print(stdout);
    }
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

bool input_run(Job *job, Script *script, Error *error) {
    Options *options = &job->options;
    if (job_is_question(job)) {
        if (job->world->rank == 0)
            answer(options);
        return true;
    }
    if (options->measure.is_wanted)
        return integral_run(job, error);
    options->checkpoint = options->checkpoint ? options->checkpoint : DEFAULT_CHECKPOINT;
    const char *path = options->input ? options->input : minimd_default_deck(job->world);
    if (!path)
        return minimd_run(job, NULL, error);
    Text text;
    if (!text_load(&text, job->world, path, error))
        return false;
    if (text.line_count > 0 && !is_minimd_deck(&text))
        return interpreter_run(script, &text, "log.lammps", error);
    const bool ok = text.line_count > 0 ? minimd_run(job, &text, error)
                                        : BAD_INPUT(error, "%s:1: the file is empty", path);
    text_free(&text);
    return ok;
}

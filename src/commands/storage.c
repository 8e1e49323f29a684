// Data files and checkpoints.
#include <glob.h>
#include <inttypes.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/commands/commands.h"
#include "src/files/data_file.h"
#include "src/io/shared_reader.h"

bool command_read_data(Script *script, Args *args) {
    const char *name;
    PairSettings *pair = &script->setup.pair;
    int64_t extra_types = 0;
    bool ok = args_text(args, "the file", &name);
    while (ok && args_more(args))
        if (args_take(args, "nocoeff"))
            pair = NULL;
        else
            ok = args_take(args, "extra/atom/types")
                     ? args_integer(args, "extra/atom/types", 0, MAX_TYPES, &extra_types)
                     : args_done(args);
    if (!ok)
        return false;
    char *path = find_input(script->sim->world, name, script->source->text.path, false);
    ok = data_file_read(script->sim, pair, path, (int)extra_types, args->error);
    if (ok)
        console_print(script->console, "Read %" PRId64 " atoms from %s\n",
                      script->sim->particle_count, path);
    free(path);
    return ok;
}

bool command_write_data(Script *script, Args *args) {
    const char *pattern;
    int coefficients = COEFFICIENTS_OWN;
    bool ok = args_text(args, "the file", &pattern), skipped = false;
    while (ok && args_more(args))
        if (args_take(args, "nocoeff"))
            skipped = true;
        else if (args_take(args, "pair"))
            ok = args_choice(args, "pair", "ii|ij", &coefficients);
        else
            ok = args_take(args, "noinit") || args_take(args, "nofix") || args_done(args);
    if (!ok)
        return false;
    char *path = path_with_step(pattern, script->sim->step, 0);
    ok = data_file_write(script->sim, &script->setup.pair,
                         skipped ? COEFFICIENTS_NONE : (WrittenCoefficients)coefficients, path,
                         args->error);
    free(path);
    return ok;
}

static bool args_checkpoint(Args *args, const char **pattern) {
    return args_text(args, "the file", pattern) &&
           (!strchr(*pattern, '%') ||
            BAD_INPUT(args->error, "a checkpoint is one file, so '%%' is not supported"));
}

// The pattern's file with the highest step.
static char *latest_match(const World *world, const char *pattern) {
    const char *star = strchr(pattern, '*');
    int64_t latest = -1;
    glob_t found = {0};
    if (star && world->rank == 0 && glob(pattern, 0, NULL, &found) == 0)
        for (size_t k = 0; k < found.gl_pathc; k++) {
            const char *path = found.gl_pathv[k];
            char *end;
            const int64_t step =
                strtoll(path + min_int(star - pattern, (int64_t)strlen(path)), &end, 10);
            latest = same(end, star + 1) ? max_int(latest, step) : latest;
        }
    globfree(&found);
    world_broadcast(world, 0, &latest, sizeof latest);
    return latest < 0 ? copy_text(pattern) : path_with_step(pattern, latest, 0);
}

bool command_read_restart(Script *script, Args *args) {
    Setup *setup = &script->setup;
    const char *pattern;
    if (!args_checkpoint(args, &pattern))
        return false;
    if (!args_take(args, "remap"))
        args_take(args, "noremap");
    char *path = latest_match(script->sim->world, pattern);
    Bookmark unused = {0};
    const bool ok =
        args_done(args) &&
        checkpoint_read(script->sim, &setup->pair, &setup->saved_fixes, &unused, path, args->error);
    free(unused.values);
    particles_disable(&script->sim->particles, KEPT_FIELDS); // the script may change the forces
    setup->thermometers[0]->constraints = script->sim->dimension;
    if (ok)
        console_print(script->console, "Read %" PRId64 " atoms at step %" PRId64 " from %s\n",
                      script->sim->particle_count, script->sim->step, path);
    free(path);
    return ok;
}

bool command_write_restart(Script *script, Args *args) {
    const char *pattern;
    if (!args_checkpoint(args, &pattern) || !args_done(args) ||
        !simulation_settle(script->sim, ALL_FIELDS, args->error))
        return false;
    char *path = path_with_step(pattern, script->sim->step, 0);
    const bool ok = checkpoint_write(script->sim, &script->setup.pair, NULL, path, args->error);
    free(path);
    return ok;
}

static void reset_autosave(Autosave *autosave) {
    free(autosave->paths[0]);
    free(autosave->paths[1]);
    *autosave = (Autosave){0};
}

bool command_restart(Script *script, Args *args) {
    Autosave *autosaves = script->setup.autosaves;
    int64_t every;
    const char *first, *second = NULL;
    if (!args_integer(args, "the interval", 0, MAX_STEP, &every))
        return false;
    if (every == 0) {
        reset_autosave(&autosaves[0]);
        reset_autosave(&autosaves[1]);
        return args_done(args);
    }
    if (!args_checkpoint(args, &first) || (args_more(args) && !args_checkpoint(args, &second)) ||
        !args_done(args))
        return false;
    Autosave *autosave = &autosaves[second != NULL];
    reset_autosave(autosave);
    const size_t size = strlen(first) + sizeof ".*";
    *autosave =
        (Autosave){every, .paths = {NEW(char, (int64_t)size), second ? copy_text(second) : NULL}};
    snprintf(autosave->paths[0], size, "%s%s", first, second || strchr(first, '*') ? "" : ".*");
    return true;
}

// Thermo output and dumps.
#include <stdlib.h>

#include "core/memory.h"
#include "src/commands/commands.h"
#include "src/script/quantities.h"
#include "src/script/thermo.h"

bool command_thermo(Script *script, Args *args) {
    return args_integer(args, "the interval", 0, MAX_STEP, &script->setup.thermo.every) &&
           args_done(args);
}

bool command_thermo_style(Script *script, Args *args) {
    int custom;
    if (!args_choice(args, "the style", "one|custom", &custom) || (!custom && !args_done(args)))
        return false;
    if (custom && !args_more(args))
        return BAD_INPUT(args->error, "the keywords are missing");
    for (int k = args->next; k < args->count; k++) {
        const char *word = args->words[k];
        const bool is_reference = strlen(word) > 2 && strchr("cfv", word[0]) && word[1] == '_' &&
                                  !strpbrk(word, "+-*/^ ");
        if (!quantity_find(word) && !is_reference)
            return BAD_INPUT(args->error, "the keyword '%.80s' is not supported", word);
    }
    thermo_set_style(script, args->words + args->next, args->count - args->next);
    return true;
}

static bool args_format(Args *args, ColumnFormats *formats) {
    const char *which;
    return args_text(args, "what the format is for", &which) &&
           column_formats_set(formats, which, same(which, "none") ? NULL : args_word(args),
                              args->error);
}

bool command_thermo_modify(Script *script, Args *args) {
    Thermo *thermo = &script->setup.thermo;
    Thermometer *thermometer;
    int choice;
    bool ok = true, flush;
    while (ok && args_more(args))
        if (args_take(args, "norm")) {
            ok = args_yes_no(args, "norm", &thermo->per_particle);
            thermo->norm_is_set = true;
        } else if (args_take(args, "lost")) {
            ok = args_choice(args, "lost", "error|warn|ignore", &choice);
            script->sim->lost = ok ? (LostPolicy)choice : LOST_IS_ERROR;
        } else if (args_take(args, "temp")) {
            ok = args_thermometer(args, script, &thermometer);
            if (ok)
                thermo->thermometer = thermo->for_pressure = thermometer;
        } else if (args_take(args, "format")) {
            ok = args_format(args, &thermo->formats);
        } else if (args_take(args, "flush")) { // every line is flushed anyway
            ok = args_yes_no(args, "flush", &flush);
        } else {
            ok = args_take(args, "line") ? args_choice(args, "line", "one", &choice)
                                         : args_done(args);
        }
    return ok;
}

static bool read_path(Dump *dump, Args *args) {
    const char *path;
    if (!args_text(args, "the file", &path))
        return false;
    const char *extension = strrchr(path, '.');
    if (strchr(path, '%') || is_choice(extension, ".gz|.zst|.bin|.lammpsbin|.mpiio|.vtp|.vtu"))
        return BAD_INPUT(args->error,
                         "'%.200s': a dump is plain text in one file, without '%%' or that ending",
                         path);
    // A VTK file holds one snapshot, so the step goes into the name.
    const bool needs_star = dump->style >= DUMP_VTK && dump->every > 0 && !strchr(path, '*');
    const int stem =
        (int)(extension && !strchr(extension, '/') ? (size_t)(extension - path) : strlen(path));
    dump->path = NEW(char, (int64_t)strlen(path) + 3);
    snprintf(dump->path, strlen(path) + 3, "%.*s%s%s", stem, path, needs_star ? "_*" : "",
             path + stem);
    return true;
}

static bool read_compute(Dump *dump, const Script *script, Args *args, int *attribute) {
    const Meter *meter;
    if (!args_per_atom(args, script, &meter))
        return false;
    *attribute = meter->field == FIELD_DAMAGE ? ATTRIBUTE_DAMAGE : ATTRIBUTE_DILATATION;
    Meter *kept = &dump->computes[*attribute - ATTRIBUTE_DAMAGE];
    if (kept->group && !same(kept->id.text, meter->id.text))
        return BAD_INPUT(args->error, "a dump takes one compute of each style");
    *kept = *meter;
    return true;
}

static bool read_columns(Dump *dump, const Script *script, Args *args) {
    const Simulation *sim = script->sim;
    const bool listed = dump->style == DUMP_CUSTOM || (dump->style == DUMP_VTK && args_more(args) &&
                                                       !same(args_peek(args), "modify"));
    if (!listed)
        dump_choose_columns(dump, sim);
    while (listed &&
           (dump->column_count == 0 || (args_more(args) && !same(args_peek(args), "modify")))) {
        if (dump->column_count == MAX_DUMP_COLUMNS)
            return BAD_INPUT(args->error, "a dump has at most %d columns", MAX_DUMP_COLUMNS);
        const char *name = args_peek(args);
        int *attribute = &dump->columns[dump->column_count++];
        if (name && has_prefix(name, "c_")
                ? !read_compute(dump, script, args, attribute)
                : !args_choice(args, "the attribute", ATTRIBUTE_CHOICES, attribute) ||
                      !require_field(&sim->particles, attribute_field(*attribute), name,
                                     args->error))
            return false;
    }
    return true;
}

// The dump must be closed afterwards, also if this fails.
static bool read_dump(Script *script, Args *args, bool periodic, Dump *dump) {
    int style;
    *dump =
        (Dump){.last_step = -1, .scaled = true, .formats = column_formats_create(MAX_DUMP_COLUMNS)};
    if ((periodic && !args_name(args, "the id", &dump->id)) ||
        !args_group(args, script->sim, &dump->group) ||
        !args_choice(args, "the style", DUMP_STYLE_CHOICES, &style) ||
        (periodic && !args_integer(args, "the interval", 1, MAX_STEP, &dump->every)))
        return false;
    dump->style = (DumpStyle)style;
    dump->sorted = style >= DUMP_XYZ;
    if (style == DUMP_BLOCKS && dump->group != GROUP_ALL)
        return BAD_INPUT(args->error, "blocks are of the group all");
    return read_path(dump, args) && read_columns(dump, script, args);
}

static bool read_elements(Dump *dump, int type_count, Args *args) {
    free(dump->elements);
    dump->elements = NEW(Name, type_count);
    for (int k = 0; k < type_count; k++)
        if (!args_name(args, "an element for each type", &dump->elements[k]))
            return false;
    return true;
}

static bool modify_dump(const Simulation *sim, Dump *dump, Args *args) {
    int sorted = dump->sorted;
    bool ok = true, flush;
    while (ok && args_more(args))
        if (args_take(args, "sort"))
            ok = args_choice(args, "sort", "off|id", &sorted);
        else if (args_take(args, "format"))
            ok = args_format(args, &dump->formats);
        else if (args_take(args, "element"))
            ok = read_elements(dump, sim->type_count, args);
        else if (args_take(args, "append"))
            ok = args_yes_no(args, "append", &dump->append);
        else if (args_take(args, "every"))
            ok = args_integer(args, "every", 1, MAX_STEP, &dump->every);
        else if (args_take(args, "first"))
            ok = args_yes_no(args, "first", &dump->at_first_step);
        else if (args_take(args, "pad"))
            ok = args_integer(args, "pad", 0, 64, &dump->step_digits);
        else if (dump->style == DUMP_ATOM && args_take(args, "scale"))
            ok = args_yes_no(args, "scale", &dump->scaled);
        else if (dump->style == DUMP_ATOM && args_take(args, "image"))
            ok = args_yes_no(args, "image", &dump->with_images);
        else // every snapshot is flushed anyway
            ok = args_take(args, "flush") ? args_yes_no(args, "flush", &flush) : args_done(args);
    dump->sorted = sorted;
    if (dump->style == DUMP_ATOM)
        dump_choose_columns(dump, sim);
    return ok;
}

static Dump *find_dump(const Setup *setup, const char *id) {
    for (int k = 0; k < setup->dump_count; k++)
        if (same(setup->dumps[k].id.text, id))
            return &setup->dumps[k];
    return NULL;
}

static bool args_dump(Args *args, const Setup *setup, Dump **dump) {
    Name id;
    if (!args_name(args, "the dump", &id))
        return false;
    *dump = find_dump(setup, id.text);
    return *dump || BAD_INPUT(args->error, "there is no dump '%s'", id.text);
}

bool command_dump(Script *script, Args *args) {
    Setup *setup = &script->setup;
    Dump dump;
    bool ok = read_dump(script, args, true, &dump) && args_done(args);
    for (int k = 0; ok && k < setup->dump_count; k++)
        if (same(setup->dumps[k].id.text, dump.id.text) || same(setup->dumps[k].path, dump.path))
            ok = BAD_INPUT(args->error, "dump %s has that id or that file already",
                           setup->dumps[k].id.text);
    if (!ok)
        return dump_close(&dump, script->sim->world, false, args->error);
    RESIZE(setup->dumps, setup->dump_count + 1);
    setup->dumps[setup->dump_count++] = dump;
    return true;
}

bool command_dump_modify(Script *script, Args *args) {
    Dump *dump;
    return args_dump(args, &script->setup, &dump) && modify_dump(script->sim, dump, args);
}

bool command_undump(Script *script, Args *args) {
    Setup *setup = &script->setup;
    Dump *dump;
    if (!args_dump(args, setup, &dump) || !args_done(args))
        return false;
    const bool ok = dump_close(dump, script->sim->world, true, args->error);
    *dump = setup->dumps[--setup->dump_count];
    return ok;
}

bool command_write_dump(Script *script, Args *args) {
    Dump dump;
    const bool ok =
        read_dump(script, args, false, &dump) &&
        (args_take(args, "modify") ? modify_dump(script->sim, &dump, args) : args_done(args)) &&
        dump_write(&dump, script->sim, args->error);
    return dump_close(&dump, script->sim->world, ok, args->error);
}

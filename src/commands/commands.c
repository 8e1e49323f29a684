#include "src/commands/commands.h"

#include "core/memory.h"

typedef enum { ANY_TIME, BEFORE_BOX, AFTER_BOX } Timing;

enum {
    KEEPS_FORCES = 1, // so that `run ... pre no` may follow it
    NOT_REPLAYED = 2, // it only changes or writes particles, which --resume has from its checkpoint
    MAKES_BOX = 4,
};

static const struct {
    const char *name;
    Command *execute;
    Timing timing;
    int traits;
} command_table[] = {
    {"atom_modify", command_atom_modify, ANY_TIME},
    {"atom_style", command_atom_style, BEFORE_BOX},
    {"balance", command_balance, AFTER_BOX},
    {"boundary", command_boundary, BEFORE_BOX},
    {"clear", command_clear, ANY_TIME},
    {"comm_modify", command_comm_modify, ANY_TIME},
    {"comm_style", command_ignored, ANY_TIME},
    {"compute", command_compute, AFTER_BOX},
    {"compute_modify", command_compute_modify, ANY_TIME},
    {"crack", command_crack, AFTER_BOX, NOT_REPLAYED},
    {"create_atoms", command_create_atoms, AFTER_BOX, NOT_REPLAYED},
    {"create_box", command_create_box, BEFORE_BOX, MAKES_BOX},
    {"delete_atoms", command_delete_atoms, AFTER_BOX, NOT_REPLAYED},
    {"dimension", command_dimension, BEFORE_BOX},
    {"displace_atoms", command_displace_atoms, AFTER_BOX, NOT_REPLAYED},
    {"dump", command_dump, AFTER_BOX, KEEPS_FORCES},
    {"dump_modify", command_dump_modify, AFTER_BOX, KEEPS_FORCES},
    {"echo", command_echo, ANY_TIME, KEEPS_FORCES},
    {"fix", command_fix, AFTER_BOX},
    {"fix_modify", command_fix_modify, AFTER_BOX},
    {"group", command_group, AFTER_BOX},
    {"if", command_if, ANY_TIME, KEEPS_FORCES},
    {"include", command_include, ANY_TIME, KEEPS_FORCES},
    {"jump", command_jump, ANY_TIME, KEEPS_FORCES},
    {"label", command_label, ANY_TIME, KEEPS_FORCES},
    {"lattice", command_lattice, ANY_TIME, KEEPS_FORCES},
    {"log", command_log, ANY_TIME, KEEPS_FORCES},
    {"mass", command_mass, AFTER_BOX},
    {"neigh_modify", command_neigh_modify, ANY_TIME},
    {"neighbor", command_neighbor, ANY_TIME},
    {"newton", command_newton, ANY_TIME},
    {"next", command_next, ANY_TIME, KEEPS_FORCES},
    {"package", command_ignored, ANY_TIME},
    {"pair_coeff", command_pair_coeff, AFTER_BOX},
    {"pair_modify", command_pair_modify, ANY_TIME},
    {"pair_style", command_pair_style, ANY_TIME},
    {"print", command_print, ANY_TIME, KEEPS_FORCES},
    {"processors", command_processors, BEFORE_BOX},
    {"quit", command_quit, ANY_TIME},
    {"read_data", command_read_data, BEFORE_BOX, MAKES_BOX},
    {"read_restart", command_read_restart, BEFORE_BOX, MAKES_BOX},
    {"region", command_region, ANY_TIME, KEEPS_FORCES},
    {"replicate", command_replicate, AFTER_BOX},
    {"reset_timestep", command_reset_timestep, ANY_TIME},
    {"restart", command_restart, ANY_TIME, KEEPS_FORCES},
    {"run", command_run, AFTER_BOX, KEEPS_FORCES},
    {"run_style", command_run_style, ANY_TIME},
    {"set", command_set, AFTER_BOX, NOT_REPLAYED},
    {"suffix", command_ignored, ANY_TIME},
    {"thermo", command_thermo, ANY_TIME, KEEPS_FORCES},
    {"thermo_modify", command_thermo_modify, ANY_TIME, KEEPS_FORCES},
    {"thermo_style", command_thermo_style, ANY_TIME, KEEPS_FORCES},
    {"timer", command_timer, ANY_TIME, KEEPS_FORCES},
    {"timestep", command_timestep, ANY_TIME},
    {"uncompute", command_uncompute, ANY_TIME},
    {"undump", command_undump, ANY_TIME, KEEPS_FORCES},
    {"unfix", command_unfix, ANY_TIME},
    {"units", command_units, BEFORE_BOX},
    {"variable", command_variable, ANY_TIME, KEEPS_FORCES},
    {"velocity", command_velocity, AFTER_BOX, NOT_REPLAYED},
    {"write_data", command_write_data, AFTER_BOX, NOT_REPLAYED},
    {"write_dump", command_write_dump, AFTER_BOX, KEEPS_FORCES | NOT_REPLAYED},
    {"write_restart", command_write_restart, AFTER_BOX, NOT_REPLAYED},
};

static int find_row(const char *name) {
    for (int row = 0; row < LENGTH(command_table); row++)
        if (same(command_table[row].name, name))
            return row;
    return -1;
}

bool commands_have(const char *name) {
    return find_row(name) >= 0;
}

// Whether `edits` insertions, deletions, replacements or swaps turn one word into the other.
static bool is_within(const char *a, const char *b, int edits) {
    for (; *a && *a == *b; a++)
        b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= (size_t)edits;
    return edits > 0 && (is_within(a + 1, b, edits - 1) || is_within(a, b + 1, edits - 1) ||
                         is_within(a + 1, b + 1, edits - 1) ||
                         (a[0] == b[1] && a[1] == b[0] && is_within(a + 2, b + 2, edits - 1)));
}

static bool refuse_unknown(const char *name, Error *error) {
    for (int edits = 1; edits <= (strlen(name) > 5 ? 2 : 1); edits++)
        for (int row = 0; row < LENGTH(command_table); row++)
            if (is_within(name, command_table[row].name, edits))
                return BAD_INPUT(error, "the command '%.80s' is not supported; did you mean '%s'?",
                                 name, command_table[row].name);
    return BAD_INPUT(error, "the command '%.80s' is not supported", name);
}

static bool blame(const char *command, Error *error) {
    const Error cause = *error;
    if (!cause.located)
        error_set(error, cause.status, "%s: %s", command, cause.message);
    return false;
}

bool commands_foresee(const char *const words[4], Error *error) {
    int unused;
    if (!words[0])
        return true;
    if (!commands_have(words[0]))
        return refuse_unknown(words[0], error);
    const char *choices = same(words[0], "compute") ? COMPUTE_CHOICES
                          : same(words[0], "dump")  ? DUMP_STYLE_CHOICES
                                                    : NULL;
    if (words[3] && choices)
        return parse_choice(words[3], "the style", choices, &unused, error) ||
               blame(words[0], error);
    return !words[3] || !same(words[0], "fix") || check_fix_style(words[3], error) ||
           blame(words[0], error);
}

bool commands_execute(Script *script, Args *args) {
    const int row = find_row(args->words[0]);
    Error *error = args->error;
    if (row < 0)
        return refuse_unknown(args->words[0], error);
    const char *name = command_table[row].name;
    const int traits = command_table[row].traits;
    Setup *setup = &script->setup;
    if (setup->is_spoiled && !same(name, "clear"))
        return BAD_INPUT(error,
                         "an earlier error left the system unusable; start again with clear");
    if (command_table[row].timing == BEFORE_BOX && script->sim->decomposition)
        return BAD_INPUT(error, "%s must come before the box exists", name);
    if (command_table[row].timing == AFTER_BOX && !script->sim->decomposition)
        return BAD_INPUT(error, "%s needs a box, from create_box, read_data or read_restart", name);
    setup->can_continue = setup->can_continue && traits & KEEPS_FORCES;
    if (traits & NOT_REPLAYED && script->job->journal.is_replaying)
        return true;
    if (command_table[row].execute(script, args)) {
        if (regions_were_defined(script, error))
            return true;
        setup->is_spoiled = true;
    }
    setup->is_spoiled = setup->is_spoiled || (traits & MAKES_BOX && script->sim->type_count > 0);
    return blame(name, error);
}

void commands_print_names(FILE *stream) {
    for (int row = 0, width = 0; row < LENGTH(command_table); row++) {
        width += fprintf(stream, "%s%s", width ? " " : "  ", command_table[row].name);
        if (width > 80 || row == LENGTH(command_table) - 1) {
            fputc('\n', stream);
            width = 0;
        }
    }
}

#include "src/commands/commands.h"
#include "src/script/contact_args.h"

bool command_pair_style(Script *script, Args *args) {
    PairSettings *pair = &script->setup.pair;
    char *name = args_peek(args);
    // LAMMPS's accelerated variants of a style have the same physics.
    char *suffix = name ? strrchr(name, '/') : NULL;
    if (suffix && is_choice(suffix, "/opt|/omp|/gpu|/intel|/kk"))
        *suffix = '\0';
    int style;
    if (!args_choice(args, "the style", PAIR_STYLE_CHOICES, &style))
        return false;
    if (style != (int)pair->style) {
        pair_settings_free(pair);
        particles_disable(&script->sim->particles, FIELD_BIT(FIELD_CONTACTS));
    }
    pair->style = (PairStyle)style;
    if (style >= PAIR_FIRST_CONTACT)
        return args_contact_law(args, (ContactStyle)(style - PAIR_FIRST_CONTACT),
                                &script->sim->units, &pair->contact) &&
               args_done(args);
    if (style == PAIR_LJ && !args_real(args, "the cutoff", NOT_NEGATIVE, &pair->cutoff))
        return false;
    for (int k = 0; k < pair->type_count * pair->type_count; k++)
        pair->lj[k].pair.cutoff = pair->cutoff;
    return args_done(args);
}

static bool set_lj(PairSettings *pair, Range first, Range second, Args *args) {
    LjPair lj = {.cutoff = pair->cutoff};
    if (!args_real(args, "epsilon", NOT_NEGATIVE, &lj.epsilon) ||
        !args_real(args, "sigma", NOT_NEGATIVE, &lj.sigma) ||
        (args_more(args) && !args_real(args, "the cutoff", NOT_NEGATIVE, &lj.cutoff)))
        return false;
    // A range sets only the pairs with i <= j; two plain types may come in either order.
    const bool plain = first.end == first.begin + 1 && second.end == second.begin + 1;
    bool any = false;
    for (int64_t i = first.begin; i < first.end; i++)
        for (int64_t j = plain ? second.begin : max_int(i, second.begin); j < second.end;
             j++, any = true)
            *pair_settings_lj(pair, i, j) = (LjCoefficients){lj, true};
    return any ? args_done(args) : BAD_INPUT(args->error, "the ranges hold no pair with I <= J");
}

static void set_element(Script *script, int64_t type, int element, double mass) {
    script->setup.pair.element_of_type[type - 1] = element;
    script->sim->mass[type] = mass;
}

static bool set_funcfl(Script *script, Range first, Range second, Args *args) {
    const PairSettings *pair = &script->setup.pair;
    const Range both = {max_int(first.begin, second.begin), min_int(first.end, second.end)};
    for (int64_t type = both.begin; type < both.end; type++)
        set_element(script, type, pair->file_count - 1,
                    pair->files[pair->file_count - 1].masses[0]);
    return both.begin < both.end
               ? args_done(args)
               : BAD_INPUT(args->error,
                           "pair_style eam takes a file for each pair I I, and mixes the others");
}

static bool set_alloy(Script *script, Args *args) {
    const EamFile *file = &script->setup.pair.files[0];
    for (int type = 1; type <= script->sim->type_count; type++) {
        const char *name = args_word(args);
        if (!name)
            return BAD_INPUT(args->error, "the element of type %d is missing", type);
        int element = 0;
        while (element < file->tables.element_count && !same(file->names[element], name))
            element++;
        if (element == file->tables.element_count)
            return BAD_INPUT(args->error, "the potential file has no element '%.80s'", name);
        set_element(script, type, element, file->masses[element]);
    }
    return !args_more(args) ||
           BAD_INPUT(args->error, "there are more elements than the %d atom type(s)",
                     script->sim->type_count);
}

bool command_pair_coeff(Script *script, Args *args) {
    PairSettings *pair = &script->setup.pair;
    const Simulation *sim = script->sim;
    Range first, second;
    const char *file;
    if (pair->style == PAIR_NONE)
        return BAD_INPUT(args->error, "a pair_style must come first");
    if (!args_range(args, "the first type", sim->type_count, &first) ||
        !args_range(args, "the second type", sim->type_count, &second))
        return false;
    pair_settings_reserve(pair, sim->type_count);
    if (pair->style >= PAIR_FIRST_CONTACT) // which has no coefficients by type
        return args_done(args);
    if (pair->style == PAIR_LJ)
        return set_lj(pair, first, second, args);
    if (pair->style != PAIR_EAM) {
        if (first.end - first.begin < sim->type_count ||
            second.end - second.begin < sim->type_count)
            return BAD_INPUT(args->error, "an alloy's one file is for the types * *");
        for (; pair->file_count > 0; pair->file_count--)
            eam_tables_free(&pair->files[pair->file_count - 1].tables);
    }
    return args_text(args, "the potential file", &file) &&
           pair_settings_add_file(pair, sim, file, script->source->text.path, args->error) &&
           (pair->style == PAIR_EAM ? set_funcfl(script, first, second, args)
                                    : set_alloy(script, args));
}

bool command_pair_modify(Script *script, Args *args) {
    PairSettings *pair = &script->setup.pair;
    int mix = (int)pair->mix;
    bool ok = pair->style != PAIR_NONE || BAD_INPUT(args->error, "a pair_style must come first");
    while (ok && args_more(args))
        if (args_take(args, "mix"))
            ok = args_choice(args, "mix", "geometric|arithmetic|sixthpower", &mix);
        else if (args_take(args, "shift"))
            ok = args_yes_no(args, "shift", &pair->shift);
        else
            ok = args_take(args, "tail") ? args_yes_no(args, "tail", &pair->tail) : args_done(args);
    pair->mix = ok ? (MixRule)mix : pair->mix;
    return ok;
}

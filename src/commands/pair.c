#include "src/accelerators.h"
#include "src/commands/commands.h"
#include "src/script/contact_args.h"
#include "src/simulation/models/bonds.h"

// LAMMPS's accelerated variants of a style have the same physics.
static char *peek_style(const Args *args) {
    char *name = args_peek(args), *suffix = name ? strrchr(name, '/') : NULL;
    if (suffix && is_choice(suffix, "/opt|/omp|/gpu|/intel|/kk"))
        *suffix = '\0';
    return name;
}

static bool read_term(PairSettings *pair, Args *args) {
    int term, by_tree;
    if (!args_choice(args, "the style", TERM_CHOICES, &term))
        return false;
    TermSettings *settings = &pair->terms[term];
    if (settings->is_on)
        return BAD_INPUT(args->error, "%s comes twice", args->words[args->next - 1]);
    settings->is_on = true;
    if ((term == TERM_GRAVITY &&
         !(args_real(args, "G", POSITIVE, &settings->constant) &&
           args_real(args, "the softening", NOT_NEGATIVE, &settings->softening))) ||
        !args_choice(args, "the method", "direct|fmm", &by_tree))
        return false;
    if (by_tree)
        return args_real(args, "the tolerance", ANY_SIGN, &settings->tolerance) &&
               long_range_check_tolerance(settings->tolerance, args->error);
    double met; // the direct sum meets any tolerance, so a script can switch by one word
    return !args_more(args) || !strchr("0123456789.", *args_peek(args)) ||
           args_real(args, "the tolerance", NOT_NEGATIVE, &met);
}

// Returns false, with a message that lists the styles.
static bool refuse_style(Args *args) {
    char choices[sizeof args->error->message] = "";
    for (const Potential *const *potential = pair_potentials; *potential; potential++)
        snprintf(choices + strlen(choices), sizeof choices - strlen(choices), "%s|",
                 (*potential)->style);
    snprintf(choices + strlen(choices), sizeof choices - strlen(choices), "%s",
             PAIR_STYLE_CHOICES "|" TERM_CHOICES "|hybrid/overlay");
    return args_choice(args, "the style", choices, &(int){0}) &&
           BAD_INPUT(args->error, "hybrid/overlay cannot be within itself");
}

static bool read_one_style(PairSettings *pair, const Units *units, Args *args) {
    if (is_choice(peek_style(args), TERM_CHOICES))
        return read_term(pair, args);
    const bool has_one = pair->style != PAIR_NONE;
    if (!pair_settings_set_style(pair, args_peek(args)))
        return refuse_style(args);
    args->next++;
    const PairStyle style = pair->style;
    if (has_one || (pair->is_overlay && style == PAIR_NONE))
        return BAD_INPUT(args->error, "hybrid/overlay takes at most one style that has a cutoff, "
                                      "with gravity or coul/open");
    if (style >= PAIR_FIRST_CONTACT)
        return args_contact_law(args, (ContactStyle)(style - PAIR_FIRST_CONTACT), units,
                                &pair->contact);
    return style != PAIR_POTENTIAL || args_real(args, "the cutoff", NOT_NEGATIVE, &pair->cutoff);
}

bool command_pair_style(Script *script, Args *args) {
    PairSettings *pair = &script->setup.pair;
    for (int k = args->next; k < args->count; k++)
        if (strrchr(args->words[k], '/'))
            request_suffix(script->job, strrchr(args->words[k], '/') + 1);
    peek_style(args);
    PairSettings given = {.is_overlay = args_take(args, "hybrid/overlay")};
    do
        if (!read_one_style(&given, &script->sim->units, args))
            return false;
    while (given.is_overlay && args_more(args));
    if (!args_done(args))
        return false;
    if (given.style != pair->style) { // the new style starts without the old one's history
        particles_disable(&script->sim->particles, FIELD_BIT(FIELD_CONTACTS));
        bonds_forget(script->sim);
    }
    pair->unsaved_style = (Name){""};
    if (given.style != pair->style || given.potential != pair->potential || given.is_overlay ||
        pair->is_overlay) {
        pair_settings_free(pair);
        *pair = given;
    }
    // The same plain style again keeps its coefficients.
    memcpy(pair->terms, given.terms, sizeof pair->terms);
    pair->contact = given.contact;
    pair->cutoff = given.cutoff;
    for (int k = 0; k < pair->type_count * pair->type_count; k++)
        pair->given[k].pair.cutoff = pair->cutoff;
    return true;
}

static bool require_style(const PairSettings *pair, Error *error) {
    return pair->style != PAIR_NONE || pair_settings_has_terms(pair) ||
           BAD_INPUT(error, "a pair_style must come first%s",
                     pair->unsaved_style.text[0] ? "; a checkpoint does not hold an EAM style"
                                                 : "");
}

// One of those that hybrid/overlay has.
static bool read_sub_style(const PairSettings *pair, Args *args, bool *is_term) {
    const char *name = peek_style(args);
    int index = 0;
    *is_term = is_choice(name, TERM_CHOICES);
    if (*is_term ? !args_choice(args, "the style", TERM_CHOICES, &index)
                 : !args_text(args, "the style", &name))
        return false;
    return (*is_term ? pair->terms[index].is_on
                     : pair->style != PAIR_NONE && same(name, pair_settings_style(pair).text)) ||
           BAD_INPUT(args->error, "%.80s is not one of the styles of hybrid/overlay", name);
}

// Copies an item into the upper triangle of a matrix by type. A range sets only the pairs with
// i <= j; two plain types may come in either order.
static bool set_pairs(void *matrix, int type_count, const void *item, size_t size, Range first,
                      Range second, Args *args) {
    const bool plain = first.end == first.begin + 1 && second.end == second.begin + 1;
    bool any = false;
    if (!args_done(args))
        return false;
    for (int64_t i = first.begin; i < first.end; i++)
        for (int64_t j = plain ? second.begin : max_int(i, second.begin); j < second.end;
             j++, any = true)
            memcpy((char *)matrix +
                       (size_t)((min_int(i, j) - 1) * type_count + max_int(i, j) - 1) * size,
                   item, size);
    return any || BAD_INPUT(args->error, "the ranges hold no pair with I <= J");
}

static bool set_potential(PairSettings *pair, Range first, Range second, Args *args) {
    GivenCoefficients given = {{.cutoff = pair->cutoff}, true};
    for (int k = 0; k < potential_parameter_count(pair->potential); k++)
        if (!parse_parameter(args_word(args), pair->potential, k, &given.pair, args->error))
            return false;
    return (!args_more(args) || args_real(args, "the cutoff", NOT_NEGATIVE, &given.pair.cutoff)) &&
           set_pairs(pair->given, pair->type_count, &given, sizeof given, first, second, args);
}

static bool set_material(PairSettings *pair, Range first, Range second, Args *args) {
    PeriMaterial material = {0};
    const bool has_moduli = pair->style == PAIR_PERI_LPS;
    return args_real(args, has_moduli ? "the bulk modulus" : "the spring constant", NOT_NEGATIVE,
                     &material.stiffness) &&
           (!has_moduli || args_real(args, "the shear modulus", POSITIVE, &material.shear)) &&
           args_real(args, "the horizon", POSITIVE, &material.horizon) &&
           args_real(args, "the critical stretch", NOT_NEGATIVE, &material.stretch) &&
           args_real(args, "alpha", NOT_NEGATIVE, &material.alpha) &&
           set_pairs(pair->materials, pair->type_count, &material, sizeof material, first, second,
                     args);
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
    bool is_term = pair->style == PAIR_NONE;
    if (!require_style(pair, args->error) || !args_types(args, sim, "the first type", &first) ||
        !args_types(args, sim, "the second type", &second) ||
        (pair->is_overlay && !read_sub_style(pair, args, &is_term)))
        return false;
    pair_settings_reserve(pair, sim->type_count);
    const bool is_for_all =
        first.end - first.begin == sim->type_count && second.end - second.begin == sim->type_count;
    if (is_term || pair->style >= PAIR_FIRST_CONTACT) // which have no coefficients by type
        return (is_for_all || !(is_term || pair->is_overlay) ||
                BAD_INPUT(args->error, "this style acts on all pairs, so its types must be * *")) &&
               args_done(args);
    if (is_peridynamic(pair->style))
        return set_material(pair, first, second, args);
    if (pair->style == PAIR_POTENTIAL)
        return set_potential(pair, first, second, args);
    if (pair->style != PAIR_EAM) {
        if (!is_for_all)
            return BAD_INPUT(args->error, "an alloy's one file is for the types * *");
        for (; pair->file_count > 0; pair->file_count--)
            eam_tables_free(&pair->files[pair->file_count - 1].tables);
    }
    return args_text(args, "the potential file", &file) &&
           pair_settings_add_file(pair, sim, script->job->files, file, script->source->text.path,
                                  args->error) &&
           (pair->style == PAIR_EAM ? set_funcfl(script, first, second, args)
                                    : set_alloy(script, args));
}

bool command_pair_modify(Script *script, Args *args) {
    PairSettings *pair = &script->setup.pair;
    int mix = (int)pair->mix;
    bool ok = require_style(pair, args->error), is_term = false;
    if (ok && pair->is_overlay && args_take(args, "pair"))
        ok = read_sub_style(pair, args, &is_term) &&
             (!is_term || BAD_INPUT(args->error, "a style without a cutoff has nothing to modify"));
    while (ok && args_more(args))
        if (args_take(args, "mix"))
            ok = args_choice(args, "mix", "geometric|arithmetic|sixthpower", &mix);
        else if (args_take(args, "table")) // it concerns only periodic electrostatics
            ok = args_integer(args, "table", 0, 64, &(int64_t){0});
        else if (args_take(args, "shift"))
            ok = args_yes_no(args, "shift", &pair->shift);
        else
            ok = args_take(args, "tail") ? args_yes_no(args, "tail", &pair->tail) : args_done(args);
    pair->mix = ok ? (MixRule)mix : pair->mix;
    return ok;
}

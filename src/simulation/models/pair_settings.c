#include "src/simulation/models/pair_settings.h"

#include <stdlib.h>
#include <unistd.h>

#include "core/memory.h"
#include "kernels/granular/granular.h"
#include "src/io/shared_reader.h"
#include "src/io/words.h"
#include "src/simulation/fix.h"
#include "src/simulation/models/bonds.h"

bool pair_settings_set_style(PairSettings *pair, const char *name) {
    Error unused;
    int style = PAIR_POTENTIAL;
    pair->potential = potential_find(name);
    const bool is_known =
        pair->potential || parse_choice(name, "", PAIR_STYLE_CHOICES, &style, &unused);
    pair->style = is_known ? (PairStyle)style : PAIR_NONE;
    return is_known;
}

Name pair_settings_style(const PairSettings *pair) {
    if (pair->potential)
        return name_of(pair->potential->style);
    int length;
    const char *choice = choice_name(PAIR_STYLE_CHOICES, (int)pair->style, &length);
    Name name;
    snprintf(name.text, sizeof name.text, "%.*s", length, choice);
    return name;
}

void pair_settings_reserve(PairSettings *pair, int type_count) {
    if (pair->type_count > 0)
        return;
    pair->type_count = type_count;
    pair->given = NEW(GivenCoefficients, type_count * type_count);
    pair->materials = NEW(PeriMaterial, type_count * type_count);
    pair->element_of_type = NEW(int, type_count);
    for (int k = 0; k < type_count; k++)
        pair->element_of_type[k] = -1;
}

void pair_settings_free(PairSettings *pair) {
    for (int k = 0; k < pair->file_count; k++)
        eam_tables_free(&pair->files[k].tables);
    free(pair->files);
    free(pair->given);
    free(pair->materials);
    free(pair->element_of_type);
    *pair = (PairSettings){0};
}

bool parse_parameter(const char *word, const Potential *potential, int index,
                     PairCoefficients *pair, Error *error) {
    const Parameter *parameter = &potential->parameters[index];
    return parse_real(word, parameter->name, parameter->is_signed ? ANY_SIGN : NOT_NEGATIVE,
                      &pair->parameters[index], error);
}

bool pair_settings_find_missing(const PairSettings *pair, int *i, int *j) {
    for (*i = 1; *i <= pair->type_count; ++*i)
        for (*j = *i; *j <= (pair->potential->mix ? *i : pair->type_count); ++*j)
            if (!pair_settings_given(pair, *i, *j)->is_set)
                return true;
    return false;
}

PairCoefficients pair_settings_mixed(const PairSettings *pair, int i, int j) {
    if (pair_settings_given(pair, i, j)->is_set)
        return pair_settings_given(pair, i, j)->pair;
    if (pair_settings_has_terms(pair)) // to LAMMPS, a pair that has those needs no mixing
        return (PairCoefficients){0};
    return pair->potential->mix(pair->mix, &pair_settings_given(pair, i, i)->pair,
                                &pair_settings_given(pair, j, j)->pair);
}

bool pair_settings_add_file(PairSettings *pair, const Simulation *sim, JobFiles *files,
                            const char *name, const char *deck, Error *error) {
    const EamFormat format = pair->style == PAIR_EAM         ? EAM_FUNCFL
                             : pair->style == PAIR_EAM_ALLOY ? EAM_SETFL
                                                             : EAM_FINNIS_SINCLAIR;
    char *path = find_input(sim->world, name, deck, true);
    RESIZE(pair->files, pair->file_count + 1);

    const bool ok =
        world_agree(
            sim->world,
            sim->world->rank != 0 ||
                (job_files_read(files, path, FILE_POTENTIAL, error) &&
                 (access(path, F_OK) == 0 ||
                  FILE_ERROR(
                      error,
                      "cannot open %s: it is not here, beside the input, or in LAMMPS_POTENTIALS. "
                      "LAMMPS's own potentials are in Debian's package lammps-data",
                      name))),
            error) &&
        eam_file_read(&pair->files[pair->file_count], sim->world, path, format, &sim->units, error);
    pair->file_count += ok;
    free(path);
    return ok;
}

static Tail sum_tails(const Potential *potential, const PairCoefficients *pairs,
                      const Simulation *sim) {
    const int types = sim->type_count;
    double *counts = NEW(double, types);
    for (int64_t i = 0; i < sim->particles.count; i++)
        counts[sim->particles.type[i] - 1]++;
    world_sum(sim->world, counts, types);
    Tail tail = {0};
    for (int k = 0; k < types * types; k++) {
        if (pairs[k].cutoff == 0)
            continue;
        const Tail each = potential->tail(&pairs[k]);
        tail.energy += counts[k / types] * counts[k % types] * each.energy;
        tail.virial += counts[k / types] * counts[k % types] * each.virial;
    }
    free(counts);
    return tail;
}

static bool apply_potential(const PairSettings *pair, Simulation *sim, Tail *tail, Error *error) {
    const int types = sim->type_count;
    if (pair->tail && (pair->shift || sim->dimension == 2))
        return BAD_INPUT(error, "pair_modify tail yes does not go with shift yes, or with 2D");
    if (pair->tail && !pair->potential->tail)
        return BAD_INPUT(error,
                         "pair_modify tail yes does not go with %s, which has no tail correction",
                         pair->potential->style);
    bool any = false;
    for (int k = 0; k < types * types; k++)
        any = any || pair->given[k].is_set;
    int i, j;
    if (!(any && pair_settings_has_terms(pair)) && pair_settings_find_missing(pair, &i, &j))
        return BAD_INPUT(error, "pair_coeff %d %d is missing%s", i, j,
                         i == j ? "" : ", and this style does not mix");
    PairCoefficients *pairs = NEW(PairCoefficients, types * types);
    for (int k = 0; k < types * types; k++)
        pairs[k] = pair_settings_mixed(pair, k / types + 1, k % types + 1);
    for (int k = 0; k < types * types; k++)
        if (isnan(pairs[k].parameters[0])) {
            free(pairs);
            return BAD_INPUT(
                error,
                "pair_coeff %d %d is missing, and epsilons of opposite signs cannot be mixed",
                k / types + 1, k % types + 1);
        }
    simulation_set_model(sim, potential_create(pair->potential, pairs, types, pair->shift));
    if (pair->tail)
        *tail = sum_tails(pair->potential, pairs, sim);
    free(pairs);
    return true;
}

// Files that later pair_coeff commands replaced must not shape the common grid.
static void drop_unused_files(PairSettings *pair) {
    for (int file = pair->file_count - 1; file >= 0; file--) {
        bool used = false;
        for (int k = 0; k < pair->type_count; k++)
            used = used || pair->element_of_type[k] == file;
        if (used)
            continue;
        pair->replaced_cutoff = fmax(pair->replaced_cutoff, pair->files[file].tables.cutoff);
        eam_tables_free(&pair->files[file].tables);
        pair->files[file] = pair->files[--pair->file_count];
        for (int k = 0; k < pair->type_count; k++)
            pair->element_of_type[k] =
                pair->element_of_type[k] == pair->file_count ? file : pair->element_of_type[k];
    }
}

static bool apply_eam(PairSettings *pair, Simulation *sim, Error *error) {
    for (int k = 0; k < sim->type_count; k++)
        if (pair->element_of_type[k] < 0)
            return BAD_INPUT(error, "pair_coeff %d %d is missing", k + 1, k + 1);
    if (pair->style != PAIR_EAM) {
        simulation_set_model(
            sim, eam_create(&pair->files[0].tables, pair->element_of_type, sim->type_count));
        return true;
    }
    if (pair_settings_has_terms(pair) && sim->type_count > 1)
        return BAD_INPUT(error, "under hybrid/overlay, LAMMPS leaves eam out between different "
                                "types. Use one type, or eam/alloy");
    drop_unused_files(pair);
    EamTables combined;
    if (!eam_files_combine(&combined, pair->files, pair->file_count, error))
        return false;
    combined.cutoff = fmax(combined.cutoff, pair->replaced_cutoff);
    simulation_set_model(sim, eam_create(&combined, pair->element_of_type, sim->type_count));
    eam_tables_free(&combined);
    return true;
}

static bool apply_contact(const PairSettings *pair, Simulation *sim, Error *error) {
    if (!particles_have(&sim->particles, FIELD_RADIUS))
        return BAD_INPUT(error, "the pair style needs atom_style sphere");
    const SphereSizes sizes = measure_sphere_sizes(sim);
    simulation_set_model(sim, sizes.largest_radius > 0
                                  ? granular_create(&pair->contact, sizes, fixes_frozen_group(sim))
                                  : model_create_none());
    return true;
}

static bool apply_peri(PairSettings *pair, Simulation *sim, const Lattice *lattice, Error *error) {
    const int types = sim->type_count;
    for (int k = 0; k < types * types; k++)
        pair->materials[k] = *pair_settings_material(pair, k / types + 1, k % types + 1);
    const double *spacing = lattice->spacing;
    const bool is_even =
        fabs(spacing[1] - spacing[0]) < 1e-12 * spacing[0] &&
        (sim->dimension == 2 || fabs(spacing[2] - spacing[0]) < 1e-12 * spacing[0]);
    return bonds_prepare(sim,
                         (PeriSettings){pair->materials,
                                        .is_bond_based = pair->style == PAIR_PERI_PMB,
                                        .spacing = is_even && lattice->is_given ? spacing[0] : 0},
                         error);
}

static bool make_model(PairSettings *pair, Simulation *sim, const Lattice *lattice, Tail *tail,
                       Error *error) {
    *tail = (Tail){0};
    if (pair->unsaved_style.text[0])
        return BAD_INPUT(
            error,
            "a checkpoint does not hold the potential files of %s. Give pair_style and "
            "pair_coeff again after read_restart",
            pair->unsaved_style.text);
    pair_settings_reserve(pair, sim->type_count);
    if (!long_range_prepare(sim, pair->terms, error))
        return false;
    if (pair->style == PAIR_NONE) {
        simulation_set_model(sim, model_create_none());
        return true;
    }
    if (is_peridynamic(pair->style))
        return apply_peri(pair, sim, lattice, error);
    if (pair->style >= PAIR_FIRST_CONTACT)
        return apply_contact(pair, sim, error);
    return pair->style == PAIR_POTENTIAL ? apply_potential(pair, sim, tail, error)
                                         : apply_eam(pair, sim, error);
}

bool pair_settings_apply(PairSettings *pair, Simulation *sim, const Lattice *lattice, Tail *tail,
                         Error *error) {
    if (!make_model(pair, sim, lattice, tail, error))
        return false;
    Model *model = sim->model;
    if (sim->device.backend && !model->type->stages[0].compute_on_device)
        return BAD_INPUT(error, "%s does not run on a device", pair_settings_style(pair).text);
    if (sim->precision == PRECISION_DOUBLE ||
        (pair->style == PAIR_NONE && !pair_settings_has_terms(pair)))
        return true;
    if (!model->type->narrow || !model->type->narrow(model))
        return BAD_INPUT(error,
                         "--precision mixed is for pair potentials such as lj/cut, and for eam "
                         "with tables of up to 16 million values; this pair style has only double");
    model->precision = PRECISION_MIXED;
    return true;
}

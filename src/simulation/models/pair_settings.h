// What pair_style, pair_coeff and pair_modify have said, from which each run makes its model.
#pragma once

#include "kernels/granular/law.h"
#include "kernels/peri/peri.h"
#include "kernels/potential/potential.h"
#include "src/files/eam_file.h"
#include "src/io/job_files.h"
#include "src/simulation/lattice.h"
#include "src/simulation/models/long_range.h"

// The contact styles come last, in the order of ContactStyle.
typedef enum {
    PAIR_POTENTIAL = -1, // It is any of the pair_potentials, which have their own names.
    PAIR_NONE,
    PAIR_EAM,
    PAIR_EAM_ALLOY,
    PAIR_EAM_FS,
    PAIR_PERI_PMB,
    PAIR_PERI_LPS,
    PAIR_FIRST_CONTACT
} PairStyle;
#define PAIR_STYLE_CHOICES                                                                         \
    "none|eam|eam/alloy|eam/fs|peri/pmb|peri/lps|spring/dashpot|gran/hooke|gran/hooke/"            \
    "history|gran/hertz/history"

static inline bool is_peridynamic(PairStyle style) {
    return style == PAIR_PERI_PMB || style == PAIR_PERI_LPS;
}

typedef struct {
    PairCoefficients pair;
    bool is_set;
} GivenCoefficients;

typedef struct {
    PairStyle style;
    const Potential *potential; // with PAIR_POTENTIAL
    double cutoff;              // its default
    MixRule mix;
    bool shift, tail;
    int type_count;           // zero until the first coefficient
    GivenCoefficients *given; // a matrix, of which the upper triangle is used
    PeriMaterial *materials;  // the same
    EamFile *files;
    int file_count;
    double
        replaced_cutoff; // as in LAMMPS, the cutoffs of files that others have replaced still count
    Name unsaved_style;  // that of a checkpoint, until the script gives a style again
    int *element_of_type; // from type 1; -1 if not set. With pair_style eam, a file is an element
    ContactLaw contact;
    TermSettings terms[TERM_COUNT];
    bool is_overlay; // so pair_coeff names a style
} PairSettings;

static inline bool pair_settings_has_terms(const PairSettings *pair) {
    return pair->terms[TERM_GRAVITY].is_on || pair->terms[TERM_COULOMB].is_on;
}

// Sets the style, and its potential. False if there is none of that name.
bool pair_settings_set_style(PairSettings *pair, const char *name);
Name pair_settings_style(const PairSettings *pair);

// Makes room for coefficients, if there is none yet.
void pair_settings_reserve(PairSettings *pair, int type_count);
void pair_settings_free(PairSettings *pair);

static inline GivenCoefficients *pair_settings_given(const PairSettings *pair, int64_t i,
                                                     int64_t j) {
    return &pair->given[(min_int(i, j) - 1) * pair->type_count + max_int(i, j) - 1];
}

static inline PeriMaterial *pair_settings_material(const PairSettings *pair, int64_t i, int64_t j) {
    return &pair->materials[(min_int(i, j) - 1) * pair->type_count + max_int(i, j) - 1];
}

// Finds the first pair of types whose coefficients the potential needs and lacks.
bool pair_settings_find_missing(const PairSettings *pair, int *i, int *j);

// The coefficients that were set, or else those mixed from each type's own, which must be set.
// Under a long-range term nothing is mixed, and such a pair has no cutoff.
PairCoefficients pair_settings_mixed(const PairSettings *pair, int i, int j);

// Parses a potential's parameter with this index, as pair_coeff and a data file give it.
bool parse_parameter(const char *word, const Potential *potential, int index,
                     PairCoefficients *pair, Error *error);

// Collective. Reads a potential file as the next of `files`.
bool pair_settings_add_file(PairSettings *pair, const Simulation *sim, JobFiles *files,
                            const char *name, const char *deck, Error *error);

// Collective. Gives the simulation its model, or names what is missing. Only peridynamics needs the
// lattice.
bool pair_settings_apply(PairSettings *pair, Simulation *sim, const Lattice *lattice, Tail *tail,
                         Error *error);

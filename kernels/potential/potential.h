// Pair potentials that have an energy, a length and a cutoff for each pair of types. Each is a file
// *_simd.c in this folder, as kernels/potential/define.h describes, and a row of this table.
#pragma once

#include "kernels/pair_pass.h"
#include "kernels/potential/values.h"

// clang-format off
#define POTENTIAL_LIST(ROW) \
    ROW(lj)
// clang-format on

typedef struct {
    double epsilon, sigma, cutoff;
} PairCoefficients;

typedef struct {
    const char *style; // as pair_style names it
    // The plain formula, for the reference. It sets the repulsion.
    double (*energy)(const PairCoefficients *pair, double distance, double *repulsion);
    // Sets POTENTIAL_REPULSIVE and POTENTIAL_ATTRACTIVE, for the fast formula.
    void (*prepare)(const PairCoefficients *pair, double values[TYPE_VALUES]);
    PairSum forces;
    StageFunction *on_device; // or NULL
} Potential;

#define DECLARE_POTENTIAL(name) extern const Potential name##_potential;
POTENTIAL_LIST(DECLARE_POTENTIAL)

// NULL if there is none of that name, which may be NULL too.
const Potential *potential_find(const char *style);

typedef struct {
    Model model;
    ModelType type;
    Stage stage;
    const Potential *potential;
    PairCoefficients *pairs;
    bool shifted, types_alike;
    TypeTable values;
} PotentialModel;

// `pairs` is a symmetric type_count x type_count matrix. If `shifted`, the energy is zero at the
// cutoff.
Model *potential_create(const Potential *potential, const PairCoefficients *pairs, int type_count,
                        bool shifted);

StageFunction lj_on_device;

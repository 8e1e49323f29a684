// The interaction model seam. A model computes forces in stages; the caller communicates between
// them as each stage asks, so a model knows nothing of ranks.
#pragma once

#include "kernels/neighbor/contacts.h"

// One rank's share of the potential energy and of the virial, the sum of r_ij (x) f_ij over pairs.
typedef struct {
    double energy;
    double virial[6]; // xx, yy, zz, xy, xz, yz
} Tally;

static const int virial_axes[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

typedef struct Model Model;

// Lets a stage work while messages travel. The stage calls these from the thread that called it.
typedef struct {
    void (*poll)(void *context);           // now and then
    void (*await_ghosts)(void *context);   // before it reads the ghosts
    void (*release_ghosts)(void *context); // when their results are final
    void *context;
} Courier;

// One computation of the forces.
typedef struct {
    const NeighborList *list;
    const ContactList *contacts; // for a model of spheres
    Tally *tally;                // NULL on the steps that need no energy; otherwise added to
    double elapsed;              // the time since the last one
    bool is_trial;               // it must leave no trace in a model's history
    const Courier *courier;      // NULL if the ghosts are there already, and nothing waits for them
} Evaluation;

typedef void StageFunction(const Model *model, Particles *particles, const Evaluation *evaluation);

// Puts a model's tables on a device, before a run.
typedef void ModelUpload(const Model *model, struct Device *device);

typedef struct {
    StageFunction *compute, *compute_on_device; // the second uses the device's own list, or is NULL
    FieldSet reverse; // afterwards, the ghosts' values of these are added to their owners'
    FieldSet forward; // and then the owners' values of these are copied to their ghosts
    bool overlaps;    // `compute` heeds a courier
} Stage;

// What the plain O(N^2) reference sums over: all periodic images of the owned particles.
typedef struct {
    Box box;
    // If not NULL, only pairs whose listed positions were within these radii, as for list_build().
    const TypeTable *list_radii;
    const Exclusions *exclusions; // or NULL
    // If not NULL, results are needed only for the particles within focus_radius of this point.
    const double *focus;
    double focus_radius;
} ReferenceScope;

typedef struct {
    const Stage *stages;
    int stage_count;
    // Sets the owned particles' forces and adds to the tally, using no list, ghost or SIMD.
    void (*reference)(const Model *model, Particles *particles, const ReferenceScope *scope,
                      Tally *tally);
    // NULL if all pairs of types have the model's cutoff.
    double (*pair_cutoff)(const Model *model, int type_i, int type_j);
    ModelUpload *upload; // NULL if it has no tables
    void (*destroy)(Model *model);
    // If not NULL, follows each build of the list; on a device, of the device's own.
    void (*relist)(Model *model, Particles *particles, const NeighborList *list);
    // Makes the tables for mixed precision, and sets the units; NULL if it has only double.
    bool (*narrow)(Model *model);
} ModelType;

// The first member of each model's own struct.
struct Model {
    const ModelType *type;
    double cutoff;      // the longest, but for large spheres; zero if particles do not interact
    double influence;   // a force depends on the particles within this distance
    double force_scale; // if forces are small differences, the size that round-off is relative to
    double max_density; // where an embedding table ends; zero for a model without one
    FieldSet fields;    // that it needs besides position and force
    FieldSet ghost_fields;      // that new ghosts need besides their position
    FieldSet sync_fields;       // those of them that change in every step
    const SphereSizes *spheres; // NULL unless particles interact by contact
    Precision precision;
    double length_unit, energy_unit; // of the formula in mixed precision, so that floats hold it
    bool has_lost_bonds;             // on this rank, to a rebuild that did not find their partners
    bool needs_full_list;
    bool is_one_sided; // a pair's two forces may differ in size
    Group frozen;      // spheres that count as infinitely heavy
};

// Particles that do not interact.
Model *model_create_none(void);

// The squared list radius of each pair of types, as the first value of an unfinished table.
TypeTable model_list_radii(const Model *model, int type_count, double skin);

static inline double model_pair_cutoff(const Model *model, int type_i, int type_j) {
    return model->type->pair_cutoff ? model->type->pair_cutoff(model, type_i, type_j)
                                    : model->cutoff;
}

static inline void tally_add(Tally *sum, const Tally *part) {
    sum->energy += part->energy;
    for (int k = 0; k < 6; k++)
        sum->virial[k] += part->virial[k];
}

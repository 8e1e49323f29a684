// The plain Verlet list of spheres that are within a skin of touching, with each pair's history.
//
// A pair is listed once on all ranks, by the thread that owns its second particle. A thread works
// on its own copy of the particles in its pairs, which it calls slots: first those that it owns,
// then the foreign ones. Between rebuilds the history is here; across them, in the second
// particle's `contacts`, which travel with it and with its ghosts.
#pragma once

#include "kernels/neighbor/list.h"
#include "kernels/neighbor/sphere_sizes.h"

// Pairs are padded to a multiple of this with pairs that never touch.
enum { CONTACT_GROUP = 8 };

typedef struct {
    int32_t first, second;
} SlotPair;

typedef struct {
    double shear[3]; // of the first particle against the second
    double mass;     // reduced
} ContactState;

// What a kernel keeps of a slot, in rows of four that transpose to vectors.
typedef struct {
    double x[3], radius;
} SlotPlace;

typedef struct {
    double linear[4], angular[4];
} SlotVectors;

typedef struct {
    Range owned;
    int64_t first_foreign; // a slot
    int32_t *foreign;      // the particles in those slots
    int64_t foreign_count, foreign_capacity;

    SlotPair *pairs;
    ContactState *states;
    uint8_t *touching; // a bit for each pair whose shear may not be zero
    int64_t pair_count, pair_capacity, state_capacity;

    SlotPlace *places;
    SlotVectors *motions, *sums;
    int64_t slot_capacity;
} ContactPart;

typedef struct {
    Isa isa;
    ContactPart *parts;
    int part_count;
} ContactList;

typedef struct {
    SphereSizes sizes;
    const TypeTable *radii; // as for list_build(); here it only matters which are zero
    const Exclusions *exclusions;
    Group frozen; // these count as infinitely heavy
} ContactRules;

// `list` is a half list of the pairs within reach of the ordinary spheres.
void contacts_build(ContactList *contacts, const NeighborList *list, const CellList *cells,
                    const Particles *particles, const ContactRules *rules);

// Writes the history to the particles, if they have that field and there is a list.
void contacts_save(const ContactList *contacts, Particles *particles);

int64_t contacts_pair_count(const ContactList *contacts);

void contacts_free(ContactList *contacts);

static inline int64_t slot_particle(const ContactPart *part, int64_t slot) {
    return slot < part->first_foreign ? part->owned.begin + slot
                                      : part->foreign[slot - part->first_foreign];
}

double contact_mass(const Particles *particles, int64_t i, int64_t j, Group frozen);

// Sets `shear` and returns true if either particle remembers a contact with the other.
bool contact_recall(const Particles *particles, int64_t i, int64_t j, double shear[3]);

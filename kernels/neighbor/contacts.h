// The plain Verlet list of spheres that are within a skin of touching, with each pair's history.
//
// A pair is listed once on all ranks, by the thread that owns its second particle. Between rebuilds
// the history is here; across them, in the second particle's `contacts`, which travel with it and
// with its ghosts.
//
// A kernel works on copies of the particles, in slots. Pairs are in the order of the particles, so
// a thread needs only a window of its own at a time, and their slots are a ring that stays in the
// cache. Other threads' particles, ghosts and large spheres are foreign, and have slots after the
// ring.
#pragma once

#include "kernels/neighbor/list.h"
#include "kernels/neighbor/sphere_sizes.h"

enum {
    CONTACT_GROUP = 8,   // pairs are padded to a multiple of this with pairs that never touch
    CONTACT_CHUNK = 128, // a kernel takes so many at a time
};

// What a kernel keeps of a particle, in rows of four that transpose to vectors. Every pair needs
// the places, and only those that touch need the rest.
typedef struct {
    double x[3], radius;
} SlotPlace;

typedef struct {
    double velocity[4];        // and the radius again
    double spin[4];            // times the radius
    double force[4], twist[4]; // sums; the torque is the twist times the radius
} Slot;

// Slots go by the offset of their place in doubles, which an address takes as it is.
typedef struct {
    uint32_t first, second;
} SlotPair;

enum { SLOT_STRIDE = sizeof(SlotPlace) / sizeof(double) };

typedef struct {
    double shear[3]; // of the first particle against the second
    double mass;     // reduced
} ContactState;

typedef struct {
    int32_t first, second;
    int32_t foreign; // the first's place among the foreign particles, or -1
} ParticlePair;

// The own particles that a chunk needs in the ring, counted from the thread's first.
typedef struct {
    int32_t begin, end;
} RingWindow;

typedef struct {
    Range owned;
    int32_t *foreign;
    int64_t foreign_count, foreign_capacity;

    ParticlePair *particle_pairs;
    SlotPair *pairs;
    ContactState *states;
    uint8_t *touching; // a bit for each pair whose shear may not be zero
    RingWindow *windows;
    int64_t pair_count, pair_capacity, state_capacity;

    SlotPlace *places;
    Slot *slots;
    int64_t ring_size, slot_capacity; // the ring's is a multiple of every SIMD width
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

double contact_mass(const Particles *particles, int64_t i, int64_t j, Group frozen);

// Sets `shear` and returns true if either particle remembers a contact with the other.
bool contact_recall(const Particles *particles, int64_t i, int64_t j, double shear[3]);

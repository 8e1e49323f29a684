// Forces without a cutoff, which add to those of the interaction model. They need neither ghosts
// nor a list, but messages of their own; so they are not among the model's stages.
#pragma once

#include "comm/long_range/ring.h"
#include "src/simulation/simulation.h"

typedef enum { TERM_GRAVITY, TERM_COULOMB, TERM_COUNT } Term;
#define TERM_CHOICES "gravity|coul/open"

typedef struct {
    bool is_on;
    double constant, softening; // Coulomb's constant comes from the units instead
    double tolerance;           // of the fast multipole method; zero for the direct sum
} TermSettings;

// Whether the fast multipole method can meet it.
bool long_range_check_tolerance(double tolerance, Error *error);

// Collective, before a run. Takes up the settings, or says what stands against them.
bool long_range_prepare(Simulation *sim, const TermSettings settings[TERM_COUNT], Error *error);

void long_range_free(LongRange *long_range);

// NULL if the run has no such term. Coulomb's constant is filled in.
const TermSettings *long_range_settings(const Simulation *sim, Term term);

// Collective. Adds a term's forces, and its energy and virial if there is a tally.
void long_range_add(Simulation *sim, Term term, Tally *tally);

// Of a particle in the host's store.
static inline double term_strength(const Simulation *sim, Term term, int64_t i) {
    return term == TERM_COULOMB ? scalar_field(&sim->particles, FIELD_CHARGE)[i]
                                : particle_mass(&sim->particles, i, sim->mass);
}

// A fix acts on a group at set points of every step: it integrates, thermostats, or adds a force.
// Hooks are collective. One that finds trouble calls simulation_fault(). They reach the
// particles through operations(), since a device may hold them, unless the fix `needs_host`.
#pragma once

#include "src/simulation/measure.h"

typedef enum {
    HOOK_DEFINED, // once, when a command has given it and a checkpoint its state
    HOOK_REMOVED,
    HOOK_BEFORE_RUN, // while the host has the particles
    HOOK_SET_UP,     // at the start of a run, followed by HOOK_POST_FORCE
    HOOK_INITIAL_INTEGRATE,
    HOOK_POST_INTEGRATE,
    HOOK_PRE_NEIGHBOR, // on a rebuild step, between exchange and the sort
    HOOK_POST_FORCE,
    HOOK_FINAL_INTEGRATE,
    HOOK_END_OF_STEP,
    HOOK_COUNT
} Hook;

typedef void FixHook(Fix *fix, Simulation *sim);

enum { MAX_FIX_VECTOR = 6, MAX_FIX_STATE = 64, FIX_MEMORY = 2 };

typedef enum {
    ENERGY_NONE,
    ENERGY_POTENTIAL, // counts as potential energy if fix_modify says so
    ENERGY_RESERVOIR, // has gone to a thermostat's heat bath
    ENERGY_INTENSIVE, // another quantity, which like the vector is never shown per particle
} FixEnergy;

// The first member of each fix's own struct, which is one allocation.
struct Fix {
    Name id;
    const char *style;
    Group group;
    FixHook *hooks[HOOK_COUNT];
    Thermometer *thermometer; // borrowed; NULL for a fix that measures no temperature
    bool owns_thermometer;    // which is named ID_temp, and goes with the fix
    const Region *region;     // borrowed; or NULL
    bool is_plain_verlet, freezes, needs_host;
    bool needs_constant_timestep; // from the step in state[0] on
    int64_t rebuild_every;        // if not zero, its multiples are rebuild steps

    // What f_ID and f_ID[k] show: the sums of these over the ranks.
    FixEnergy energy_kind;
    bool energy_counts;
    double energy, vector[MAX_FIX_VECTOR];
    int vector_length;

    // What a checkpoint keeps; the same on all ranks.
    double state[MAX_FIX_STATE];
    int state_length;
    bool was_restored;
    // What it carries from step to step, but finds anew when a run starts. Only a stop keeps this.
    double memory[FIX_MEMORY];
};

// A number in a command: a constant, or a variable that is evaluated when it is used.
typedef struct {
    double constant; // with a variable, its factor
    Name variable;
} Value;

// Collective.
double value_now(const Value *value, Simulation *sim);

// From 0 to 1 over the run's ramp.
double ramp_fraction(const Simulation *sim);

// The fix takes the place of one with its id, or else comes last. The simulation frees it.
void fixes_add(Simulation *sim, Fix *fix);
void fixes_remove(Simulation *sim, const Fix *fix);
Fix *fixes_find(const Simulation *sim, const char *id);

void fixes_set_up(Simulation *sim);
void fixes_apply(Simulation *sim, Hook hook);
bool fixes_have(const Simulation *sim, Hook hook);

bool fixes_force_rebuild(const Simulation *sim);

// Zero if there is none.
Group fixes_frozen_group(const Simulation *sim);

// Collective. Whether some particle has two fixes that integrate its motion.
bool fixes_integrate_twice(const Simulation *sim);

// Whether one step's closing kick and the next one's opening kick have nothing between them.
bool fixes_allow_merged_kicks(const Simulation *sim);

bool fixes_conserve_momentum(const Simulation *sim);

// The pass that integrators share. It also watches for a run that explodes. `inertia` is that of an
// Advance.
void verlet_advance(Simulation *sim, Group group, double inertia, int kick_count, bool drift);

// Velocity Verlet at constant energy.
typedef struct {
    Fix fix;
    double inertia;
    bool kick_is_owed;
} Verlet;

void verlet_start(Verlet *verlet, double inertia);

// Of all particles, without their spins.
Fix *verlet_create(void);

// Shows a value that is the same on all ranks as one that is a sum over them.
static inline double shown_once(const Simulation *sim, double value) {
    return sim->world->rank == 0 ? value : 0;
}

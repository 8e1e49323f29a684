// The state of a simulation. Its calls are collective, and fail on all ranks or on none.
#pragma once

#include "comm/halo.h"
#include "kernels/model.h"

// Conversion factors between a unit system's own quantities.
typedef struct {
    double boltzmann;      // energy per temperature
    double kinetic_energy; // energy per mass times velocity squared
    double pressure;       // pressure per energy density
} Units;

typedef struct {
    ListKind kind;
    double skin;
    int64_t every; // steps between rebuilds
} NeighborSettings;

// The parts of a step that are timed.
typedef enum {
    PHASE_FORCE,
    PHASE_NEIGHBOR, // with the sort
    PHASE_HALO,
    PHASE_EXCHANGE, // with borders
    PHASE_INTEGRATE,
    PHASE_OUTPUT,
    PHASE_COUNT
} Phase;

typedef struct {
    double started, last_lap, seconds[PHASE_COUNT];
} Stopwatch;

typedef struct {
    World *world;
    Isa isa;
    Units units;
    NeighborSettings neighbor;
    double timestep, mass;
    Model *model;

    int64_t step;
    Box box;
    int64_t particle_count; // on all ranks
    Particles particles;
    Tally tally; // this rank's, from the last step that needed the energy

    Decomposition *decomposition;
    Halo halo;
    CellList cells;
    NeighborList list;
    int64_t steps_since_rebuild, rebuild_count;
    bool kick_is_owed; // the last step left its closing kick to the next one's opening pass

    // What went wrong on this rank. It goes on stepping until the next collective tells the others.
    Error fault;
    Stopwatch stopwatch;
} Simulation;

void simulation_create(Simulation *sim, World *world, Isa isa);
void simulation_free(Simulation *sim);

// Sets the box and divides it among the ranks.
bool simulation_set_box(Simulation *sim, const Box *box, Error *error);

static inline double simulation_list_radius(const Simulation *sim) {
    return sim->model->cutoff + sim->neighbor.skin;
}

// Charges the time since the last lap to a phase.
static inline void simulation_lap(Simulation *sim, Phase phase) {
    const double now = MPI_Wtime();
    sim->stopwatch.seconds[phase] += now - sim->stopwatch.last_lap;
    sim->stopwatch.last_lap = now;
}

// Not collective. Records this rank's first fault, as "step N: ...".
void simulation_fault(Simulation *sim, const char *format, ...) PRINTF_LIKE(2);

// Not collective. False, with the fault as the error, if this rank has one.
bool simulation_is_sound(const Simulation *sim, Error *error);

// Where the particles of a run are, and so how they are listed, moved between ranks and given their
// forces: by the host's SIMD kernels, or on a device. Every call is collective.
#pragma once

#include "decomp/census.h"
#include "src/simulation/simulation.h"

// On one rank.
typedef struct {
    int64_t ghosts, ghosts_sent, pairs;
} ListSizes;

typedef struct {
    // Takes up the particles, the model and the neighbor settings as commands have left them.
    void (*prepare)(Simulation *sim);
    // As in comm/exchange.h. Returns the number that this rank sent, or -1 if any was not `ok`.
    int64_t (*exchange)(Simulation *sim, FieldSet fields, bool ok, Error *error);
    Census *(*census)(Simulation *sim, const Curve *curve);
    // Sort, borders and neighbor list.
    void (*build_list)(Simulation *sim, const GhostRule *rule, FieldSet ghost_fields);
    void (*drop_list)(Simulation *sim);
    void (*save_history)(Simulation *sim);
    // As in comm/halo.h.
    void (*start)(Simulation *sim, HaloDirection direction, FieldSet fields);
    void (*poll)(Simulation *sim);
    void (*finish)(Simulation *sim);
    void (*clear_torques)(Simulation *sim);
    ListSizes (*sizes)(const Simulation *sim);
} Engine;

extern const Engine host_engine, device_engine;

static inline const Engine *engine(const Simulation *sim) {
    return sim->particles.device ? &device_engine : &host_engine;
}

// Checkpoints, in the format of docs/files.md. Both calls are collective.
#pragma once

#include "src/simulation/fix.h"
#include "src/simulation/pair_settings.h"

// The state of a fix, which waits for a fix command with the same id and style.
typedef struct {
    Name id, style;
    double state[MAX_FIX_STATE];
    int state_length;
} SavedFix;

typedef struct {
    SavedFix *fixes;
    int count;
} SavedFixes;

// The particles must be in the box, as they are after a rebuild.
bool checkpoint_write(const Simulation *sim, const PairSettings *pair, const char *path,
                      Error *error);

// Into a simulation that has no box.
bool checkpoint_read(Simulation *sim, PairSettings *pair, SavedFixes *saved, const char *path,
                     Error *error);

// What pairmd asks of the machine that it runs on: real.c, or simulated.c under SimGrid.
#pragma once

#include "src/io/console.h"

// Collective. Warns if threads or ranks will have to take turns on the cores.
void machine_check_cores(const Console *console);

// The most memory that this rank has held.
double machine_peak_bytes(void);

bool machine_is_simulated(void);

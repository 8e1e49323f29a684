// The truncated Lennard-Jones potential, U = 4 epsilon ((sigma / r)^12 - (sigma / r)^6).
#pragma once

#include "kernels/pair_pass.h"

typedef struct {
    double epsilon, sigma, cutoff;
} LjPair;

typedef struct {
    Model model;
    LjPair pair;
} LjModel;

Model *lj_create(LjPair pair);

ISA_DECLARE(PairKernel, lj_forces);

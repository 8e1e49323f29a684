// The truncated Lennard-Jones potential, U = 4 epsilon ((sigma / r)^12 - (sigma / r)^6).
#pragma once

#include "kernels/pair_pass.h"

typedef struct {
    double epsilon, sigma, cutoff;
} LjPair;

typedef struct {
    Model model;
    LjPair *pairs;
    bool shifted, types_alike;
    TypeTable coefficients;
} LjModel;

// `pairs` is a symmetric type_count x type_count matrix. If `shifted`, U is zero at the cutoff.
Model *lj_create(const LjPair *pairs, int type_count, bool shifted);

ISA_DECLARE(PairKernel, lj_forces);

ModelUpload lj_upload;
StageFunction lj_on_device;

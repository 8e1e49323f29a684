// The random streams of LAMMPS's set-up commands, so that a seed gives the same system in both.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Park-Miller. It starts as {seed}.
typedef struct {
    int64_t state;
    bool has_spare;
    double spare;
} Stream;

// A stream that depends on a seed and a position only.
Stream stream_at(int64_t seed, const double position[3]);

double stream_uniform(Stream *stream);
double stream_gaussian(Stream *stream);

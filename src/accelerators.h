// LAMMPS's ways of asking for threads and GPUs: -sf, -pk and -k, and the commands that mean the
// same.
#pragma once

#include "src/job.h"

// The words of `package`, from the package's name on. A thread count is used unless -t gave one.
bool request_package(Job *job, char *const *words, int count, Error *error);

// Of `suffix`, -sf or a style's name.
void request_suffix(Job *job, const char *suffix);

// Acts on -sf, -pk and -k.
bool request_from_options(Job *job, Error *error);

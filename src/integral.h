// `pairmd measure`: the area or volume of an implicit shape, or an integral over it.
#pragma once

#include "src/job.h"

// Collective.
bool integral_run(Job *job, Error *error);

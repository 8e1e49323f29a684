// Runs a miniMD deck as miniMD would. Both calls are collective.
#pragma once

#include "src/io/text.h"
#include "src/job.h"

// The deck that miniMD reads when given none, if it is in the working folder; otherwise NULL.
const char *minimd_default_deck(const World *world);

// With no text, runs the Lennard-Jones benchmark.
bool minimd_run(Job *job, Text *text, Error *error);

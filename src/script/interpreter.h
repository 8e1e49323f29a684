// Runs LAMMPS scripts. Every call is collective.
#pragma once

#include "src/script/script.h"

// Runs a whole job's script, and frees the text.
bool interpreter_run_job(Job *job, Text *text, Error *error);

// Runs a file's commands, and frees the text.
bool interpreter_run_text(Script *script, Text *text, Error *error);

// Runs one command, whose continuation lines are joined already.
bool interpreter_run_line(Script *script, const char *line, Error *error);

// Refuses now what would be refused after a long run: an unsupported command or style in the lines
// that are sure to be reached.
bool interpreter_look_ahead(Script *script, Error *error);

// Loads a file that the running script names.
bool interpreter_load(Script *script, const char *name, Text *text, Error *error);

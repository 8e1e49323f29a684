// Runs LAMMPS scripts. Every call is collective.
#pragma once

#include "src/script/script.h"

// The script borrows the job.
Script *interpreter_create(Job *job);

// If `ok`, open dumps are completed.
bool interpreter_free(Script *script, bool ok, Error *error);

// Runs the commands that a user has given, and frees the text. The first call starts the log, at
// `default_log` unless the options name another.
bool interpreter_run(Script *script, Text *text, const char *default_log, Error *error);

// Runs a file's commands, and frees the text.
bool interpreter_run_text(Script *script, Text *text, Error *error);

// Runs one command, whose continuation lines are joined already.
bool interpreter_run_line(Script *script, const char *line, Error *error);

// Refuses now what would be refused after a long run: an unsupported command or style in the lines
// that are sure to be reached.
bool interpreter_look_ahead(Script *script, Error *error);

// Loads a file that the running script names.
bool interpreter_load(Script *script, const char *name, Text *text, Error *error);

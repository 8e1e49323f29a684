// The screen and the log file. Any rank may print; only rank 0's text goes anywhere.
#pragma once

#include "comm/world.h"
#include "src/io/output_file.h"

typedef struct {
    const World *world;
    FILE *screen; // NULL on other ranks, and for `-screen none`
    OutputFile screen_file, log;
    bool appends; // its files go on from those of the job that this one resumes
    bool is_muted;
} Console;

// Collective. `screen` is a path, "none", or NULL for standard output.
bool console_open(Console *console, const World *world, const char *screen, bool appends,
                  Error *error);

// Collective. Completes the present log, and starts one at `path` unless that is "none".
bool console_set_log(Console *console, const char *path, OutputKind kind, Error *error);

// To the screen and the log.
void console_print(Console *console, const char *format, ...) PRINTF_LIKE(2);
void console_flush(Console *console);

// To standard error.
void console_warn(const Console *console, const char *format, ...) PRINTF_LIKE(2);

// Collective. After a failure, files that would replace older ones keep their .partial names.
bool console_close(Console *console, bool ok, Error *error);

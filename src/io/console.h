// The screen and the log file. Any rank may print; only rank 0's text goes anywhere.
#pragma once

#include "comm/world.h"
#include "src/io/output_file.h"

typedef struct {
    const World *world;
    JobFiles *files;
    FILE *screen; // NULL on other ranks, and for `-screen none`
    OutputFile screen_file, log;
    bool appends; // its files go on from those of the job that this one resumes
    bool is_muted;
    bool is_unbuffered;
} Console;

// Collective. `screen` is a path, "none", or NULL for standard output.
bool console_set_screen(Console *console, const char *screen, Error *error);

// Collective. Completes the present log, and starts one at `path` unless that is "none".
bool console_set_log(Console *console, const char *path, bool appends, Error *error);

// To the screen and the log.
void console_print(Console *console, const char *format, ...) PRINTF_LIKE(2);
void console_flush(Console *console);

// To standard error and the log.
void console_warn(const Console *console, const char *format, ...) PRINTF_LIKE(2);

// To standard error and the log, for a fault that is one of several.
void console_error(const Console *console, const Error *error);

// Collective. Unless `ok`, the log ends with the error.
bool console_close(Console *console, bool ok, Error *error);

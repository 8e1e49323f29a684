#include "src/io/console.h"

#include <errno.h>
#include <stdarg.h>

#include "src/io/words.h"

bool console_open(Console *console, const World *world, const char *screen, bool appends,
                  Error *error) {
    *console = (Console){.world = world, .appends = appends};
    bool ok = true;
    if (world->rank == 0 && !screen) {
        console->screen = stdout;
    } else if (world->rank == 0 && !same(screen, "none")) {
        ok = output_open(&console->screen_file, screen, appends ? OUTPUT_APPEND : OUTPUT_GROWING,
                         error);
        console->screen = console->screen_file.stream;
    }
    return world_agree(world, ok, error);
}

bool console_set_log(Console *console, const char *path, OutputKind kind, Error *error) {
    bool ok = output_commit(&console->log, error);
    if (ok && console->world->rank == 0 && !same(path, "none"))
        ok = output_open(&console->log, path, console->appends ? OUTPUT_APPEND : kind, error);
    return world_agree(console->world, ok, error);
}

void console_print(Console *console, const char *format, ...) {
    FILE *const streams[2] = {console->screen, console->log.stream};
    for (int k = 0; k < 2; k++)
        if (streams[k] && !console->is_muted) {
            va_list arguments;
            va_start(arguments, format);
            vfprintf(streams[k], format, arguments);
            va_end(arguments);
        }
}

void console_flush(Console *console) {
    if (console->screen)
        fflush(console->screen);
    if (console->log.stream)
        fflush(console->log.stream);
}

void console_warn(const Console *console, const char *format, ...) {
    if (console->world->rank != 0 || console->is_muted)
        return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "pairmd: warning: %s\n", text);
}

bool console_close(Console *console, bool ok, Error *error) {
    if (console->screen == stdout && (fflush(stdout) != 0 || ferror(stdout)) && ok)
        ok = FAILED_RUN(error, "cannot write to standard output: %s", strerror(errno));
    ok = ok && output_commit(&console->log, error) && output_commit(&console->screen_file, error);
    output_abandon(&console->log, true);
    output_abandon(&console->screen_file, true);
    console->screen = NULL;
    return world_agree(console->world, ok, error);
}

#include "core/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, Status status, const char *format, ...) {
    *error = (Error){.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    // Messages quote users' text, which must not break the line or drive the terminal.
    for (char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 127)
            *c = '?';
}

void error_prefix(Error *error, const char *text) {
    const Error plain = *error;
    error_set(error, plain.status, "%s: %s", text, plain.message);
    error->cause = plain.cause;
    error->when = plain.when;
}

void error_locate(Error *error, const char *file, int64_t line) {
    if (error->located)
        return;
    char place[sizeof error->message];
    if (line > 0)
        snprintf(place, sizeof place, "%s:%" PRId64, file, line);
    error_prefix(error, line > 0 ? place : file);
    error->located = true;
}

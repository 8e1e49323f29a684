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

void error_locate(Error *error, const char *file, int64_t line) {
    if (error->located)
        return;
    const Error cause = *error;
    if (line > 0)
        error_set(error, cause.status, "%s:%" PRId64 ": %s", file, line, cause.message);
    else
        error_set(error, cause.status, "%s: %s", file, cause.message);
    error->located = true;
    error->when = cause.when;
}

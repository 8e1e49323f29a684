// Standard input as a text that grows. A harness may keep the pipe open and wait for the results of
// the lines so far, so they cannot be read to their end first. Every call is collective.
#pragma once

#include <stdatomic.h>

#include "src/io/line_reader.h"
#include "src/io/text.h"

typedef struct {
    const World *world;
    const atomic_bool *interrupted; // ends the input, so that a signal ends a wait
    LineReader reader;              // on rank 0
    bool is_terminal, has_ended;
} Feed;

// The text starts empty.
void feed_open(Feed *feed, Text *text, const World *world, const atomic_bool *interrupted);

// Waits `patience` seconds for a line, and adds lines until none has come for `pause` seconds, or
// about a megabyte has.
bool feed_more(Feed *feed, Text *text, double patience, double pause, Error *error);

void feed_close(Feed *feed);

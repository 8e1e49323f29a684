// The particles on a device: one buffer of 8-byte words, field after field. The ghosts follow the
// owned particles.
#pragma once

#include "kernels/particles/fields.h"

typedef enum { LAYOUT_AOS, LAYOUT_SOA, LAYOUT_AOSOA, LAYOUT_COUNT } Layout;
#define LAYOUT_CHOICES "aos|soa|aosoa"

enum { TILE = 32 }; // the particles of one structure of arrays in LAYOUT_AOSOA: a warp

typedef union {
    double real;
    int64_t integer;
} Word;

typedef struct {
    int32_t count, end; // of the owned particles, and of the ghosts
    int64_t capacity;   // a multiple of TILE
    int64_t field_end;  // No field has this place or a later one.
    // In words per particle: where each field starts, and its width, which is 0 if it is missing.
    int32_t first[MAX_FIELDS], width[MAX_FIELDS];
} Store;

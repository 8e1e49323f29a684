// A short list for each particle, keyed by a partner's id, such as the history of its contacts.
//
// The lists lie in one pool, in any order. A particle's `run` says where its list is, and is a
// column like any other: sorting or removing particles does not touch the pool.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int64_t id;
    double values[3];
} Partner;

typedef struct {
    int64_t *runs; // zero is an empty list
    Partner *pool;
    int64_t used, capacity;
} Partners;

enum { RUN_LENGTH_BITS = 24, MAX_PARTNERS = (1 << RUN_LENGTH_BITS) - 1 };

static inline int64_t run_make(int64_t start, int64_t length) {
    return start << RUN_LENGTH_BITS | length;
}

static inline int64_t partners_count(const Partners *partners, int64_t i) {
    return partners->runs[i] & MAX_PARTNERS;
}

// Particle i's list, which must not be empty.
static inline Partner *partners_list(const Partners *partners, int64_t i) {
    return partners->pool + (partners->runs[i] >> RUN_LENGTH_BITS);
}

// NULL if particle i has no such partner.
static inline Partner *partners_find(const Partners *partners, int64_t i, int64_t id) {
    for (int64_t k = 0; k < partners_count(partners, i); k++)
        if (partners_list(partners, i)[k].id == id)
            return &partners_list(partners, i)[k];
    return NULL;
}

// Removes an item of particle i's list. Threads may do this for different particles at once.
static inline void partners_drop(const Partners *partners, int64_t i, Partner *item) {
    *item = partners_list(partners, i)[partners_count(partners, i) - 1];
    partners->runs[i]--;
}

// These may move the pool. The first gives particle i a new list, for the caller to fill.
Partner *partners_assign(Partners *partners, int64_t i, int64_t length);
void partners_copy(Partners *partners, int64_t i, const Partners *from, int64_t from_index);
void partners_add(Partners *partners, int64_t i, const Partner *item);

// Keeps only the lists of the first `count` particles, in their order.
void partners_compact(Partners *partners, int64_t count);

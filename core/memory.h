// Checked allocation. Sizes that users control are refused earlier, with a cause, so running out of
// memory here is a last resort: it abandons the work in hand, up to the innermost attempt().
// Release with free().
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CACHE_LINE 64

_Noreturn void out_of_memory(int64_t count, size_t item_size);

// False if the work ran out of memory, with the `bytes` that it wanted. What the work was changing
// is then in no state to be used, or even freed.
bool attempt(void (*work)(void *context), void *context, double *bytes);

// A threaded loop whose body may allocate, which that of a bare OpenMP loop must not. Part 0 runs
// on the calling thread.
void run_parts(int parts, void (*work)(void *context, int part), void *context);

// Zero-filled, and never NULL.
void *allocate(int64_t count, size_t item_size) __attribute__((returns_nonnull));

// The same, starting on a cache line.
void *allocate_aligned(int64_t count, size_t item_size) __attribute__((returns_nonnull));

// Keeps the contents; new items are undefined.
void *reallocate(void *items, int64_t count, size_t item_size) __attribute__((returns_nonnull));

// Returns room for `needed` items at least, growing geometrically, and updates the capacity.
void *reserve(void *items, int64_t *capacity, int64_t needed, size_t item_size)
    __attribute__((returns_nonnull));

char *copy_text(const char *text) __attribute__((returns_nonnull));

char *copy_span(const char *text, size_t length) __attribute__((returns_nonnull));

#define NEW(type, count) ((type *)allocate(count, sizeof(type)))
#define RESIZE(items, count) ((items) = reallocate(items, count, sizeof *(items)))
#define RESERVE(items, capacity, needed)                                                           \
    ((items) = reserve(items, &(capacity), needed, sizeof *(items)))
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

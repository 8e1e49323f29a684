#include "core/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"

_Noreturn void out_of_memory(int64_t count, size_t item_size) {
    fprintf(stderr, "pairmd: error: out of memory: cannot allocate %.3g bytes\n",
            (double)count * (double)item_size);
    exit(STATUS_FAILED_RUN);
}

static size_t checked_bytes(int64_t count, size_t item_size) {
    if (count < 0 || (uint64_t)count > PTRDIFF_MAX / item_size)
        out_of_memory(count, item_size);
    return count > 0 ? (size_t)count * item_size : item_size;
}

void *allocate(int64_t count, size_t item_size) {
    void *items = calloc(1, checked_bytes(count, item_size));
    if (!items)
        out_of_memory(count, item_size);
    return items;
}

void *allocate_aligned(int64_t count, size_t item_size) {
    const size_t bytes = (checked_bytes(count, item_size) / CACHE_LINE + 1) * CACHE_LINE;
    void *items = aligned_alloc(CACHE_LINE, bytes);
    if (!items)
        out_of_memory(count, item_size);
    return memset(items, 0, bytes);
}

void *reallocate(void *items, int64_t count, size_t item_size) {
    void *moved = realloc(items, checked_bytes(count, item_size));
    if (!moved)
        out_of_memory(count, item_size);
    return moved;
}

void *reserve(void *items, int64_t *capacity, int64_t needed, size_t item_size) {
    if (items && needed <= *capacity)
        return items;
    *capacity = needed + needed / 4 + 8;
    return reallocate(items, *capacity, item_size);
}

char *copy_span(const char *text, size_t length) {
    return memcpy(allocate((int64_t)length + 1, 1), text, length);
}

char *copy_text(const char *text) {
    return copy_span(text, strlen(text));
}

#include "core/partners.h"

#include <stdlib.h>

#include "core/memory.h"

Partner *partners_assign(Partners *partners, int64_t i, int64_t length) {
    partners->runs[i] = length > 0 ? run_make(partners->used, length) : 0;
    partners->used += length;
    RESERVE(partners->pool, partners->capacity, partners->used);
    return partners_list(partners, i);
}

void partners_copy(Partners *partners, int64_t i, const Partners *from, int64_t from_index) {
    const int64_t length = partners_count(from, from_index);
    const int64_t start = from->runs[from_index] >> RUN_LENGTH_BITS;
    Partner *list = partners_assign(partners, i, length);
    for (int64_t k = 0; k < length; k++)
        list[k] = from->pool[start + k];
}

void partners_add(Partners *partners, int64_t i, const Partner *item) {
    partners_copy(partners, i, partners, i);
    RESERVE(partners->pool, partners->capacity, partners->used + 1);
    partners->pool[partners->used++] = *item;
    const int64_t length = partners_count(partners, i) + 1;
    partners->runs[i] = run_make(partners->used - length, length);
}

void partners_compact(Partners *partners, int64_t count) {
    if (partners->used == 0)
        return;
    const Partners older = *partners;
    *partners = (Partners){older.runs};
    RESERVE(partners->pool, partners->capacity, older.used);
    for (int64_t i = 0; i < count; i++)
        if (older.runs[i] != 0)
            partners_copy(partners, i, &older, i);
    free(older.pool);
}

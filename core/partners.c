#include "core/partners.h"

#include <stdlib.h>

#include "core/memory.h"

int64_t *partners_assign(Partners *partners, int64_t i, int64_t length) {
    partners->runs[i] = length > 0 ? run_make(partners->used, length) : 0;
    partners->used += length * partners->item_words;
    RESERVE(partners->pool, partners->capacity, partners->used);
    return partners_words(partners, i);
}

void partners_copy(Partners *partners, int64_t i, const Partners *from, int64_t from_index) {
    const int64_t start = from->runs[from_index] >> RUN_LENGTH_BITS;
    int64_t *list = partners_assign(partners, i, partners_count(from, from_index));
    if (partners->runs[i] != 0)
        memcpy(list, from->pool + start, partners_bytes(partners, i));
}

void partners_add(Partners *partners, int64_t i, const Partner *item) {
    const int64_t length = partners_count(partners, i),
                  start = partners->runs[i] >> RUN_LENGTH_BITS;
    int64_t *list = partners_assign(partners, i, length + 1);
    memcpy(list, partners->pool + start, (size_t)length * sizeof *item);
    memcpy(list + length * partners->item_words, item, sizeof *item);
}

void partners_compact(Partners *partners, int64_t count) {
    if (partners->used == 0)
        return;
    const Partners older = *partners;
    *partners = (Partners){older.runs, .item_words = older.item_words};
    RESERVE(partners->pool, partners->capacity, older.used);
    for (int64_t i = 0; i < count; i++)
        if (older.runs[i] != 0)
            partners_copy(partners, i, &older, i);
    free(older.pool);
}

// Under SimGrid's SMPI all ranks take turns in one process, whose size says nothing of any one of
// them. So the linker routes pairmd's allocations through here, where they are counted by rank.
#include "src/machine/machine.h"

#include <malloc.h>
#include <simgrid/actor.h>
#include <stdlib.h>

enum { MAX_RANKS = 1 << 17 };

typedef struct {
    int64_t now, peak;
} Usage;

static Usage *own_usage(void) {
    static Usage usages[MAX_RANKS];
    // A linked library may free things after the last rank has ended.
    return &usages[sg_actor_self() ? sg_actor_self_get_pid() % MAX_RANKS : 0];
}

static void *counted(void *items) {
    if (!items) { // the ranks share one thread, so none can unwind by itself
        fputs("pairmd: error: out of memory: simulate fewer or smaller ranks\n", stderr);
        _Exit(STATUS_FAILED_RUN);
    }
    Usage *usage = own_usage();
    usage->now += (int64_t)malloc_usable_size(items);
    usage->peak = usage->now > usage->peak ? usage->now : usage->peak;
    return items;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the names that the linker's --wrap gives
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size),
    *__wrap_aligned_alloc(size_t alignment, size_t size);
void *__real_realloc(void *items, size_t size), *__wrap_realloc(void *items, size_t size);
void __real_free(void *items), __wrap_free(void *items);

void *__wrap_calloc(size_t count, size_t size) {
    return counted(__real_calloc(count, size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return counted(__real_aligned_alloc(alignment, size));
}

void *__wrap_realloc(void *items, size_t size) {
    own_usage()->now -= (int64_t)malloc_usable_size(items);
    return counted(__real_realloc(items, size));
}

void __wrap_free(void *items) {
    own_usage()->now -= (int64_t)malloc_usable_size(items);
    __real_free(items);
}
// NOLINTEND(bugprone-reserved-identifier)

void machine_check_cores(const Console *console) {
    (void)console; // a simulated rank has a core to itself
}

double machine_peak_bytes(void) {
    return (double)own_usage()->peak;
}

bool machine_is_simulated(void) {
    return true;
}

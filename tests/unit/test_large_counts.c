// Counts past 2^31, without the memory or the time that they stand for.
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/memory.h"
#include "kernels/neighbor/search.h"
#include "src/minimd/initial_state.h"
#include "src/minimd/layout.h"
#include "tests/unit/check.h"

static void check_seeds(int64_t first_site) {
    enum { COUNT = 20000 };
    double mean = 0, lag_product = 0, previous = 0.5;
    for (int64_t k = 0; k < COUNT; k++) {
        double v[3], early[3];
        initial_velocity(first_site + k, v);
        initial_velocity(1 + (first_site + k - 1) % (PARK_MILLER_MODULUS - 1), early);
        for (int axis = 0; axis < 3; axis++)
            CHECK(v[axis] > 0 && v[axis] < 1, "site %g: %g", (double)(first_site + k), v[axis]);
        CHECK(v[0] != early[0] && v[0] != previous, "site %g repeats", (double)(first_site + k));
        mean += v[0] / COUNT;
        lag_product += (v[0] - 0.5) * (previous - 0.5) / COUNT;
        previous = v[0];
    }
    CHECK(fabs(mean - 0.5) < 0.01 && fabs(lag_product) < 0.003, "%g, %g", mean, lag_product);
}

static void check_summary(void) {
    char text[1024] = "";
    const World world = {.size = 100000};
    Console console = {&world, .screen = fmemopen(text, sizeof text, "w")};
    set_thread_count(1);
    layout_print_summary(&console, &(RunStats){3000000000, 5000000000, .total_seconds = 1e10});
    fclose(console.screen);
    CHECK(strstr(text, "100000 1 3000000000 5000000000 ") &&
              strstr(text, " 1500000000.000000 15000.000000 PERF_SUMMARY"),
          "%s", text);
}

// Appends to a list that has 2^32 entries already, in address space of which one page is touched.
static void check_long_list(void) {
    const int64_t before = INT64_C(1) << 32, room = 1 << 14;
    const size_t bytes = (size_t)(before + room) * sizeof(Entry);
    const int zero = open("/dev/zero", O_RDONLY);
    Entry *entries = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE, zero, 0);
    CHECK(entries != MAP_FAILED &&
              mprotect(entries + before, room * sizeof(Entry), PROT_READ | PROT_WRITE) == 0,
          "no address space");
    Particles particles = {0};
    particles_enable(&particles, ALL_FIELDS);
    for (int k = 0; k < 3; k++)
        particles_add(&particles, k + 1, 1, (double[3]){0, 0, k});
    CellList cells = {0};
    cells_sort_owned(&cells, &particles, 1.5, CROWD_OF_LIQUID, 1);
    particles_resize_ghosts(&particles, 0);
    int32_t row_particles[4], lengths[4];
    Rows rows = {row_particles, lengths, entries, .entry_count = before,
                 .entry_capacity = before + room};
    search_pairs_scalar(&rows, &(Search){&cells.owned, &cells.owned, {0, 3}, {0, 3}, KEEP_LATER},
                        &cells, &particles);
    CHECK(rows.entry_count == before + 2 && entries[before] == entry_make(1, 1) &&
              entries[before + 1] == entry_make(2, 1),
          "%g entries", (double)rows.entry_count);
    cells_free(&cells);
    particles_free(&particles);
    munmap(entries, bytes);
    close(zero);
}

static void check_last_entry(void) {
    for (int width = 1; width <= 8; width *= 2) {
        const uint32_t lanes = (1U << width) - 1;
        const Entry entry = entry_make(MAX_RANK_PARTICLES - width, lanes);
        CHECK(entry_first_particle(entry, width) == MAX_RANK_PARTICLES - width &&
                  entry_lanes(entry, width) == lanes,
              "width %d", width);
    }
}

int main(void) {
    check_seeds(PARK_MILLER_MODULUS);
    check_seeds(2 * (int64_t)PARK_MILLER_MODULUS - 100);
    check_seeds(INT64_C(1) << 45);
    check_summary();
    check_long_list();
    check_last_entry();
    return 0;
}

#include "kernels/integrate.h"

#include <math.h>

// Returns the sum of the squared speeds, which is all that a quick look for a runaway needs.
static inline __attribute__((always_inline)) double
advance_range(Particles *particles, const Advance *advance, Range range, int kicks, bool drifts) {
    const double kick = advance->kick, drift = advance->drift;
    double squares = 0;
    for (int axis = 0; axis < 3; axis++) {
        double *restrict x = particles->x[axis], *restrict v = particles->v[axis];
        const double *restrict f = particles->f[axis];
#pragma omp simd reduction(+ : squares)
        for (int64_t i = range.begin; i < range.end; i++) {
            double speed = v[i] + kick * f[i];
            if (kicks == 2)
                speed += kick * f[i];
            v[i] = speed;
            if (drifts)
                x[i] += drift * speed;
            squares += speed * speed;
        }
    }
    return squares;
}

static int64_t first_runaway(const Particles *particles, Range range, double limit_squared) {
    for (int64_t i = range.begin; i < range.end; i++) {
        double v[3];
        vector_get(particles->v, i, v);
        if (!(dot(v, v) <= limit_squared))
            return i;
    }
    return INT64_MAX;
}

int64_t integrate_advance(Particles *particles, const Advance *advance) {
    enum { BLOCK = 512 };
    const int parts = thread_count();
    const double limit_squared = advance->speed_limit * advance->speed_limit;
    int64_t runaway = INT64_MAX;
#pragma omp parallel for reduction(min : runaway)
    for (int part = 0; part < parts; part++) {
        const Range range = range_part(particles->count, part, parts);
        for (int64_t begin = range.begin; begin < range.end; begin += BLOCK) {
            const Range block = {begin, min_int(begin + BLOCK, range.end)};
            const double squares =
                advance->drift == 0        ? advance_range(particles, advance, block, 1, false)
                : advance->kick_count == 1 ? advance_range(particles, advance, block, 1, true)
                                           : advance_range(particles, advance, block, 2, true);
            if (!(squares <= limit_squared))
                runaway = min_int(runaway, first_runaway(particles, block, limit_squared));
        }
    }
    return runaway == INT64_MAX ? -1 : runaway;
}

Motion integrate_motion(const Particles *particles, double mass) {
    const int parts = thread_count();
    Motion sums[MAX_THREADS];
#pragma omp parallel for
    for (int part = 0; part < parts; part++) {
        const Range range = range_part(particles->count, part, parts);
        Motion sum = {0};
        for (int64_t i = range.begin; i < range.end; i++) {
            double v[3];
            vector_get(particles->v, i, v);
            for (int axis = 0; axis < 3; axis++)
                sum.momentum[axis] += mass * v[axis];
            sum.twice_kinetic += mass * dot(v, v);
        }
        sums[part] = sum;
    }
    Motion total = {0};
    for (int part = 0; part < parts; part++) {
        for (int axis = 0; axis < 3; axis++)
            total.momentum[axis] += sums[part].momentum[axis];
        total.twice_kinetic += sums[part].twice_kinetic;
    }
    return total;
}

static bool wrap_coordinate(double *x, const Box *box, int axis) {
    const double length = box_length(box, axis);
    const double laps = floor((*x - box->lo[axis]) / length);
    if (!box->periodic[axis] || !(fabs(laps) < 1e9))
        return false;
    *x -= laps * length;
    // Round-off can leave a point just past either face, which are the same place.
    if (*x < box->lo[axis] || *x >= box->hi[axis])
        *x = box->lo[axis];
    return true;
}

int64_t integrate_wrap(Particles *particles, const Box *box) {
    int64_t outside = INT64_MAX;
    for (int axis = 0; axis < 3; axis++) {
        double *x = particles->x[axis];
        const double lo = box->lo[axis], hi = box->hi[axis];
#pragma omp parallel for reduction(min : outside)
        for (int64_t i = 0; i < particles->count; i++)
            if (!(x[i] >= lo && x[i] < hi) && !wrap_coordinate(&x[i], box, axis))
                outside = min_int(outside, i);
    }
    return outside == INT64_MAX ? -1 : outside;
}

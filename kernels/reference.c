#include "kernels/reference.h"

#include <math.h>

#include "kernels/particles/fields.h"

static double image_delta(double *const x[3], int64_t i, int64_t j, const double shift[3],
                          double delta[3]) {
    for (int axis = 0; axis < 3; axis++)
        delta[axis] = x[axis][i] - x[axis][j] - shift[axis];
    return dot(delta, delta);
}

static void visit_images(const Model *model, Particles *particles, const ReferenceScope *scope,
                         ReferenceVisitor *visit, Tally *tally, ReferencePair pair) {
    const int type_i = particles->type[pair.i], type_j = particles->type[pair.j];
    const double cutoff = model_pair_cutoff(model, type_i, type_j);
    int lo[3] = {0}, hi[3] = {0};
    for (int axis = 0; axis < 3; axis++)
        if (scope->box.periodic[axis]) {
            const double apart = particles->x[axis][pair.i] - particles->x[axis][pair.j];
            lo[axis] = (int)ceil((apart - cutoff) / box_length(&scope->box, axis));
            hi[axis] = (int)floor((apart + cutoff) / box_length(&scope->box, axis));
        }
    for (int a = lo[0]; a <= hi[0]; a++)
        for (int b = lo[1]; b <= hi[1]; b++)
            for (int c = lo[2]; c <= hi[2]; c++) {
                if (pair.i == pair.j && a == 0 && b == 0 && c == 0)
                    continue;
                const double shift[3] = {a * box_length(&scope->box, 0),
                                         b * box_length(&scope->box, 1),
                                         c * box_length(&scope->box, 2)};
                if (scope->list_radii && image_delta(vector_field(particles, FIELD_LISTED_POSITION),
                                                     pair.i, pair.j, shift, pair.delta) >=
                                             type_table_get(scope->list_radii, 0, type_i, type_j))
                    continue;
                const double squared = image_delta(particles->x, pair.i, pair.j, shift, pair.delta);
                pair.distance = sqrt(squared);
                if (squared < cutoff * cutoff)
                    visit(model, particles, &pair, tally);
            }
}

static bool is_in_focus(const Particles *particles, int64_t i, const ReferenceScope *scope) {
    double delta[3] = {0};
    for (int axis = 0; axis < 3 && scope->focus; axis++)
        delta[axis] = particles->x[axis][i] - scope->focus[axis];
    return sqrt(dot(delta, delta)) <= scope->focus_radius;
}

void reference_visit(const Model *model, Particles *particles, const ReferenceScope *scope,
                     ReferenceVisitor *visit, Tally *tally) {
    for (int64_t i = 0; i < particles->count; i++) {
        if (!is_in_focus(particles, i, scope))
            continue;
        for (int64_t j = 0; j < particles->count; j++)
            if (!scope->exclusions || !is_excluded(scope->exclusions, particles, i, j))
                visit_images(model, particles, scope, visit, tally,
                             (ReferencePair){.i = i, .j = j});
    }
}

void reference_clear_forces(Particles *particles) {
    for (int64_t i = 0; i < particles->count; i++)
        vector_set(particles->f, i, (double[3]){0});
}

void reference_add(Particles *particles, const ReferencePair *pair, double repulsion, double energy,
                   Tally *tally) {
    double force[3];
    for (int axis = 0; axis < 3; axis++) {
        force[axis] = repulsion * pair->delta[axis] / pair->distance;
        particles->f[axis][pair->i] += force[axis];
        tally->virial[axis] += 0.5 * pair->delta[axis] * force[axis];
    }
    tally->virial[3] += 0.5 * pair->delta[0] * force[1];
    tally->virial[4] += 0.5 * pair->delta[0] * force[2];
    tally->virial[5] += 0.5 * pair->delta[1] * force[2];
    tally->energy += 0.5 * energy;
}

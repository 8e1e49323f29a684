#include "src/files/data_file.h"

#include <inttypes.h>

#include "comm/id_order.h"
#include "src/io/output_file.h"
#include "src/io/shared_writer.h"

static void write_coefficients(FILE *stream, const PairSettings *pair, bool all_pairs) {
    fprintf(stream, "\n%s Coeffs # %s\n\n", all_pairs ? "PairIJ" : "Pair", pair->potential->style);
    for (int i = 1; i <= pair->type_count; i++)
        for (int j = i; j <= (all_pairs ? pair->type_count : i); j++) {
            const PairCoefficients lj = pair_settings_mixed(pair, i, j);
            if (all_pairs)
                fprintf(stream, "%d %d %.17g %.17g %.17g\n", i, j, lj.epsilon, lj.sigma, lj.cutoff);
            else
                fprintf(stream, "%d %.17g %.17g\n", i, lj.epsilon, lj.sigma);
        }
}

static void write_head(FILE *stream, const Simulation *sim, const PairSettings *pair,
                       WrittenCoefficients coefficients) {
    fprintf(stream, "LAMMPS data file via pairmd, timestep = %" PRId64 ", units = %s\n\n",
            sim->step, sim->units.name);
    fprintf(stream, "%" PRId64 " atoms\n%d atom types\n\n", sim->particle_count, sim->type_count);
    for (int axis = 0; axis < 3; axis++)
        fprintf(stream, "%.17g %.17g %clo %chi\n", sim->box.lo[axis], sim->box.hi[axis],
                "xyz"[axis], "xyz"[axis]);
    bool has_masses = !sim->particles.mass, has_coefficients = pair->style == PAIR_POTENTIAL &&
                                                               !pair->is_overlay &&
                                                               pair->type_count > 0;
    for (int type = 1; type <= sim->type_count; type++) {
        has_masses = has_masses && sim->mass[type] > 0;
        has_coefficients = has_coefficients && pair_settings_given(pair, type, type)->is_set;
    }
    for (int type = 1; type <= sim->type_count && has_masses; type++)
        fprintf(stream, "%s%d %.17g\n", type == 1 ? "\nMasses\n\n" : "", type, sim->mass[type]);
    if (has_coefficients && coefficients != COEFFICIENTS_NONE)
        write_coefficients(stream, pair, coefficients == COEFFICIENTS_ALL_PAIRS);
}

static void write_atom(FILE *stream, const void *context, int64_t i) {
    const Particles *p = context;
    fprintf(stream, "%" PRId64 " %d", p->id[i], p->type[i]);
    if (p->radius)
        fprintf(stream, " %.17g %.17g", 2 * p->radius[i],
                p->mass[i] / (p->radius[i] > 0 ? sphere_volume(p->radius[i]) : 1));
    if (p->volume)
        fprintf(stream, " %.17g %.17g", p->volume[i], p->mass[i]);
    if (p->charge)
        fprintf(stream, " %.17g", p->charge[i]);
    fprintf(stream, " %.17g %.17g %.17g %d %d %d\n", p->x[0][i], p->x[1][i], p->x[2][i],
            p->image[0][i], p->image[1][i], p->image[2][i]);
}

static void write_velocity(FILE *stream, const void *context, int64_t i) {
    const Particles *p = context;
    fprintf(stream, "%" PRId64 " %.17g %.17g %.17g", p->id[i], p->v[0][i], p->v[1][i], p->v[2][i]);
    if (p->radius)
        fprintf(stream, " %.17g %.17g %.17g", p->spin[0][i], p->spin[1][i], p->spin[2][i]);
    fputc('\n', stream);
}

bool data_file_write(Simulation *sim, const PairSettings *pair, WrittenCoefficients coefficients,
                     const char *path, Error *error) {
    World *world = sim->world;
    OutputFile file = {0};
    if (!simulation_settle(sim, ALL_FIELDS, error) ||
        !world_agree(world, world->rank != 0 || output_open(&file, path, OUTPUT_WHOLE, error),
                     error))
        return false;
    Particles sorted = {0};
    particles_enable(&sorted, particles_migrating_fields(&sim->particles));
    particles_append(&sorted, &sim->particles, sorted.fields);
    distribute_by_id(world, &sorted);
    if (file.stream)
        write_head(file.stream, sim, pair, coefficients);
    if (file.stream && sim->particle_count > 0)
        fprintf(file.stream, "\nAtoms # %s\n\n", atom_styles[atom_style_of(sorted.fields)].name);
    shared_write(world, &file, sorted.count, write_atom, &sorted);
    if (file.stream && sim->particle_count > 0)
        fputs("\nVelocities\n\n", file.stream);
    shared_write(world, &file, sorted.count, write_velocity, &sorted);
    particles_free(&sorted);
    return world_agree(world, output_commit(&file, error), error);
}

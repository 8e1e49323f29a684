#include "src/simulation/measure.h"

#include <string.h>

Motion measure_motion(const Simulation *sim, Group group) {
    Motion motion = integrate_motion(&sim->particles, group, sim->mass);
    MPI_Allreduce(MPI_IN_PLACE, &motion, MOTION_VALUES, MPI_DOUBLE, MPI_SUM, sim->world->comm);
    return motion;
}

void measure_group_sizes(const Simulation *sim, double sizes[MAX_GROUPS]) {
    memset(sizes, 0, MAX_GROUPS * sizeof *sizes);
    for (int64_t i = 0; i < sim->particles.count; i++)
        for (Group groups = sim->particles.groups[i]; groups; groups &= groups - 1)
            sizes[__builtin_ctz(groups)]++;
    world_sum(sim->world, sizes, MAX_GROUPS);
}

void measure_center_of_mass(const Simulation *sim, Group group, double center[3]) {
    double sums[4] = {0};
    for (int64_t i = 0; i < sim->particles.count; i++)
        if (in_group(&sim->particles, i, group)) {
            const double mass = sim->mass[sim->particles.type[i]];
            unwrapped_position(&sim->particles, i, &sim->box, center);
            for (int axis = 0; axis < 3; axis++)
                sums[axis] += mass * center[axis];
            sums[3] += mass;
        }
    world_sum(sim->world, sums, 4);
    for (int axis = 0; axis < 3; axis++)
        center[axis] = sums[3] > 0 ? sums[axis] / sums[3] : 0;
}

Temperature measure_temperature(const Simulation *sim, const Thermometer *thermometer) {
    const bool *axes = thermometer->axes;
    const bool counts[6] = {
        axes[0], axes[1], axes[2], axes[0] && axes[1], axes[0] && axes[2], axes[1] && axes[2]};
    const Motion motion = measure_motion(sim, thermometer->group);
    Temperature temperature = {0};
    for (int k = 0; k < 6; k++)
        temperature.twice_kinetic[k] =
            counts[k] ? motion.twice_kinetic[k] * sim->units.kinetic_energy : 0;

    const double size = sim->run.active && !thermometer->recounts
                            ? sim->run.group_sizes[__builtin_ctz(thermometer->group)]
                            : motion.count;
    const double per_particle = axes[0] + axes[1] + (axes[2] && sim->dimension == 3);
    const double degrees = per_particle * (size - thermometer->constraints / sim->dimension);
    const double *twice = temperature.twice_kinetic;
    temperature.degrees_of_freedom = degrees;
    temperature.value =
        degrees > 0 ? (twice[0] + twice[1] + twice[2]) / (degrees * sim->units.boltzmann) : 0;
    return temperature;
}

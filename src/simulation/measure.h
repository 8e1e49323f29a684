// Sums over a group, on all ranks. Every call is collective. Those of motion, energy and
// temperature work on a device too; the others read the host's copy of the particles.
#pragma once

#include "kernels/operations.h"
#include "src/simulation/simulation.h"

Motion measure_motion(const Simulation *sim, Group group);

// By the groups' bits.
void measure_group_sizes(const Simulation *sim, double sizes[MAX_GROUPS]);

// Of the unwrapped positions.
void measure_center_of_mass(const Simulation *sim, Group group, double center[3]);

// Chooses which spheres count as large.
SphereSizes measure_sphere_sizes(const Simulation *sim);

// The sum of the two largest diameters.
double measure_widest_pair(const Simulation *sim);

// LAMMPS's compute ke, erotate/sphere, those of a field per atom, and compute reduce of one.
typedef enum {
    METER_KINETIC,
    METER_ROTATIONAL,
    METER_PER_ATOM,
    METER_SUM,
    METER_MEAN,
    METER_MIN,
    METER_MAX
} MeterKind;

typedef struct {
    Name id;
    Group group;
    MeterKind kind;
    Field field; // of one double, which counts as zero outside `field_group`
    Group field_group;
} Meter;

// Of any kind but METER_PER_ATOM. A reduction reads the host's copy.
double measure_meter(const Simulation *sim, const Meter *meter);

// LAMMPS's compute temp and temp/partial.
typedef struct {
    Name id;
    Group group;
    bool axes[3];
    double constraints; // degrees of freedom that do not count
    bool recounts;      // otherwise the group's size at the start of a run holds throughout
    bool is_removed;    // what uses it waits for another compute of that name
} Thermometer;

typedef struct {
    double value, degrees_of_freedom;
    double twice_kinetic[6]; // as an energy
} Temperature;

Temperature measure_temperature(const Simulation *sim, const Thermometer *thermometer);

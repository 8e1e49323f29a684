// The fix styles. Each is a function in this folder and a row of the table in commands/fix.c.
#pragma once

#include "src/script/script.h"

// Fills in a zeroed fix of the row's size, whose id, style and group are set, from the arguments.
typedef bool FixReader(Fix *fix, Script *script, Args *args);

typedef struct {
    const char *name;
    size_t size;
    FixReader *read;
} FixStyle;

// nve.c, move.c
extern const FixStyle fix_nve, fix_nve_sphere, fix_move;
// thermostats.c, nose_hoover.c
extern const FixStyle fix_langevin, fix_temp_rescale, fix_temp_berendsen, fix_nvt;
// applied.c
extern const FixStyle fix_setforce, fix_addforce, fix_aveforce, fix_viscous, fix_enforce2d,
    fix_gravity, fix_freeze;
// walls.c
extern const FixStyle fix_wall_reflect, fix_wall_lj93, fix_wall_lj126, fix_wall_harmonic,
    fix_indent;
// granular_wall.c, commands/balance.c
extern const FixStyle fix_wall_gran, fix_balance;

// Gives a thermostat its own compute, ID_temp, on its group.
bool fix_add_thermometer(Fix *fix, Script *script, Error *error);
Name fix_thermometer_name(const Fix *fix);

// Scales the components of the group's velocities that the fix's thermometer counts.
void fix_scale_velocities(const Fix *fix, Simulation *sim, double factor);

// The TYPE RATIO after the keyword `scale`.
bool args_type_ratio(Args *args, const Simulation *sim, Sign sign, double ratios[MAX_TYPES + 1]);

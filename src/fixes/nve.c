// The integrators at constant energy.
#include <inttypes.h>

#include "kernels/device/transfer.h"
#include "src/fixes/fixes.h"

static bool read_nve(Fix *fix, Script *script, Args *args) {
    (void)script;
    verlet_start((Verlet *)fix, 0);
    return args_done(args);
}

const FixStyle fix_nve = {"nve", sizeof(Verlet), read_nve};

static void refuse_points(Fix *fix, Simulation *sim) {
    Particles *particles = &sim->particles;
    transfer_fetch(particles);
    for (int64_t i = 0; i < particles->count; i++)
        if (scalar_field(particles, FIELD_RADIUS)[i] == 0 && in_group(particles, i, fix->group)) {
            Error error;
            error_set(&error, STATUS_BAD_INPUT,
                      "fix %s cannot turn atom %" PRId64 ", whose diameter is zero", fix->id.text,
                      particles->id[i]);
            simulation_refuse(sim, &error);
            return;
        }
}

static bool read_nve_sphere(Fix *fix, Script *script, Args *args) {
    const bool discs = args_take(args, "disc");
    verlet_start((Verlet *)fix, discs ? DISC_INERTIA : SPHERE_INERTIA);
    fix->hooks[HOOK_SET_UP] = refuse_points;
    return require_spheres(script->sim, fix->style, args->error) && args_done(args) &&
           (!discs || script->sim->dimension == 2 ||
            BAD_INPUT(args->error, "disc needs dimension 2"));
}

const FixStyle fix_nve_sphere = {"nve/sphere", sizeof(Verlet), read_nve_sphere};

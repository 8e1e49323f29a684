// Integrators: at constant energy, and at a given velocity.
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
        if (particles->radius[i] == 0 && in_group(particles, i, fix->group)) {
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

// Components that are not given move as in nve.
typedef struct {
    Fix fix;
    double velocity[3];
    double is_free[3]; // 1 or 0
} Move;

static void set_velocity(const Move *move, Simulation *sim) {
    operations(&sim->particles)
        ->transform_velocities(&sim->particles, move->fix.group, move->is_free, move->velocity);
}

// The forces have been seen by now, and will be computed anew.
static void move_on(Fix *fix, Simulation *sim) {
    const Move *move = (const Move *)fix;
    const double *keep = move->is_free;
    operations(&sim->particles)
        ->apply(&sim->particles,
                &(AppliedForce){fix->group, .keep = {keep[0], keep[1], keep[2]}, .box = &sim->box},
                NULL);
    set_velocity(move, sim);
    verlet_advance(sim, fix->group, 0, 1, true);
}

static void kick_free_components(Fix *fix, Simulation *sim) {
    verlet_advance(sim, fix->group, 0, 1, false);
    set_velocity((const Move *)fix, sim);
}

static bool read_move(Fix *fix, Script *script, Args *args) {
    Move *move = (Move *)fix;
    double scale[3];
    memcpy(scale, script->setup.lattice.spacing, sizeof scale);
    bool ok = args_choice(args, "the motion", "linear", &(int){0});
    for (int axis = 0; axis < 3 && ok; axis++) {
        move->is_free[axis] = args_take(args, "NULL");
        if (move->is_free[axis] != 0)
            fix->hooks[HOOK_FINAL_INTEGRATE] = kick_free_components;
        else
            ok = args_real(args, "a velocity", ANY_SIGN, &move->velocity[axis]);
    }
    ok = ok && (!args_take(args, "units") || args_units(args, script, scale)) && args_done(args);
    for (int axis = 0; axis < 3; axis++)
        move->velocity[axis] *= scale[axis];
    fix->hooks[HOOK_INITIAL_INTEGRATE] = move_on;
    return ok && (script->sim->dimension == 3 || move->velocity[2] == 0 ||
                  BAD_INPUT(args->error, "a 2D system cannot move in z"));
}

const FixStyle fix_move = {"move", sizeof(Move), read_move};

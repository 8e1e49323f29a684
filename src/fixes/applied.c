// Fixes that set or add a force.
#include "src/fixes/fixes.h"

typedef struct {
    Fix fix;
    Value values[3];
    bool given[3];
    int64_t every;
} Applied;

// `keep` is how much of a given component's force stays.
static AppliedForce applied_now(const Applied *applied, Simulation *sim, double keep) {
    AppliedForce force = {applied->fix.group, applied->fix.region, .box = &sim->box};
    for (int axis = 0; axis < 3; axis++) {
        force.keep[axis] = applied->given[axis] ? keep : 1;
        force.add[axis] = value_now(&applied->values[axis], sim);
    }
    return force;
}

static void apply(Fix *fix, Simulation *sim, const AppliedForce *force) {
    const Reaction reaction = operations(&sim->particles)->apply(&sim->particles, force, NULL);
    memcpy(fix->vector, reaction.force, sizeof reaction.force);
    fix->energy = reaction.energy;
}

static void set_force(Fix *fix, Simulation *sim) {
    const AppliedForce force = applied_now((Applied *)fix, sim, 0);
    apply(fix, sim, &force);
}

static void add_force(Fix *fix, Simulation *sim) {
    const Applied *applied = (const Applied *)fix;
    if (sim->step % applied->every != 0)
        return;
    const AppliedForce force = applied_now(applied, sim, 1);
    apply(fix, sim, &force);
}

static void average_force(Fix *fix, Simulation *sim) {
    const Applied *applied = (const Applied *)fix;
    double count;
    Reaction total =
        operations(&sim->particles)
            ->apply(&sim->particles,
                    &(AppliedForce){fix->group, fix->region, {1, 1, 1}, .box = &sim->box}, &count);
    world_sum(sim->world, total.force, 3);
    world_sum(sim->world, &count, 1);
    AppliedForce force = applied_now(applied, sim, 0);
    for (int axis = 0; axis < 3; axis++)
        force.add[axis] += applied->given[axis] && count > 0 ? total.force[axis] / count : 0;
    apply(fix, sim, &force);
}

static bool read_applied(Fix *fix, Script *script, Args *args) {
    Applied *applied = (Applied *)fix;
    const bool adds = fix->style == fix_addforce.name;
    fix->hooks[HOOK_POST_FORCE] = adds                              ? add_force
                                  : fix->style == fix_setforce.name ? set_force
                                                                    : average_force;
    fix->energy_kind = adds ? ENERGY_POTENTIAL : ENERGY_NONE;
    fix->vector_length = 3;
    applied->every = 1;
    bool ok = args_components(args, "a force", applied->values, applied->given);
    while (ok && args_more(args))
        if (args_take(args, "region"))
            ok = args_region(args, script, &fix->region);
        else
            ok = adds && args_take(args, "every")
                     ? args_integer(args, "every", 1, MAX_STEP, &applied->every)
                     : args_done(args);
    fix->needs_host = fix->region != NULL;
    return ok;
}

const FixStyle fix_setforce = {"setforce", sizeof(Applied), read_applied};
const FixStyle fix_addforce = {"addforce", sizeof(Applied), read_applied};
const FixStyle fix_aveforce = {"aveforce", sizeof(Applied), read_applied};

typedef struct {
    Fix fix;
    double drag[MAX_TYPES + 1];
} Viscous;

bool args_type_ratio(Args *args, const Simulation *sim, Sign sign, double ratios[MAX_TYPES + 1]) {
    int64_t type;
    return args_type(args, sim, "the type", &type) &&
           args_real(args, "the ratio", sign, &ratios[type]);
}

static void viscous_force(Fix *fix, Simulation *sim) {
    operations(&sim->particles)
        ->friction(
            &sim->particles,
            &(Friction){
                fix->group, ((Viscous *)fix)->drag, NULL, FIELD_VELOCITY, {true, true, true}});
}

static bool read_viscous(Fix *fix, Script *script, Args *args) {
    double gamma, *drag = ((Viscous *)fix)->drag;
    fix->hooks[HOOK_POST_FORCE] = viscous_force;
    for (int type = 1; type <= MAX_TYPES; type++)
        drag[type] = 1;
    if (!args_real(args, "the damping coefficient", ANY_SIGN, &gamma))
        return false;
    while (args_take(args, "scale"))
        if (!args_type_ratio(args, script->sim, ANY_SIGN, drag))
            return false;
    for (int type = 1; type <= MAX_TYPES; type++)
        drag[type] *= gamma;
    return args_done(args);
}

const FixStyle fix_viscous = {"viscous", sizeof(Viscous), read_viscous};

static void flatten(Fix *fix, Simulation *sim) {
    operations(&sim->particles)->flatten(&sim->particles, fix->group);
}

static bool read_enforce2d(Fix *fix, Script *script, Args *args) {
    fix->hooks[HOOK_POST_FORCE] = flatten;
    return script->sim->dimension == 2 ? args_done(args)
                                       : BAD_INPUT(args->error, "enforce2d needs dimension 2");
}

const FixStyle fix_enforce2d = {"enforce2d", sizeof(Fix), read_enforce2d};

typedef enum { GRAVITY_CHUTE, GRAVITY_SPHERICAL, GRAVITY_VECTOR } GravityStyle;

typedef struct {
    Fix fix;
    int style;
    Value magnitude, direction[3]; // the chute's slope; azimuth and polar angle; or a vector
} Gravity;

static void gravity_force(Fix *fix, Simulation *sim) {
    const Gravity *gravity = (const Gravity *)fix;
    double along[3];
    for (int k = 0; k < 3; k++)
        along[k] = value_now(&gravity->direction[k], sim);
    if (gravity->style != GRAVITY_VECTOR) {
        const bool is_chute = gravity->style == GRAVITY_CHUTE;
        const double azimuth = is_chute ? 0 : PI / 180 * along[0];
        const double polar = PI / 180 * (is_chute ? 180 - along[0] : along[1]);
        along[0] = sin(polar) * (sim->dimension == 3 ? cos(azimuth) : 1);
        along[1] = sim->dimension == 3 ? sin(polar) * sin(azimuth) : cos(polar);
        along[2] = cos(polar);
    }
    along[2] = sim->dimension == 3 ? along[2] : 0;
    const double length = sqrt(dot(along, along)), magnitude = value_now(&gravity->magnitude, sim);
    for (int axis = 0; axis < 3; axis++)
        along[axis] *= length > 0 ? magnitude / length : 0;
    fix->energy =
        operations(&sim->particles)
            ->gravity(&sim->particles, fix->group, sim->mass, along, sim->run.step_has_energy);
}

static bool read_gravity(Fix *fix, Script *script, Args *args) {
    (void)script;
    Gravity *gravity = (Gravity *)fix;
    fix->hooks[HOOK_POST_FORCE] = gravity_force;
    fix->energy_kind = ENERGY_POTENTIAL;
    bool ok = args_value(args, "the magnitude", ANY_SIGN, &gravity->magnitude) &&
              args_choice(args, "the style", "chute|spherical|vector", &gravity->style);
    for (int k = 0; ok && k <= gravity->style; k++)
        ok = args_value(args, "the direction", ANY_SIGN, &gravity->direction[k]);
    return ok && args_done(args);
}

const FixStyle fix_gravity = {"gravity", sizeof(Gravity), read_gravity};

static void freeze(Fix *fix, Simulation *sim) {
    const Reaction reaction = operations(&sim->particles)->freeze(&sim->particles, fix->group);
    memcpy(fix->vector, reaction.force, sizeof reaction.force);
}

static bool read_freeze(Fix *fix, Script *script, Args *args) {
    fix->hooks[HOOK_POST_FORCE] = freeze;
    fix->freezes = true;
    fix->vector_length = 3;
    return require_spheres(script->sim, fix->style, args->error) && args_done(args);
}

const FixStyle fix_freeze = {"freeze", sizeof(Fix), read_freeze};

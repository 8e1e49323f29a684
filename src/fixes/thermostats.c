// The thermostats that leave the integration to another fix.
#include "core/random.h"
#include "src/fixes/fixes.h"

Name fix_thermometer_name(const Fix *fix) {
    Name id;
    snprintf(id.text, sizeof id.text, "%.120s_temp", fix->id.text);
    return id;
}

bool fix_add_thermometer(Fix *fix, Script *script, Error *error) {
    const Name id = fix_thermometer_name(fix);
    const Fix *older = fixes_find(script->sim, fix->id.text);
    if (compute_exists(script, id.text) && !(older && older->owns_thermometer))
        return BAD_INPUT(error, "this fix makes a compute '%s', and there is one already", id.text);
    fix->thermometer = add_thermometer(script, &id, fix->group);
    fix->owns_thermometer = true;
    return true;
}

void fix_scale_velocities(const Fix *fix, Simulation *sim, double factor) {
    const bool *axes = fix->thermometer->axes;
    const double factors[3] = {axes[0] ? factor : 1, axes[1] ? factor : 1, axes[2] ? factor : 1};
    operations(&sim->particles)
        ->transform_velocities(&sim->particles, fix->group, factors, (double[3]){0});
}

// It ramps from `start` to `stop` over a run, unless `start` is a variable.
typedef struct {
    Value start;
    double stop;
} Target;

static bool args_target(Args *args, Target *target) {
    return args_value(args, "the starting temperature", NOT_NEGATIVE, &target->start) &&
           args_real(args, "the final temperature", NOT_NEGATIVE, &target->stop);
}

static double target_now(const Target *target, Simulation *sim) {
    const double start = value_now(&target->start, sim);
    if (start < 0)
        simulation_fault(sim, "the target temperature is negative: %g", start);
    return target->start.variable.text[0] ? fmax(start, 0)
                                          : start + ramp_fraction(sim) * (target->stop - start);
}

typedef struct {
    Fix fix; // state[0] is the energy that has been taken out
    Target target;
    int64_t every;
    double window, fraction; // for temp/rescale
    double damping_time;     // for temp/berendsen
} Rescale;

static void show_energy_taken(Fix *fix, Simulation *sim) {
    fix->energy = shown_once(sim, fix->state[0]);
}

// The target is evaluated, so that the run knows what its formula needs of a step.
static void set_up_rescale(Fix *fix, Simulation *sim) {
    value_now(&((const Rescale *)fix)->target.start, sim);
    show_energy_taken(fix, sim);
}

static void rescale(Fix *fix, Simulation *sim) {
    const Rescale *rescale = (const Rescale *)fix;
    if (sim->step % rescale->every != 0)
        return;
    const Temperature now = measure_temperature(sim, fix->thermometer);
    const double target = target_now(&rescale->target, sim);
    if (now.degrees_of_freedom < 1)
        return;
    const double fraction =
        rescale->damping_time > 0 ? sim->timestep / rescale->damping_time : rescale->fraction;
    const double next = now.value - fraction * (now.value - target);
    if (now.value == 0 || next < 0)
        simulation_fault(sim, "fix %s (%s) cannot scale a temperature of %g to %g", fix->id.text,
                         fix->style, now.value, next);
    else if (fabs(now.value - target) > rescale->window) {
        fix_scale_velocities(fix, sim, sqrt(next / now.value));
        fix->state[0] += (now.value - next) * 0.5 * sim->units.boltzmann * now.degrees_of_freedom;
    }
    show_energy_taken(fix, sim);
}

static bool finish_rescale(Fix *fix, Script *script, Args *args) {
    fix->hooks[HOOK_SET_UP] = set_up_rescale;
    fix->hooks[HOOK_END_OF_STEP] = rescale;
    fix->energy_kind = ENERGY_RESERVOIR;
    fix->state_length = 1;
    return args_done(args) && fix_add_thermometer(fix, script, args->error);
}

static bool read_temp_rescale(Fix *fix, Script *script, Args *args) {
    Rescale *rescale = (Rescale *)fix;
    return args_integer(args, "the interval", 1, MAX_STEP, &rescale->every) &&
           args_target(args, &rescale->target) &&
           args_real(args, "the window", NOT_NEGATIVE, &rescale->window) &&
           args_real(args, "the fraction", NOT_NEGATIVE, &rescale->fraction) &&
           finish_rescale(fix, script, args);
}

static bool read_temp_berendsen(Fix *fix, Script *script, Args *args) {
    Rescale *rescale = (Rescale *)fix;
    rescale->every = 1;
    return args_target(args, &rescale->target) &&
           args_real(args, "the damping time", POSITIVE, &rescale->damping_time) &&
           finish_rescale(fix, script, args);
}

const FixStyle fix_temp_rescale = {"temp/rescale", sizeof(Rescale), read_temp_rescale};
const FixStyle fix_temp_berendsen = {"temp/berendsen", sizeof(Rescale), read_temp_berendsen};

typedef struct {
    Fix fix; // state[0] is one more than the last step that it acted in
    Target target;
    double damping_time, ratios[MAX_TYPES + 1];
    int64_t seed;
    bool zero_total;
} Langevin;

static const FieldInfo drag_velocity_field = {"drag_velocity", VALUE_DOUBLE, 3, .migrates = true};

// The drag acts on the mid-step velocity, which is gone when the step ends. A run that starts where
// another ended, or from its checkpoint, needs a copy of it to take up the same forces.
static Field drag_velocity(Fix *fix, Simulation *sim, double temperature) {
    Particles *particles = &sim->particles;
    const Field kept = operations(particles)->declare(particles, &drag_velocity_field);
    if (sim->run.in_set_up)
        return fix->state[0] == (double)sim->step + 1 && temperature > 0 ? kept : FIELD_VELOCITY;
    if (sim->run.step_is_seen) {
        operations(particles)->copy_vectors(particles, kept, FIELD_VELOCITY);
        fix->state[0] = (double)sim->step + 1;
    }
    return FIELD_VELOCITY;
}

static void langevin_force(Fix *fix, Simulation *sim) {
    const Langevin *langevin = (const Langevin *)fix;
    const double temperature = target_now(&langevin->target, sim);
    double drag[MAX_TYPES + 1], noise[MAX_TYPES + 1];
    for (int type = 1; type <= sim->type_count; type++) {
        drag[type] = (particles_have(&sim->particles, FIELD_MASS) ? 1 : sim->mass[type]) *
                     sim->units.kinetic_energy / langevin->damping_time / langevin->ratios[type];
        // The variance is 2 drag kT / dt, and that of a uniform draw 1/12.
        noise[type] = sqrt(24 * drag[type] * sim->units.boltzmann * temperature / sim->timestep);
    }
    const bool *axes = fix->thermometer->axes;
    const Friction friction = {
        fix->group,
        drag,
        noise,
        drag_velocity(fix, sim, temperature),
        {axes[0], axes[1], axes[2] && sim->dimension == 3},
        .per_mass = particles_have(&sim->particles, FIELD_MASS),
        .key = scramble(scramble((uint64_t)langevin->seed) + (uint64_t)sim->step),
        .needs_sum = langevin->zero_total};
    Reaction total = operations(&sim->particles)->friction(&sim->particles, &friction);
    if (!langevin->zero_total)
        return;
    world_sum(sim->world, total.force, 3);
    const double count = fmax(1, measure_motion(sim, fix->group).count);
    const AppliedForce correction = {
        fix->group,
        NULL,
        {1, 1, 1},
        {-total.force[0] / count, -total.force[1] / count, -total.force[2] / count},
        &sim->box};
    operations(&sim->particles)->apply(&sim->particles, &correction, NULL);
}

static bool read_langevin(Fix *fix, Script *script, Args *args) {
    Langevin *langevin = (Langevin *)fix;
    fix->hooks[HOOK_POST_FORCE] = langevin_force;
    fix->state_length = 1;
    fix->thermometer =
        script->setup.thermometers[0]; // only for its axes, which fix_modify can narrow
    for (int type = 1; type <= MAX_TYPES; type++)
        langevin->ratios[type] = 1;
    int unused;
    bool ok = args_target(args, &langevin->target) &&
              args_real(args, "the damping time", POSITIVE, &langevin->damping_time) &&
              args_seed(args, &langevin->seed);
    while (ok && args_more(args))
        if (args_take(args, "scale"))
            ok = args_type_ratio(args, script->sim, POSITIVE, langevin->ratios);
        else if (args_take(args, "zero"))
            ok = args_yes_no(args, "zero", &langevin->zero_total);
        else if (is_choice(args_peek(args), "tally|gjf|omega|angmom"))
            ok = args_choice(args, args_word(args), "no", &unused);
        else
            ok = args_done(args);
    return ok;
}

const FixStyle fix_langevin = {"langevin", sizeof(Langevin), read_langevin};

#include "src/script/symbols.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/script/formulas.h"
#include "src/script/quantities.h"
#include "src/simulation/attributes.h"
#include "src/simulation/engine/offload.h"

#define CONSTANTS "PI|yes|on|true|no|off|false"

static bool compute_value(Script *script, const char *id, int64_t index, double *value,
                          Error *error) {
    if (index == 0 && (same(id, "thermo_pe") || same(id, "thermo_press")))
        return quantity_total(script, id + strlen("thermo_"), value, error);
    static const char *const components[6] = {"pxx", "pyy", "pzz", "pxy", "pxz", "pyz"};
    if (index >= 1 && index <= 6 && same(id, "thermo_press"))
        return quantity_total(script, components[index - 1], value, error);
    warn_if_lammps_is_stale(script, "c_", id);
    const Meter *meter = find_meter(script, id);
    if (meter) {
        if (index > 0)
            return BAD_INPUT(error, "compute '%s' has no components", id);
        if (meter->kind == METER_PER_ATOM)
            return BAD_INPUT(error,
                             "compute '%s' has a value per atom, for dumps and compute reduce", id);
        if (meter->kind >= METER_SUM)
            offload_fetch_for(script->sim, "compute reduce");
        *value = measure_meter(script->sim, meter);
        return require_masses(script->sim, error);
    }
    const Thermometer *thermometer = find_thermometer(script, id);
    if (!thermometer)
        return UNKNOWN_NAME(error, "there is no compute '%.80s'", id);
    if (index > 6)
        return BAD_INPUT(error, "compute '%s' has 6 components, not %" PRId64, id, index);
    if (!require_masses(script->sim, error))
        return false;
    const Temperature temperature = measure_temperature(script->sim, thermometer);
    *value = index == 0 ? temperature.value : temperature.twice_kinetic[index - 1];
    return true;
}

static bool fix_value(Script *script, const char *id, int64_t index, double *value, Error *error) {
    const Fix *fix = fixes_find(script->sim, id);
    if (!fix)
        return UNKNOWN_NAME(error, "there is no fix '%.80s'", id);
    if (index == 0 && fix->energy_kind == ENERGY_NONE)
        return BAD_INPUT(error, "fix '%s' (%s) has no scalar to show", id, fix->style);
    if (index > fix->vector_length)
        return BAD_INPUT(error, "fix '%s' (%s) has no component %" PRId64 " to show", id,
                         fix->style, index);
    quantity_wants_energies(script);
    *value = index == 0 ? fix->energy : fix->vector[index - 1];
    world_sum(script->sim->world, value, 1);
    return true;
}

static bool atom_value(Script *script, const char *name, int64_t id, double *value, Error *error) {
    Attribute attribute;
    if (!parse_formula_attribute(name, &attribute, error))
        return false;
    offload_fetch_for(script->sim, "an atom's value");
    const Particles *p = &script->sim->particles;
    double found[2] = {0};
    for (int64_t i = 0; i < p->count; i++)
        if (p->id[i] == id) {
            found[0] = attribute_real(&attribute, script->sim, p, i);
            found[1] = 1;
        }
    world_sum(script->sim->world, found, 2);
    *value = found[0];
    return found[1] > 0 || script->check || BAD_INPUT(error, "there is no atom %" PRId64, id);
}

// `index` is 0 without a subscript.
static bool reference_value(Script *script, const char *name, int64_t index, double *value,
                            Error *error) {
    if (has_prefix(name, "c_"))
        return compute_value(script, name + 2, index, value, error);
    if (has_prefix(name, "f_"))
        return fix_value(script, name + 2, index, value, error);
    if (index > 0)
        return atom_value(script, name, index, value, error);
    if (has_prefix(name, "v_"))
        return variable_operand(script, name + 2, value, error);
    if (is_choice(name, CONSTANTS)) {
        *value = same(name, "PI") ? PI : is_choice(name, "yes|on|true");
        return true;
    }
    return quantity_value(script, name, value, error);
}

typedef enum { COUNT, MASS, XCM, VCM, FCM, BOUND, RAMP, VDISPLACE, SWIGGLE, CWIGGLE } Function;
#define FUNCTION_CHOICES "count|mass|xcm|vcm|fcm|bound|ramp|vdisplace|swiggle|cwiggle"

// Over the group's particles that are in the region, unless that is NULL, on the host's copy.
static double measure_selection(const Simulation *sim, Function function, Group group,
                                const Region *region, int which) {
    const Particles *particles = &sim->particles;
    const int axis = function == BOUND ? which / 2 : which;
    const double sign = which % 2 ? 1 : -1;
    double sums[2] = {0}, bound = -REGION_INFINITY; // the second sum is the mass
    for (int64_t i = 0; i < particles->count; i++) {
        double x[3], unwrapped[3];
        vector_get(particles->x, i, x);
        if (!in_group(particles, i, group) || (region && !region_holds(region, &sim->box, x)))
            continue;
        unwrapped_position(particles, i, &sim->box, unwrapped);
        const double mass = particle_mass(particles, i, sim->mass);
        const double terms[BOUND + 1] = {[COUNT] = 1,
                                         [MASS] = mass,
                                         [XCM] = mass * unwrapped[axis],
                                         [VCM] = mass * particles->v[axis][i],
                                         [FCM] = particles->f[axis][i]};
        sums[0] += terms[function];
        sums[1] += mass;
        bound = fmax(bound, sign * x[axis]);
    }
    if (function == BOUND)
        return sign * world_max(sim->world, bound);
    world_sum(sim->world, sums, 2);
    return (function == XCM || function == VCM) && sums[1] > 0 ? sums[0] / sums[1] : sums[0];
}

static bool group_function(Script *script, Function function, Args *args, double *value) {
    Simulation *sim = script->sim;
    Group group;
    const Region *region = NULL;
    int which = 0;
    if (!args_group(args, sim, &group) ||
        (function == BOUND
             ? !args_choice(args, "the bound", "xmin|xmax|ymin|ymax|zmin|zmax", &which)
             : function >= XCM && !args_axis(args, &which)) ||
        (args_more(args) && !args_region(args, script, &region)) || !args_done(args) ||
        (function >= MASS && function <= VCM && !require_masses(sim, args->error)))
        return false;
    if (region || function == BOUND || function == FCM || function == XCM) {
        offload_fetch_for(sim, "xcm, fcm, bound or a function with a region");
        *value = measure_selection(sim, function, group, region, which);
        return true;
    }
    const Motion motion = measure_motion(sim, group);
    const double speed = motion.mass > 0 ? motion.momentum[which] / motion.mass : 0;
    *value = function == COUNT ? motion.count : function == MASS ? motion.mass : speed;
    return true;
}

// Between runs, as in LAMMPS, a ramp is at its start and the time counts from step 0.
static bool time_function(Script *script, Function function, Args *args, double *value) {
    const Simulation *sim = script->sim;
    const int wanted = function >= SWIGGLE ? 3 : 2;
    if (args->count != wanted)
        return BAD_INPUT(args->error, "the function takes %d arguments", wanted);
    double a[3];
    for (int k = 0; k < wanted; k++)
        if (!formula_value(script, args->words[k], &a[k], args->error))
            return false;
    const bool in_run = sim->run.active;
    const double time = (double)(sim->step - (in_run ? sim->run.ramp_begin : 0)) * sim->timestep;
    *value = function == RAMP        ? a[0] + (in_run ? ramp_fraction(sim) : 0) * (a[1] - a[0])
             : function == VDISPLACE ? a[0] + a[1] * time
             : function == SWIGGLE   ? a[0] + a[1] * sin(2 * PI / a[2] * time)
                                     : a[0] + a[1] * (1 - cos(2 * PI / a[2] * time));
    return isfinite(*value) || script->check ||
           BAD_INPUT(args->error, "the function's value is undefined");
}

static char *trimmed(char *text) {
    text += strspn(text, BLANKS);
    for (size_t length = strlen(text); length > 0 && strchr(BLANKS, text[length - 1]);)
        text[--length] = '\0';
    return text;
}

static bool function_value(Script *script, const char *name, char *arguments, double *value,
                           Error *error) {
    int function;
    if (!parse_choice(name, "the function", FUNCTION_CHOICES, &function, error))
        return UNSUPPORTED(error, "the function '%.80s' is not supported", name);
    char *words[4] = {arguments};
    Args args = {words, 1, .error = error};
    int level = 0;
    for (char *c = arguments; *c && args.count < LENGTH(words); c++) {
        level += (*c == '(') - (*c == ')');
        if (*c == ',' && level == 0) {
            *c = '\0';
            words[args.count++] = c + 1;
        }
    }
    for (int k = 0; k < args.count; k++)
        words[k] = trimmed(words[k]);
    return function < RAMP ? group_function(script, (Function)function, &args, value)
                           : time_function(script, (Function)function, &args, value);
}

static bool subscript_value(Script *script, const char *name, const char *subscript, double *value,
                            Error *error) {
    double index;
    if (!formula_value(script, subscript, &index, error))
        return false;
    if (script->check && isnan(index))
        return true;
    if (!(index >= 1) || index > (double)MAX_ID)
        return BAD_INPUT(error, "%.80s[%g]: a subscript counts from 1", name, index);
    return reference_value(script, name, (int64_t)index, value, error);
}

bool resolve_symbol(void *context, const char *symbol, double *value, Error *error) {
    char *name = copy_text(symbol), *bracket = strpbrk(name, "([");
    bool ok;
    if (bracket) {
        const bool is_function = *bracket == '(';
        name[strlen(name) - 1] = '\0';
        *bracket = '\0';
        ok = is_function ? function_value(context, name, bracket + 1, value, error)
                         : subscript_value(context, name, bracket + 1, value, error);
    } else {
        ok = reference_value(context, name, 0, value, error);
    }
    // A check knows variables and constants, but nothing of the simulation.
    if (((const Script *)context)->check && !has_prefix(name, "v_") && !is_choice(name, CONSTANTS))
        *value = NAN;
    free(name);
    return ok;
}

// Fixes and computes.
#include <stdlib.h>

#include "core/memory.h"
#include "src/commands/commands.h"
#include "src/fixes/fixes.h"

static const FixStyle *const fix_styles[] = {
    &fix_nvt,       &fix_langevin,   &fix_temp_rescale,  &fix_temp_berendsen, &fix_setforce,
    &fix_addforce,  &fix_aveforce,   &fix_viscous,       &fix_enforce2d,      &fix_wall_reflect,
    &fix_wall_lj93, &fix_wall_lj126, &fix_wall_harmonic, &fix_indent,
};

static void restore_state(Script *script, Fix *fix) {
    SavedFixes *saved = &script->setup.saved_fixes;
    for (SavedFix *older = saved->fixes; saved->count > 0 && older < saved->fixes + saved->count;
         older++)
        if (same(older->id.text, fix->id.text) && same(older->style.text, fix->style) &&
            older->state_length == fix->state_length) {
            memcpy(fix->state, older->state, sizeof fix->state);
            older->id = (Name){""};
            console_print(script->console, "Fix %s (%s) takes its state from the checkpoint\n",
                          fix->id.text, fix->style);
        }
}

static const FixStyle *find_style(const char *name) {
    for (int row = 0; row < LENGTH(fix_styles); row++)
        if (same(name, fix_styles[row]->name))
            return fix_styles[row];
    return NULL;
}

bool check_fix_style(const char *style, Error *error) {
    return same(style, "nve") || find_style(style) ||
           BAD_INPUT(error, "the style '%.80s' is not supported", style);
}

static bool create_fix(Script *script, const Name *id, Group group, const FixStyle *style,
                       Args *args, Fix **fix) {
    *fix = style ? allocate(1, style->size) : verlet_create(group);
    (*fix)->id = *id;
    if (!style)
        return args_done(args);
    (*fix)->style = style->name;
    (*fix)->group = group;
    return style->read(*fix, script, args);
}

bool command_fix(Script *script, Args *args) {
    Name id;
    Group group;
    const char *style;
    if (!args_name(args, "the id", &id) || !args_group(args, script->sim, &group) ||
        !args_text(args, "the style", &style) || !check_fix_style(style, args->error))
        return false;
    const Fix *older = fixes_find(script->sim, id.text);
    if (older && !same(older->style, style))
        return BAD_INPUT(args->error, "fix %s is a %s; unfix it before it becomes a %.80s", id.text,
                         older->style, style);
    Fix *fix = NULL;
    if (!create_fix(script, &id, group, find_style(style), args, &fix)) {
        free(fix);
        return false;
    }
    restore_state(script, fix);
    fixes_add(script->sim, fix);
    return true;
}

bool command_unfix(Script *script, Args *args) {
    Fix *fix;
    if (!args_fix(args, script, &fix))
        return false;
    Name own;
    snprintf(own.text, sizeof own.text, "%.120s_temp", fix->id.text);
    if (fix->thermometer && same(fix->thermometer->id.text, own.text))
        fix->thermometer->id = (Name){""};
    fixes_remove(script->sim, fix);
    return args_done(args);
}

bool command_fix_modify(Script *script, Args *args) {
    Fix *fix;
    bool ok = args_fix(args, script, &fix);
    while (ok && args_more(args))
        if (fix->thermometer && args_take(args, "temp"))
            ok = args_thermometer(args, script, &fix->thermometer);
        else if (fix->energy_kind == ENERGY_POTENTIAL && args_take(args, "energy"))
            ok = args_yes_no(args, "energy", &fix->energy_counts);
        else
            ok = args_done(args);
    return ok;
}

bool command_compute(Script *script, Args *args) {
    Name id;
    Group group;
    int partial;
    if (!args_name(args, "the id", &id) || !args_group(args, script->sim, &group) ||
        !args_choice(args, "the style", COMPUTE_CHOICES, &partial))
        return false;
    if (find_thermometer(script, id.text) || is_choice(id.text, "thermo_pe|thermo_press"))
        return BAD_INPUT(args->error, "there is a compute '%s' already", id.text);
    Thermometer *thermometer = add_thermometer(script, &id, group);
    for (int axis = 0; axis < 3 && partial; axis++)
        if (!args_yes_no(args, "a component's flag", &thermometer->axes[axis]))
            return false;
    return args_done(args);
}

bool command_uncompute(Script *script, Args *args) {
    Thermometer *thermometer;
    if (!args_thermometer(args, script, &thermometer))
        return false;
    bool in_use = thermometer == script->setup.thermometers[0] ||
                  thermometer == script->setup.thermo.for_pressure;
    for (int k = 0; k < script->sim->fix_count; k++)
        in_use = in_use || script->sim->fixes[k]->thermometer == thermometer;
    if (in_use)
        return BAD_INPUT(args->error, "thermo or a fix still uses compute '%s'",
                         thermometer->id.text);
    thermometer->id = (Name){""};
    return args_done(args);
}

bool command_compute_modify(Script *script, Args *args) {
    Thermometer *thermometer;
    bool ok = args_thermometer(args, script, &thermometer);
    while (ok && args_more(args))
        if (is_choice(args_peek(args), "extra|extra/dof"))
            ok = args_real(args, args_word(args), ANY_SIGN, &thermometer->constraints);
        else if (is_choice(args_peek(args), "dynamic|dynamic/dof"))
            ok = args_yes_no(args, args_word(args), &thermometer->recounts);
        else
            ok = args_done(args);
    return ok;
}

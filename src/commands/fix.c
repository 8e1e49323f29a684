#include <stdlib.h>

#include "core/memory.h"
#include "src/commands/commands.h"
#include "src/fixes/fixes.h"

static const FixStyle *const fix_styles[] = {
    &fix_nvt,        &fix_langevin,   &fix_temp_rescale,  &fix_temp_berendsen, &fix_setforce,
    &fix_addforce,   &fix_aveforce,   &fix_viscous,       &fix_enforce2d,      &fix_wall_reflect,
    &fix_wall_lj93,  &fix_wall_lj126, &fix_wall_harmonic, &fix_indent,         &fix_nve,
    &fix_nve_sphere, &fix_gravity,    &fix_freeze,        &fix_wall_gran,      &fix_balance,
    &fix_move,
};

static const FixStyle *find_style(const char *name) {
    for (int row = 0; row < LENGTH(fix_styles); row++)
        if (same(name, fix_styles[row]->name))
            return fix_styles[row];
    return NULL;
}

bool check_fix_style(const char *style, Error *error) {
    return find_style(style) || UNSUPPORTED(error, "the style '%.80s' is not supported", style);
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
    const FixStyle *found = find_style(style);
    Fix *fix = allocate(1, found->size);
    *fix = (Fix){id, found->name, group};
    if (!found->read(fix, script, args)) {
        free(fix);
        return false;
    }
    if (saved_fixes_restore(&script->setup.saved_fixes, fix))
        console_print(script->console, "Fix %s (%s) takes its state from the checkpoint\n",
                      fix->id.text, fix->style);
    fixes_add(script->sim, fix);
    if (fix->hooks[HOOK_DEFINED])
        fix->hooks[HOOK_DEFINED](fix, script->sim);
    return true;
}

static void remove_own_thermometer(const Script *script, Fix *fix) {
    Thermometer *own =
        fix->owns_thermometer ? find_thermometer(script, fix_thermometer_name(fix).text) : NULL;
    if (own)
        own->is_removed = true;
    fix->owns_thermometer = false;
}

bool command_unfix(Script *script, Args *args) {
    Fix *fix;
    if (!args_fix(args, script, &fix) || !args_done(args))
        return false;
    remove_own_thermometer(script, fix);
    if (fix->hooks[HOOK_REMOVED])
        fix->hooks[HOOK_REMOVED](fix, script->sim);
    fixes_remove(script->sim, fix);
    return true;
}

// As in LAMMPS, the fix's own compute goes when it gets another.
static bool set_thermometer(Script *script, Fix *fix, Args *args) {
    Thermometer *thermometer;
    if (!args_thermometer(args, script, &thermometer))
        return false;
    if (thermometer != fix->thermometer)
        remove_own_thermometer(script, fix);
    fix->thermometer = thermometer;
    return true;
}

bool command_fix_modify(Script *script, Args *args) {
    Fix *fix;
    bool ok = args_fix(args, script, &fix);
    while (ok && args_more(args))
        if (fix->thermometer && args_take(args, "temp"))
            ok = set_thermometer(script, fix, args);
        else if (fix->energy_kind == ENERGY_POTENTIAL && args_take(args, "energy"))
            ok = args_yes_no(args, "energy", &fix->energy_counts);
        else if (is_choice(args_peek(args), "energy|virial"))
            ok = args_choice(args, args_word(args), "no", &(int){0});
        else
            ok = args_done(args);
    return ok;
}

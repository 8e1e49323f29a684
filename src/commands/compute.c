#include "core/memory.h"
#include "src/commands/commands.h"

bool command_compute(Script *script, Args *args) {
    enum { TEMP, TEMP_PARTIAL, KINETIC, ROTATIONAL };
    Setup *setup = &script->setup;
    Name id;
    Group group;
    int style;
    if (!args_name(args, "the id", &id) || !args_group(args, script->sim, &group) ||
        !args_choice(args, "the style", COMPUTE_CHOICES, &style) ||
        (style == ROTATIONAL && !require_spheres(script->sim, "erotate/sphere", args->error)))
        return false;
    if (find_thermometer(script, id.text) || find_energy_meter(script, id.text) ||
        is_choice(id.text, "thermo_pe|thermo_press"))
        return BAD_INPUT(args->error, "there is a compute '%s' already", id.text);
    if (style >= KINETIC) {
        RESIZE(setup->energy_meters, setup->energy_meter_count + 1);
        setup->energy_meters[setup->energy_meter_count++] =
            (EnergyMeter){id, group, style == ROTATIONAL};
        return args_done(args);
    }
    Thermometer *thermometer = add_thermometer(script, &id, group);
    for (int axis = 0; axis < 3 && style == TEMP_PARTIAL; axis++)
        if (!args_yes_no(args, "a component's flag", &thermometer->axes[axis]))
            return false;
    return args_done(args);
}

bool command_uncompute(Script *script, Args *args) {
    EnergyMeter *meter = args_more(args) ? find_energy_meter(script, args_peek(args)) : NULL;
    if (meter) {
        *meter = script->setup.energy_meters[--script->setup.energy_meter_count];
        args->next++;
        return args_done(args);
    }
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

#include <inttypes.h>
#include <stdlib.h>

#include "src/commands/commands.h"
#include "src/script/interpreter.h"
#include "src/script/thermo.h"
#include "src/simulation/offload.h"

typedef struct {
    Script *script;
    ThermoTable *table;     // NULL if no report wants the rows
    int64_t particle_count; // when losses were last reported
} Output;

static bool is_multiple(int64_t step, int64_t every) {
    return every > 0 && step % every == 0;
}

static Need output_need(void *context, const Simulation *sim) {
    const Setup *setup = &((const Output *)context)->script->setup;
    Need need = {.energy = is_multiple(sim->step, setup->thermo.every)};
    // A checkpoint step rebuilds, as the run that resumes from it will.
    need.rebuild = is_multiple(sim->step, setup->autosaves[0].every) ||
                   is_multiple(sim->step, setup->autosaves[1].every);
    need.output = need.energy || need.rebuild;
    for (int k = 0; k < setup->dump_count; k++)
        need.output = need.output || is_multiple(sim->step, setup->dumps[k].every);
    return need;
}

static bool autosave(Setup *setup, Autosave *save, Error *error) {
    char *path = path_with_step(save->paths[save->turn], setup->sim.step, 0);
    const bool ok = offload_fetch(&setup->sim, error) &&
                    checkpoint_write(&setup->sim, &setup->pair, path, error);
    free(path);
    save->turn = save->paths[1] ? 1 - save->turn : 0;
    return ok;
}

static bool write_output(void *context, Simulation *sim, Error *error) {
    Output *output = context;
    Setup *setup = &output->script->setup;
    const bool is_first = sim->step == sim->run.first_step;
    if (sim->lost == LOST_IS_WARNING && sim->particle_count < output->particle_count) {
        console_warn(output->script->console,
                     "step %" PRId64 ": lost atoms: %" PRId64 " of %" PRId64 " are left", sim->step,
                     sim->particle_count, output->particle_count);
        output->particle_count = 0; // once is enough
    }
    if ((is_first || sim->step == sim->run.last_step ||
         is_multiple(sim->step, setup->thermo.every)) &&
        !thermo_print(output->script, output->table, error))
        return false;
    for (int k = 0; k < setup->dump_count; k++) {
        Dump *dump = &setup->dumps[k];
        const bool due =
            is_multiple(sim->step, dump->every) || (dump->at_first_step && dump->last_step < 0);
        if (due && dump->last_step != sim->step &&
            !(offload_fetch(sim, error) && dump_write(dump, sim, error)))
            return false;
    }
    for (int k = 0; k < 2; k++)
        if (!is_first && is_multiple(sim->step, setup->autosaves[k].every) &&
            !autosave(setup, &setup->autosaves[k], error))
            return false;
    return true;
}

static bool read_plan(const Simulation *sim, Args *args, RunPlan *plan, bool *pre, bool *post) {
    if (!args_integer(args, "the number of steps", 0, MAX_STEP, &plan->steps))
        return false;
    int64_t start = sim->step, stop = -1;
    bool ok = true, upto = false;
    while (ok && args_more(args))
        if (args_take(args, "upto"))
            upto = true;
        else if (args_take(args, "start"))
            ok = args_integer(args, "start", 0, sim->step, &start);
        else if (args_take(args, "stop"))
            ok = args_integer(args, "stop", 0, MAX_STEP, &stop);
        else if (args_take(args, "pre"))
            ok = args_yes_no(args, "pre", pre);
        else
            ok = args_take(args, "post") ? args_yes_no(args, "post", post) : args_done(args);
    if (!ok)
        return false;
    const int64_t last = upto ? plan->steps : sim->step + plan->steps;
    if (last < sim->step || last > MAX_STEP || (stop >= 0 && stop < last))
        return BAD_INPUT(args->error,
                         "a run from step %" PRId64 " cannot end at step %" PRId64 "%s", sim->step,
                         last, stop >= 0 ? " with that stop" : "");
    plan->steps = last - sim->step;
    plan->ramp = (Range){start, stop < 0 ? last : stop};
    return true;
}

static void warn_of_doubtful_runs(const Script *script, int64_t steps) {
    const Simulation *sim = script->sim;
    if (steps > 0 && !fixes_have(sim, HOOK_INITIAL_INTEGRATE))
        console_warn(script->console, "no fix integrates the motion, so no atom will move");
    const double pair =
        sim->model->fields & FIELD_BIT(FIELD_CONTACTS) ? measure_widest_pair(sim) : 0;
    for (int axis = 0; axis < sim->dimension; axis++)
        if (sim->box.periodic[axis] && box_length(&sim->box, axis) < pair) {
            console_warn(
                script->console,
                "the periodic box is so short in %c that a sphere can touch two images of another. "
                "The two contacts then mix up their histories, and the forces are wrong",
                "xyz"[axis]);
            return;
        }
}

bool command_run(Script *script, Args *args) {
    Setup *setup = &script->setup;
    Simulation *sim = script->sim;
    Job *job = script->job;
    Output output = {script, .particle_count = sim->particle_count};
    RunPlan plan = {.observer = {output_need, write_output, &output},
                    script->console,
                    job->options.verify,
                    job->options.progress};
    bool pre = true, post = true;
    if (!read_plan(sim, args, &plan, &pre, &post) ||
        (plan.steps > 0 && !interpreter_look_ahead(script, args->error)))
        return false;
    plan.continues = !pre && setup->can_continue;
    if (!plan.continues && !(pair_settings_apply(&setup->pair, sim, &setup->tail, args->error) &&
                             require_masses(sim, args->error)))
        return false;
    warn_of_doubtful_runs(script, plan.steps);
    setup->saved_fixes.count = 0;
    RunRecord *record =
        job->options.json
            ? report_add_run(&job->report, (const char *const *)setup->thermo.keywords,
                             thermo_width(script))
            : NULL;
    output.table = record && sim->world->rank == 0 ? &record->thermo : NULL;
    RunStats stats;
    if (!run(sim, &plan, &stats, args->error))
        return false;
    if (record)
        record->stats = stats;
    thermo_print_timings(script, &stats, post);
    job_report_balances(job, &sim->balances, "");
    console_print(script->console, "%s", stats.verdict.text);
    setup->can_continue = true;
    return true;
}

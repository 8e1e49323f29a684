#include "src/minimd/minimd.h"

#include <inttypes.h>
#include <math.h>
#include <unistd.h>

#include "kernels/integrate.h"
#include "kernels/lj/lj.h"
#include "src/minimd/initial_state.h"
#include "src/minimd/layout.h"

// miniMD's constants have fewer digits than LAMMPS's, and its metal energies carry a factor.
static const Units lj_units = {1, 1, 1}, metal_units = {8.617343e-05, 1.036427e-04, 1.602176e+06};
static const double metal_energy_factor = 2 * 524287.985533;

typedef struct {
    Job *job;
    const Deck *deck;
    RunRecord *record;
} Output;

const char *minimd_default_deck(const World *world) {
    bool found = world->rank == 0 && access(DECK_DEFAULT_PATH, F_OK) == 0;
    world_broadcast(world, &found, sizeof found);
    return found ? DECK_DEFAULT_PATH : NULL;
}

static Need thermo_is_due(void *context, const Simulation *sim) {
    const int64_t every = ((const Output *)context)->deck->thermo_every;
    return every > 0 && sim->step % every == 0 ? NEED_ENERGY : NEED_NOTHING;
}

static bool print_thermo(void *context, Simulation *sim, Error *error) {
    Output *output = context;
    const double *virial = sim->tally.virial;
    double sums[3] = {integrate_motion(&sim->particles, sim->mass).twice_kinetic, sim->tally.energy,
                      virial[0] + virial[1] + virial[2]};
    world_sum(sim->world, sums, 3);
    if (!isfinite(sums[0] + sums[1] + sums[2]))
        return FAILED_RUN(error,
                          "step %" PRId64 ": the energy is not finite; particles likely overlap",
                          sim->step);
    const double count = (double)sim->particle_count;
    const double twice_kinetic = sums[0] * sim->units.kinetic_energy;
    const double row[COLUMN_COUNT] = {
        [COLUMN_STEP] = (double)sim->step,
        [COLUMN_TEMPERATURE] = twice_kinetic / ((3 * count - 3) * sim->units.boltzmann),
        [COLUMN_ENERGY] = sums[1] * (output->deck->metal_units ? metal_energy_factor : 1) / count,
        [COLUMN_PRESSURE] =
            (twice_kinetic + sums[2]) * sim->units.pressure / (3 * box_volume(&sim->box)),
    };
    const Options *options = &output->job->options;
    if (sim->world->rank == 0 && (options->json || options->yaml_level))
        thermo_table_add(&output->record->thermo, row);
    layout_print_thermo(&output->job->console, sim->step, row,
                        sim->step == 0 ? 0 : MPI_Wtime() - sim->stopwatch.started);
    return true;
}

static bool set_up(Simulation *sim, const Deck *deck, const Options *options, Error *error) {
    if (deck->eam) {
        error_set(error, STATUS_BAD_INPUT, "the force style eam is not supported");
        return options->force ? false : FAILED_AT(error, deck->path, DECK_LINE_FORCE);
    }
    if (deck->data_file) {
        error_set(error, STATUS_BAD_INPUT, "data files (%s) are not supported", deck->data_file);
        return options->data_file ? false : FAILED_AT(error, deck->path, DECK_LINE_DATA_FILE);
    }
    const ListKind kind = !options->half_neighbor ? LIST_FULL
                          : options->ghost_newton ? LIST_HALF
                                                  : LIST_HALF_ON_RANK;
    sim->neighbor = (NeighborSettings){kind, deck->skin, deck->rebuild_every};
    sim->units = deck->metal_units ? metal_units : lj_units;
    sim->timestep = deck->timestep;
    sim->mass = 1;
    sim->model = lj_create((LjPair){deck->epsilon, deck->sigma, deck->cutoff});
    if (initial_state_create(sim, deck, error))
        return true;
    const bool sized_by_deck = options->size == NOT_GIVEN && options->cells[0] == NOT_GIVEN &&
                               options->cells[1] == NOT_GIVEN && options->cells[2] == NOT_GIVEN;
    return sized_by_deck ? FAILED_AT(error, deck->path, DECK_LINE_SIZE) : false;
}

static bool run_deck(Job *job, const Deck *deck, Simulation *sim, Error *error) {
    static const char *const names[COLUMN_COUNT] = {"step", "temp", "pe", "press"};
    const Options *options = &job->options;
    const Settings settings = layout_settings(deck, options, sim);
    Output output = {job, deck, report_add_run(&job->report, names, COLUMN_COUNT)};
    const RunPlan plan = {deck->steps,
                          {thermo_is_due, print_thermo, &output},
                          &job->console,
                          options->verify,
                          options->progress};
    if (options->log && !console_set_log(&job->console, options->log, error))
        return false;
    layout_print_settings(&job->console, &settings);
    if (!run(sim, &plan, &output.record->stats, error))
        return false;
    layout_print_summary(&job->console, &output.record->stats);
    return !options->yaml_level ||
           layout_write_yaml(&job->console, &settings, output.record, error);
}

bool minimd_run(Job *job, Text *text, Error *error) {
    Deck deck = deck_default();
    if (text && !deck_parse(&deck, text, error))
        return false;
    deck_apply_options(&deck, &job->options);
    Simulation sim;
    simulation_create(&sim, job->world, job->isa);
    const bool ok = set_up(&sim, &deck, &job->options, error) && run_deck(job, &deck, &sim, error);
    simulation_free(&sim);
    return ok;
}

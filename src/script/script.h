// The state of a LAMMPS script. Every rank runs the same commands, so every call here is
// collective.
#pragma once

#include "core/region.h"
#include "src/files/checkpoint.h"
#include "src/files/dump.h"
#include "src/io/text.h"
#include "src/job.h"
#include "src/script/args.h"
#include "src/script/variables.h"
#include "src/simulation/balance.h"
#include "src/simulation/lattice.h"

// Of include files and `if` commands within each other.
#define MAX_NESTING 64

typedef struct {
    Name id; // empty once deleted
    Region region;
    int depth; // of unions and intersections
} NamedRegion;

// thermo, thermo_style and thermo_modify.
typedef struct {
    int64_t every;
    char **keywords;
    int keyword_count;
    bool is_custom;
    bool norm_is_set, per_particle; // otherwise, per particle in reduced units
    ColumnFormats formats;
    const Thermometer *thermometer;
    const Thermometer *for_pressure; // as in LAMMPS, thermo_style resets only the one above
} Thermo;

// The restart command. With two paths, checkpoints go to each in turn.
typedef struct {
    int64_t every;
    char *paths[2];
    int turn;
} Autosave;

// All that `clear` starts afresh. Regions and thermometers stay in memory until then, since fixes
// and other regions point to them.
typedef struct {
    Simulation sim;
    Lattice lattice;
    NamedRegion **regions;
    int region_count;
    Thermometer **thermometers; // the first is thermo_temp
    int thermometer_count;
    Meter *meters;
    int meter_count;
    PairSettings pair;
    Tail tail;
    Thermo thermo;
    Dump *dumps;
    int dump_count;
    Autosave autosaves[2]; // to one file, and to two
    SavedFixes saved_fixes;
    bool can_continue; // nothing has changed since the last run
    bool is_balanced;
    BalanceRule balance_rule; // of the last balance command
    bool is_spoiled;          // a command has failed halfway
} Setup;

// A file that is being run.
typedef struct {
    Text text;
    int64_t next_line;     // counts from 0
    int64_t checked_lines; // by interpreter_look_ahead()
} Source;

// Sums that the columns of one thermo line share.
typedef struct {
    bool enabled, has_tally;
    const Thermometer *thermometer; // that gave the temperature
    Temperature temperature;
    Tally tally;
} Memo;

typedef struct {
    Job *job;
    Console *console;
    Setup setup;
    Simulation *sim; // the set-up's
    Variables variables;
    Memo memo;
    Source *source;
    int nesting, formula_depth;
    Name wanted_label;       // if not empty, commands are skipped until this label
    double started;          // MPI_Wtime() at the first command
    int64_t runs_at_request; // one more than the runs that had begun when a jump saw a signal
    bool has_started, timer_has_run_out;
    bool skip_next_jump, finished, echo_to_screen, echo_to_log;
} Script;

typedef bool Command(Script *script, Args *args);

void setup_create(Script *script);

// If `ok`, open dumps are completed.
bool setup_free(Script *script, bool ok, Error *error);

// Look-ups by the next word, which is refused if it names nothing.
bool args_region(Args *args, const Script *script, const Region **region);
bool args_thermometer(Args *args, const Script *script, Thermometer **thermometer);
bool args_per_atom(Args *args, const Script *script, const Meter **meter); // as c_ID
bool args_fix(Args *args, const Script *script, Fix **fix);

// The value after the keyword `units`: box, or lattice. Sets the length of one unit along each
// axis.
bool args_units(Args *args, const Script *script, double scale[3]);

NamedRegion *find_region(const Script *script, const char *id);
Thermometer *find_thermometer(const Script *script, const char *id);
Meter *find_meter(const Script *script, const char *id);

// False if an implicit region had no value at a point that was asked about since the last call.
bool regions_were_defined(const Script *script, Error *error);

// Takes the name over from any thermometer that has it.
Thermometer *add_thermometer(Script *script, const Name *id, Group group);

bool require_masses(const Simulation *sim, Error *error);
bool require_spheres(const Simulation *sim, const char *what, Error *error);

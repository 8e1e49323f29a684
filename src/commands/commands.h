// The commands of a script. Each is a function in this folder and a row of the table in commands.c.
#pragma once

#include "src/script/script.h"

// Runs the command that the first word names.
bool commands_execute(Script *script, Args *args);

bool commands_have(const char *name);

// False if a command that starts with these words, which may end in NULLs, is sure to be refused.
bool commands_foresee(const char *const words[4], Error *error);

void commands_print_names(FILE *stream);

// flow.c
Command command_variable, command_next, command_if, command_include, command_label, command_jump,
    command_print, command_log, command_echo, command_timer, command_clear, command_quit;
// settings.c
Command command_units, command_dimension, command_boundary, command_atom_style, command_atom_modify,
    command_comm_modify, command_processors, command_newton, command_neighbor, command_neigh_modify,
    command_timestep, command_reset_timestep, command_run_style, command_ignored;
// geometry.c
Command command_lattice, command_region, command_create_box;
// crack.c
Command command_crack;
// create_atoms.c, delete_atoms.c, move_atoms.c
Command command_create_atoms, command_delete_atoms, command_displace_atoms, command_replicate;
// groups.c, set.c
Command command_group, command_set, command_mass;
// velocity.c
Command command_velocity;
// pair.c
Command command_pair_style, command_pair_coeff, command_pair_modify;
// fix.c
bool check_fix_style(const char *style, Error *error);
Command command_fix, command_unfix, command_fix_modify;
// compute.c
#define COMPUTE_CHOICES "temp|temp/partial|ke|erotate/sphere|damage/atom|dilatation/atom|reduce"
Command command_compute, command_uncompute, command_compute_modify;
// balance.c
Command command_balance;
// output.c
Command command_thermo, command_thermo_style, command_thermo_modify, command_dump,
    command_dump_modify, command_undump, command_write_dump;
// storage.c
Command command_read_data, command_write_data, command_read_restart, command_write_restart,
    command_restart;
// run.c
Command command_run;

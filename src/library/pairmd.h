// libpairmd: molecular dynamics by LAMMPS commands, on the ranks of an MPI communicator.
//
// Unless it says otherwise, a call is collective: all ranks of the communicator make it, with the
// same arguments and from the thread that may call MPI. It returns the same status on all of them.
// No call ends the process or installs a signal handler. Simulations share no state.
#ifndef PAIRMD_H
#define PAIRMD_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Pairmd Pairmd;

// What the calls return; `quit N` in a script gives N. After an error a simulation can go on, but
// if a run or a file failed halfway, the only command that it takes is `clear`.
enum {
    PAIRMD_OK = 0,
    PAIRMD_FAILED = 1,    // a run went wrong, or an output could not be written
    PAIRMD_BAD_INPUT = 2, // a command, an option or an argument
    // This rank alone has run out of memory, and the others may wait for it forever. The simulation
    // is lost, and so is its memory.
    PAIRMD_NO_MEMORY = -1,
};

typedef enum { PAIRMD_DOUBLE, PAIRMD_INT64 } PairmdType;

// Not collective. Such as "0.1.0".
const char *pairmd_version(void);

// Makes an empty simulation. `argv` has the options of the pairmd program, from argv[1] on; it is
// copied, and may be NULL if argc is 0. Also after a failure, *md tells why and must be destroyed.
int pairmd_create(MPI_Comm comm, int argc, char *const *argv, Pairmd **md);

// The same for callers that have no C communicator: on that of a Fortran handle, or on
// MPI_COMM_WORLD. The second starts MPI if need be, and pairmd_finalize_mpi() then ends it.
int pairmd_create_fortran(MPI_Fint comm, int argc, char *const *argv, Pairmd **md);
int pairmd_create_world(int argc, char *const *argv, Pairmd **md);
void pairmd_finalize_mpi(void);

// Runs the lines of a script, up to the first error.
int pairmd_commands(Pairmd *md, const char *lines);
int pairmd_file(Pairmd *md, const char *path);

// Does what the pairmd program does with the options: it checks and runs the deck or script of -i
// or of standard input, and so on.
int pairmd_run_input(Pairmd *md);

// A thermo keyword such as "temp", "pe" or "atoms", or any formula, such as "v_a + c_b[1]".
// Energies and pressures are known after a run, which may be `run 0`.
int pairmd_thermo(Pairmd *md, const char *formula, double *value);

// Not collective. The shape of a per-particle array: a row of `width` values for each particle of
// all ranks, by ascending id. The names are position, velocity, force, id, type and image; for
// spheres radius, mass, spin and torque; charge; and for peri volume, mass, damage and dilatation.
int pairmd_shape(Pairmd *md, const char *name, int64_t *rows, int *width, PairmdType *type);

// Every rank gets the whole array, or gives it. `length` is rows times width. Ids, forces and
// torques cannot be set. A scatter that fails changes nothing.
int pairmd_gather(Pairmd *md, const char *name, PairmdType type, void *values, int64_t length);
int pairmd_scatter(Pairmd *md, const char *name, PairmdType type, const void *values,
                   int64_t length);

// Not collective; safe in a signal handler or on another thread. The present or next run ends early
// on all ranks, and so does the call that it is in, with PAIRMD_OK. It writes a checkpoint if the
// options name one, or in pairmd_run_input().
void pairmd_stop(Pairmd *md);

// Not collective. Takes back this rank's request, if no run has met it yet.
void pairmd_withdraw_stop(Pairmd *md);

// Not collective. The one-line cause of the last call's failure, or "". It lasts until the next
// call.
const char *pairmd_error(const Pairmd *md);

// Completes the dumps, the log and the report. If the last commands failed, there is no report, and
// older dumps and logs stay as NAME.previous. Only pairmd_error() and pairmd_destroy() may follow.
int pairmd_finish(Pairmd *md);

// Finishes the simulation, if that has not been done, and frees it. It takes NULL too.
void pairmd_destroy(Pairmd *md);

#ifdef __cplusplus
}
#endif

#endif

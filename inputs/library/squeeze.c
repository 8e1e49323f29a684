// Pushes two atoms together through libpairmd, and prints their energy and force.
//     mpicc squeeze.c $(pkg-config --cflags --libs pairmd) && mpirun -np 2 ./a.out
#include <pairmd.h>
#include <stdio.h>

static const char system_of_two[] = "region box block 0 10 0 10 0 10\n"
                                    "create_box 1 box\n"
                                    "create_atoms 1 random 2 1 box\n"
                                    "mass 1 1\n"
                                    "pair_style lj/cut 2.5\n"
                                    "pair_coeff * * 1 1\n"
                                    "thermo_modify norm no\n";

static int measure(Pairmd *md, double distance, int rank) {
    const double x[2][3] = {{4.5, 5, 5}, {4.5 + distance, 5, 5}};
    double energy = 0, f[2][3] = {{0}};
    int status = pairmd_scatter(md, "position", PAIRMD_DOUBLE, x, 6);
    status = status ? status : pairmd_commands(md, "run 0");
    status = status ? status : pairmd_thermo(md, "pe", &energy);
    status = status ? status : pairmd_gather(md, "force", PAIRMD_DOUBLE, f, 6);
    if (status == PAIRMD_OK && rank == 0)
        printf("%.2f %.15g %.15g\n", distance, energy, f[1][0]);
    return status;
}

int main(int argc, char **argv) {
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    char *options[] = {"squeeze", "-screen", "none"};
    Pairmd *md;
    int status = pairmd_create(MPI_COMM_WORLD, 3, options, &md);
    status = status ? status : pairmd_commands(md, system_of_two);
    for (int tenths = 15; status == PAIRMD_OK && tenths >= 9; tenths--)
        status = measure(md, tenths / 10.0, rank);
    if (status != PAIRMD_OK)
        fprintf(stderr, "squeeze: %s\n", pairmd_error(md));
    pairmd_destroy(md);
    MPI_Finalize();
    return status;
}

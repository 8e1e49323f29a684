#include <signal.h>

#include "src/job.h"

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    signal(SIGXFSZ, SIG_IGN); // a file size limit is then a write error, with a message
    World world;
    world_create(&world, MPI_COMM_WORLD);
    Error error = {0};
    const bool ok = job_run(&world, argc, argv, &error);
    if (!ok && world.rank == 0)
        fprintf(stderr, "pairmd: error: %s\n", error.message);
    world_free(&world);
    MPI_Finalize();
    return ok ? STATUS_OK : (int)error.status;
}

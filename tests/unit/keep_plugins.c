// Linked into sanitized programs. Open MPI leaks from plug-ins that it unloads before the leak
// report; keeping them loaded keeps their names, by which mpi_leaks.txt tells their leaks from
// ours.
#include <dlfcn.h>

int dlclose(void *handle) {
    (void)handle;
    return 0;
}

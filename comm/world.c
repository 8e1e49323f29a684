#include "comm/world.h"

#include "core/range.h"

void world_create(World *world, MPI_Comm comm) {
    *world = (World){0};
    MPI_Comm_dup(comm, &world->comm);
    MPI_Comm_rank(world->comm, &world->rank);
    MPI_Comm_size(world->comm, &world->size);
    MPI_Comm node;
    MPI_Comm_split_type(world->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &world->ranks_on_node);
    MPI_Comm_rank(node, &world->rank_on_node);
    MPI_Comm_free(&node);
}

void world_free(World *world) {
    MPI_Comm_free(&world->comm);
}

void world_send(World *world, const void *data, int count, MPI_Datatype type, int rank, int tag,
                MPI_Request *request) {
    int size;
    MPI_Type_size(type, &size);
    world->sent.messages++;
    world->sent.bytes += (int64_t)count * size;
    MPI_Isend(data, count, type, rank, tag, world->comm, request);
}

// Not MPI_Waitall(), since gcc takes MPICH's MPI_STATUSES_IGNORE for an array that is too short.
void wait_for_all(MPI_Request *requests, int count) {
    for (int k = 0; k < count; k++)
        MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
}

bool world_agree(const World *world, bool ok, Error *error) {
    struct {
        double when;
        int rank;
    } first = {ok ? 1e300 : (double)error->when, world->rank};
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_DOUBLE_INT, MPI_MINLOC, world->comm);
    if (ok && first.when == 1e300)
        return true;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first.rank, world->comm);
    return false;
}

void world_sum(const World *world, double *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, world->comm);
}

int64_t world_sum_int(const World *world, int64_t value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_SUM, world->comm);
    return value;
}

int64_t world_sum_before(const World *world, int64_t value) {
    int64_t through_here;
    MPI_Scan(&value, &through_here, 1, MPI_INT64_T, MPI_SUM, world->comm);
    return through_here - value;
}

double world_max(const World *world, double value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, world->comm);
    return value;
}

void world_broadcast(const World *world, int root, void *data, int64_t bytes) {
    const int64_t piece = 1 << 30;
    for (int64_t done = 0; done < bytes; done += piece)
        MPI_Bcast((char *)data + done, (int)min_int(piece, bytes - done), MPI_BYTE, root,
                  world->comm);
}

Spread world_spread(const World *world, double value) {
    Spread spread = {.mean = value};
    spread.min = -world_max(world, -value);
    spread.max = world_max(world, value);
    world_sum(world, &spread.mean, 1);
    spread.mean /= world->size;
    spread.variance = (value - spread.mean) * (value - spread.mean) / world->size;
    world_sum(world, &spread.variance, 1);
    const double width = spread.max - spread.min;
    const int bin = width > 0 ? (int)((value - spread.min) / width * HISTOGRAM_BINS) : 0;
    spread.histogram[min_int(bin, HISTOGRAM_BINS - 1)] = 1;
    MPI_Allreduce(MPI_IN_PLACE, spread.histogram, HISTOGRAM_BINS, MPI_INT, MPI_SUM, world->comm);
    return spread;
}

// The ranks of one simulation, and the small collectives on them. Every call is collective.
#pragma once

#include <mpi.h>

#include "core/error.h"

// What a rank has sent to others about particles. Reductions and files do not count.
typedef struct {
    int64_t messages, bytes;
} Postage;

typedef struct {
    MPI_Comm comm; // a private duplicate
    MPI_Comm node; // those of its ranks that share this one's memory
    int rank, size;
    int ranks_on_node, rank_on_node;
    unsigned deliveries; // counts the calls of mail_deliver()
    Postage sent;
} World;

enum {
    TAG_HALO,
    TAG_FILE,
    TAG_SUM,
    TAG_RING,
    TAG_REACTIONS,
    TAG_CONSENSUS,
    TAG_MAIL,
    TAG_NOTICE /* and the next */
};

// MPI's own counts are ints. A count that grows with the particles must go through these functions,
// world_sum() or world_broadcast(), which take any.

// Not collective. Starts to send, and counts the message.
void world_send(World *world, const void *data, int64_t count, MPI_Datatype type, int rank, int tag,
                MPI_Request *request);

// Not collective. Starts to receive at most `count` items.
void world_receive(const World *world, void *data, int64_t count, MPI_Datatype type, int rank,
                   int tag, MPI_Request *request);

// Not collective. Waits for a receive, and returns how many items of the predefined `type` came.
int64_t wait_for_items(MPI_Request *request, MPI_Datatype type);

// Not collective.
void wait_for_all(MPI_Request *requests, int count);

void world_create(World *world, MPI_Comm comm);
void world_free(World *world);

// True if `ok` is on every rank. Otherwise every rank gets the same error: the earliest one.
bool world_agree(const World *world, bool ok, Error *error);

void world_sum(const World *world, double *values, int64_t count);
int64_t world_sum_int(const World *world, int64_t value);
int64_t world_sum_before(const World *world, int64_t value); // over the lower ranks
double world_max(const World *world, double value);

// world_sum() as the function of a Reducer, whose context is the world.
void world_reduce(const void *world, double *values, int count);

// Every rank's few values, in the order of ranks, to be freed. `count` becomes their number.
double *world_gather(const World *world, const double *values, int64_t *count);

void world_broadcast(const World *world, int root, void *data, int64_t bytes);

#define HISTOGRAM_BINS 10

typedef struct {
    double min, mean, max, variance;
    int histogram[HISTOGRAM_BINS]; // of ranks, from min to max
} Spread;

void world_spreads(const World *world, const double *values, Spread *spreads, int count);

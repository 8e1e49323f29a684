// Carries rows of words between the devices of ranks that know what to expect of each other.
#pragma once

#include "comm/world.h"
#include "kernels/backend/backend.h"

typedef struct {
    int rank;
    int32_t count; // of rows
} Peer;

// One end of a plan. Its buffer has the rows of each peer in turn, and then any that a rank has for
// itself.
typedef struct {
    Peer *peers;
    int64_t peer_count, peer_capacity;
    int64_t count; // the peers' rows
    Buffer rows;
    Pinned staging;
} MessageSide;

void messages_add_peer(MessageSide *side, Peer peer);
void messages_forget_peers(MessageSide *side);

// Whether the MPI library says that it takes addresses in such memory.
bool messages_can_be_direct(MemoryKind memory);

// Returns when the peers' rows in `to` hold what they sent. `requests` has room for all peers.
void messages_carry(World *world, Backend *backend, MessageSide *from, MessageSide *to,
                    int32_t row_words, MPI_Request *requests);

void messages_free(Backend *backend, MessageSide *side);

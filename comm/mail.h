// Delivery of messages that their receivers do not expect, without an all-to-all.
#pragma once

#include "comm/world.h"

typedef struct {
    int rank;
    int64_t count;  // of items in the payload
    int64_t *words; // the count, then the payload
    int64_t word_count, word_capacity;
} Message;

typedef struct {
    Message *messages;
    int64_t count, capacity;
} Mailbox;

// Adds a message for `rank`, which must have none yet, and returns its zeroed payload.
char *mail_post(Mailbox *outbox, int rank, int64_t count, int64_t bytes);

// Adds room for words to the message for `rank`, which it starts if there is none. Its count is
// then that of its words. The room moves with the next call.
void *mail_append(Mailbox *outbox, int rank, int64_t words);

static inline char *mail_payload(const Message *message) {
    return (char *)(message->words + 1);
}

// Collective. Empties the outbox, and fills the inbox in the order of the senders' ranks.
// It also does the work of world_agree(), at no further cost when all is well.
bool mail_deliver(World *world, Mailbox *outbox, Mailbox *inbox, bool ok, Error *error);

void mail_free(Mailbox *mailbox);

// The non-blocking consensus of Hoefler, Siebert and Lumsdaine: a rank keeps receiving until a
// collective completes, which each rank joins once its own synchronous sends have been matched.
// Memory and messages follow the number of a rank's partners, not the number of ranks.
#include "comm/mail.h"

#include <stdlib.h>

#include "core/memory.h"

static Message *add_message(Mailbox *mailbox, int rank, int64_t word_count) {
    RESERVE(mailbox->messages, mailbox->capacity, mailbox->count + 1);
    Message *message = &mailbox->messages[mailbox->count++];
    *message = (Message){.rank = rank, .words = NEW(int64_t, word_count), .word_count = word_count};
    return message;
}

char *mail_post(Mailbox *outbox, int rank, int64_t count, int64_t bytes) {
    Message *message = add_message(outbox, rank, 1 + (bytes + 7) / 8);
    message->count = message->words[0] = count;
    return mail_payload(message);
}

static void receive_if_any(const World *world, int tag, Mailbox *inbox) {
    int arrived, word_count;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, world->comm, &arrived, &status);
    if (!arrived)
        return;
    MPI_Get_count(&status, MPI_INT64_T, &word_count);
    Message *message = add_message(inbox, status.MPI_SOURCE, word_count);
    MPI_Recv(message->words, word_count, MPI_INT64_T, message->rank, tag, world->comm,
             MPI_STATUS_IGNORE);
    message->count = message->words[0];
}

static int compare_ranks(const void *a, const void *b) {
    return ((const Message *)a)->rank - ((const Message *)b)->rank;
}

bool mail_deliver(World *world, Mailbox *outbox, Mailbox *inbox, bool ok, Error *error) {
    // A rank can be one delivery ahead of another, but not two.
    const int tag = TAG_MAIL + (int)(world->deliveries++ % 2);
    MPI_Request *sends = NEW(MPI_Request, outbox->count);
    int send_count = 0;
    for (int64_t k = 0; k < outbox->count; k++) {
        Message *message = &outbox->messages[k];
        if (message->rank == world->rank) {
            RESERVE(inbox->messages, inbox->capacity, inbox->count + 1);
            inbox->messages[inbox->count++] = *message;
            message->words = NULL;
        } else {
            MPI_Issend(message->words, (int)message->word_count, MPI_INT64_T, message->rank, tag,
                       world->comm, &sends[send_count++]);
        }
    }
    for (int sent = 0; !sent;) {
        receive_if_any(world, tag, inbox);
        MPI_Testall(send_count, sends, &sent, MPI_STATUSES_IGNORE);
    }
    int all_ok = ok;
    MPI_Request *consensus = sends; // there is room for one, and the sends are over
    MPI_Iallreduce(MPI_IN_PLACE, &all_ok, 1, MPI_INT, MPI_LAND, world->comm, consensus);
    for (int finished = 0; !finished;) {
        receive_if_any(world, tag, inbox);
        MPI_Test(consensus, &finished, MPI_STATUS_IGNORE);
    }
    free(sends);
    mail_free(outbox);
    if (inbox->count > 1)
        qsort(inbox->messages, (size_t)inbox->count, sizeof(Message), compare_ranks);
    return all_ok || world_agree(world, ok, error);
}

void mail_free(Mailbox *mailbox) {
    for (int64_t k = 0; k < mailbox->count; k++)
        free(mailbox->messages[k].words);
    free(mailbox->messages);
    *mailbox = (Mailbox){0};
}

/* Channel bits in, payload bytes out: the reverse of the transmitter. */
#ifndef INDEL_RECEIVER_H
#define INDEL_RECEIVER_H

#include <indel/chain.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct indel_receiver indel_receiver;

/* What became of one codeword. */
typedef struct {
    uint64_t index; /* in its stream */
    bool good;      /* its CRC holds */
    int iterations;
    const char* problem; /* why it was lost */

    /* For a good codeword. */
    const uint8_t* payload; /* valid until the next read */
    size_t length;
    uint64_t offset;  /* of the payload, in its stream */
    uint64_t missing; /* bytes lost just before it; 0 where the receiver joined a stream */
    bool last;        /* of its stream */
} indel_report;

indel_receiver* indel_receiver_create(const indel_scheme* scheme, const indel_model* model,
                                      int max_iterations, indel_error* error);
void indel_receiver_destroy(indel_receiver* receiver);

/* Input goes to this chain's write, mark and finish. After each, read until there is no more. */
indel_chain* indel_receiver_chain(indel_receiver* receiver);
bool indel_receiver_read(indel_receiver* receiver, indel_report* report);

#ifdef __cplusplus
}
#endif
#endif

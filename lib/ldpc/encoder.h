/* Solves for the parity bits, after Richardson and Urbanke. Most come one after another, each from
 * one row. The few others, those of the gap, come from a dense inverse. */
#ifndef INDEL_LDPC_ENCODER_H
#define INDEL_LDPC_ENCODER_H

#include "ldpc/basis.h"
#include "ldpc/peeling.h"

typedef struct {
    indel_pool pool;
    const indel_matrix* matrix;
    indel_peeling peeling;
    indel_basis basis;  /* of what the gap's bits do to its checks */
    uint32_t* gap_bits; /* their positions, in the basis's order */
    size_t k;
    uint32_t* information; /* k positions, rising */
} indel_encoder;

/* The parity bits are the last independent columns, unless those are too costly to solve for
 * (docs/format.md). The matrix must outlive the encoder. */
indel_encoder* indel_encoder_create(const indel_matrix* matrix, indel_error* error);
void indel_encoder_destroy(indel_encoder* encoder);

/* Whether the information bits are the first k. */
static inline bool indel_encoder_leads(const indel_encoder* encoder)
{
    return encoder->k == 0 || encoder->information[encoder->k - 1] == encoder->k - 1;
}

/* Fills in the parity bits of a word that holds its information bits, and zeros. */
void indel_encoder_run(const indel_encoder* encoder, uint8_t* word);

#endif

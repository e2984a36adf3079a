/* Solves for the parity bits, the matrix's last columns, after Richardson and Urbanke. Most come
 * one after another, each from one row. The few others, the gap, come from a dense inverse. */
#ifndef INDEL_LDPC_ENCODER_H
#define INDEL_LDPC_ENCODER_H

#include "ldpc/matrix.h"

typedef struct {
    const indel_matrix* matrix;
    int step_count;
    int steps[INDEL_MAX_COLUMNS]; /* edges, in order: the row solves the column */
    int gap;                      /* in blocks */
    int gap_rows[INDEL_MAX_COLUMNS];
    int gap_columns[INDEL_MAX_COLUMNS];
    size_t words;      /* in gap * lift packed bits */
    uint64_t** remedy; /* for each check of the gap rows, the gap bits that change it alone */
} indel_encoder;

/* Fails if the parity columns are singular. */
bool indel_encoder_plan(indel_encoder* encoder, const indel_matrix* matrix, indel_pool* pool,
                        indel_error* error);

/* Fills in the parity bits of a word that holds its information bits. */
void indel_encoder_run(const indel_encoder* encoder, uint8_t* word);

#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef INDEL_LDPC_LDPC_CODE_H
#define INDEL_LDPC_LDPC_CODE_H

#include "code/ldpc/decoder_layout.h"
#include "code/ldpc/ldpc_encoder.h"

enum { INDEL_PUNCTURED = -1 };

struct indel_ldpc_code {
    indel_pool pool;
    indel_matrix matrix;
    /* Before the code is completed, these two may be set: by bit of the matrix, whether it is
     * punctured; and where the information bits must be, in their order. */
    const bool* punctured;
    indel_positions information;

    /* So may this, if the matrix has at most INDEL_MAX_CLASSES block columns: the delay that each
     * is meant for. */
    const uint8_t* column_delays;

    /* And this, if the last columns are known to be independent. The encoder is then not made until
     * it is needed, since that takes longer than all the rest, and a receiver never needs it. */
    bool has_parity_last;

    const char* warning;

    size_t k;               /* and `information` now has their positions */
    bool leads;             /* they are the first k, in order */
    indel_encoder* encoder; /* see indel_ldpc_code_encoder */
    indel_layout layout;
    indel_ensemble ensemble;
    size_t n;
    uint32_t* sent;   /* the matrix's bit for each that is sent */
    int32_t* indices; /* the reverse, or INDEL_PUNCTURED */
};

static inline bool indel_is_punctured(const indel_ldpc_code* code)
{
    return code->n < (size_t)indel_matrix_bits(&code->matrix);
}

/* Makes it if there is none yet. After that, encoding cannot run out of memory. */
const indel_encoder* indel_ldpc_code_encoder(const indel_ldpc_code* code, indel_error* error);

/* Makes the rest of a new code if its matrix was `built`. Otherwise destroys it, and gives NULL. */
indel_ldpc_code* indel_ldpc_code_complete(indel_ldpc_code* code, bool built, indel_error* error);

#endif

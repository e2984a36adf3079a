#ifndef INDEL_LDPC_CODE_INTERNAL_H
#define INDEL_LDPC_CODE_INTERNAL_H

#include "ldpc/encoder.h"

struct indel_ldpc_code {
    indel_pool pool;
    indel_matrix matrix;
    indel_encoder* encoder;
    indel_ensemble ensemble;
};

/* Gives a new code its encoder if its matrix was `built`. Otherwise destroys it, and gives NULL. */
indel_ldpc_code* indel_ldpc_code_complete(indel_ldpc_code* code, bool built, indel_error* error);

#endif

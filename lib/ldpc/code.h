#ifndef INDEL_LDPC_CODE_INTERNAL_H
#define INDEL_LDPC_CODE_INTERNAL_H

#include "ldpc/encoder.h"

struct indel_ldpc_code {
    indel_pool pool;
    indel_matrix matrix;
    indel_encoder encoder;
};

#endif

#include "ldpc/code.h"

#include "support/bits.h"
#include <string.h>

indel_ldpc_code* indel_ldpc_code_construct(indel_degrees variables, indel_degrees checks, size_t n,
                                           uint64_t seed, indel_error* error)
{
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    if (code &&
        indel_matrix_construct(&code->matrix, variables, checks, n, seed, &code->pool, error) &&
        indel_encoder_plan(&code->encoder, &code->matrix, &code->pool, error))
        return code;
    indel_ldpc_code_destroy(code);
    return NULL;
}

void indel_ldpc_code_destroy(indel_ldpc_code* code)
{
    if (code)
        indel_pool_free(code->pool);
}

size_t indel_ldpc_code_n(const indel_ldpc_code* code)
{
    return (size_t)code->matrix.columns * code->matrix.lift;
}

size_t indel_ldpc_code_k(const indel_ldpc_code* code)
{
    return (size_t)(code->matrix.columns - code->matrix.rows) * code->matrix.lift;
}

size_t indel_ldpc_code_row(const indel_ldpc_code* code, size_t row, uint32_t* positions)
{
    const indel_matrix* m = &code->matrix;
    const size_t lift = (size_t)m->lift;
    if (row >= m->rows * lift)
        return 0;
    size_t count = 0;
    for (int e = m->row_start[row / lift]; e < m->row_start[row / lift + 1]; e++)
        positions[count++] =
            (uint32_t)(m->edges[e].column * lift + (row + m->edges[e].shift) % lift);
    return count;
}

bool indel_ldpc_code_encode(const indel_ldpc_code* code, const uint8_t* bits, uint8_t* word,
                            indel_error* error)
{
    const size_t k = indel_ldpc_code_k(code);
    if (!indel_bits_check(bits, k, error))
        return false;
    memmove(word, bits, k);
    indel_encoder_run(&code->encoder, word);
    return true;
}

#include "ldpc/code.h"

#include "ldpc/construct.h"
#include "support/bits.h"
#include <string.h>

static void measure_degrees(const indel_matrix* m, indel_ensemble* ensemble)
{
    for (int column = 0; column < m->columns; column++)
        ensemble->variables[m->column_degree[column]] +=
            (double)m->column_degree[column] / m->edge_count;
    for (int row = 0; row < m->rows; row++)
        ensemble->checks[indel_row_degree(m, row)] +=
            (double)indel_row_degree(m, row) / m->edge_count;
}

indel_ldpc_code* indel_ldpc_code_complete(indel_ldpc_code* code, bool built, indel_error* error)
{
    if (built && (code->encoder = indel_encoder_create(&code->matrix, error))) {
        measure_degrees(&code->matrix, &code->ensemble);
        return code;
    }
    indel_ldpc_code_destroy(code);
    return NULL;
}

indel_ldpc_code* indel_ldpc_code_construct(indel_degrees variables, indel_degrees checks, size_t n,
                                           uint64_t seed, indel_error* error)
{
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    const bool built = code && indel_matrix_construct(&code->matrix, variables, checks, n, seed,
                                                      &code->pool, error);
    return indel_ldpc_code_complete(code, built, error);
}

void indel_ldpc_code_destroy(indel_ldpc_code* code)
{
    if (code) {
        indel_encoder_destroy(code->encoder);
        indel_pool_free(code->pool);
    }
}

size_t indel_ldpc_code_n(const indel_ldpc_code* code)
{
    return (size_t)code->matrix.columns * code->matrix.lift;
}

size_t indel_ldpc_code_k(const indel_ldpc_code* code)
{
    return code->encoder->k;
}

const uint32_t* indel_ldpc_code_information(const indel_ldpc_code* code)
{
    return code->encoder->information;
}

const indel_ensemble* indel_ldpc_code_ensemble(const indel_ldpc_code* code)
{
    return &code->ensemble;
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
    memset(word + k, 0, indel_ldpc_code_n(code) - k);
    const uint32_t* information = code->encoder->information;
    for (size_t i = k; i-- > 0 && information[i] != i;) {
        word[information[i]] = word[i];
        word[i] = 0;
    }
    indel_encoder_run(code->encoder, word);
    return true;
}

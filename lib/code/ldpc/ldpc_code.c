/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/ldpc/ldpc_code.h"

#include "base/support/bits.h"
#include "base/support/fail.h"
#include "code/ldpc/construct.h"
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

static void list_classes(indel_ldpc_code* code)
{
    const indel_matrix* m = &code->matrix;
    for (int delay = 0; code->column_delays && delay <= UINT8_MAX; delay++)
        for (int column = 0; column < m->columns; column++)
            if (code->column_delays[column] == delay)
                code->ensemble.classes[code->ensemble.class_count++] =
                    (indel_degree){m->column_degree[column], 1.0 / m->columns};
}

/* Restates a matrix in blocks if it is made of them, which the encoder is faster with. */
static void fold(indel_matrix* m, const indel_tiling* t, indel_pool* pool)
{
    if (m->lift > 1 || !t->in_order || t->lift > INDEL_MAX_LIFT)
        return;
    indel_matrix folded = {t->lift, t->layers, m->columns / t->lift, m->edge_count / t->lift, NULL,
                           NULL,    NULL};
    if (!indel_matrix_allocate(&folded, pool, NULL))
        return;
    indel_edge* edge = folded.edges;
    for (int layer = 0; layer < t->layers; layer++) {
        indel_diagonal diagonals[INDEL_MAX_DEGREE];
        const int count = indel_list_diagonals(m, t, layer, diagonals);
        if (!diagonals[count - 1].regular)
            return;
        for (int e = 0; e < count; e++)
            *edge++ = (indel_edge){layer, diagonals[e].column, diagonals[e].shift};
    }
    indel_matrix_index(&folded);
    *m = folded;
}

static void prepare_decoding(indel_ldpc_code* code)
{
    indel_pool scratch = {0};
    const indel_tiling tiling = indel_tile(&code->matrix, &scratch);
    code->pool.failed |= scratch.failed;
    if (!code->pool.failed)
        code->layout = indel_lay_out(&code->matrix, &tiling, &code->pool);
    if (!code->pool.failed && !code->information.positions && !code->column_delays)
        fold(&code->matrix, &tiling, &code->pool);
    indel_pool_free(scratch);
}

static void list_sent(indel_ldpc_code* code)
{
    const int bits = indel_matrix_bits(&code->matrix);
    code->sent = indel_pool_calloc(&code->pool, bits, sizeof *code->sent);
    code->indices = indel_pool_calloc(&code->pool, bits, sizeof *code->indices);
    for (int bit = 0; !code->pool.failed && bit < bits; bit++) {
        const bool punctured = code->punctured && code->punctured[bit];
        code->indices[bit] = punctured ? INDEL_PUNCTURED : (int32_t)code->n;
        if (!punctured)
            code->sent[code->n++] = (uint32_t)bit;
    }
}

/* Threads share a code. If two make its encoder at once, the first to finish keeps it. */
const indel_encoder* indel_ldpc_code_encoder(const indel_ldpc_code* code, indel_error* error)
{
    indel_encoder** kept = (indel_encoder**)&code->encoder;
    indel_encoder* present = __atomic_load_n(kept, __ATOMIC_ACQUIRE);
    if (present)
        return present;
    const indel_positions given = code->has_parity_last ? (indel_positions){0} : code->information;
    indel_encoder* made = indel_encoder_create(&code->matrix, given, error);
    if (!made || __atomic_compare_exchange_n(kept, &present, made, false, __ATOMIC_ACQ_REL,
                                             __ATOMIC_ACQUIRE))
        return made;
    indel_encoder_destroy(made);
    return present;
}

static bool find_information(indel_ldpc_code* code, indel_error* error)
{
    if (code->has_parity_last) {
        code->k = code->n - (size_t)indel_matrix_checks(&code->matrix);
        code->information = (indel_positions){code->sent, code->k};
        code->leads = true;
        return true;
    }
    const indel_encoder* encoder = indel_ldpc_code_encoder(code, error);
    if (!encoder)
        return false;
    code->k = encoder->k;
    code->information = (indel_positions){encoder->information, encoder->k};
    code->leads = encoder->leads;
    return true;
}

static bool complete(indel_ldpc_code* code, indel_error* error)
{
    measure_degrees(&code->matrix, &code->ensemble);
    list_classes(code);
    prepare_decoding(code);
    list_sent(code);
    if (!indel_pool_check(&code->pool, error) || !find_information(code, error))
        return false;
    if (code->k == 0)
        return indel_fail(error, "the checks leave no information bits: take some rows out");
    return code->k <= code->n ||
           indel_fail(error, "only %zu bits are sent for %zu of information: puncture fewer",
                      code->n, code->k);
}

indel_ldpc_code* indel_ldpc_code_complete(indel_ldpc_code* code, bool built, indel_error* error)
{
    if (built && complete(code, error))
        return code;
    indel_ldpc_code_destroy(code);
    return NULL;
}

indel_ldpc_code* indel_ldpc_code_construct(indel_degrees variables, indel_degrees checks, size_t n,
                                           uint64_t seed, indel_error* error)
{
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    const bool built = code && indel_matrix_construct(&code->matrix, variables, checks, n, seed,
                                                      NULL, &code->pool, error);
    return indel_ldpc_code_complete(code, built, error);
}

void indel_ldpc_code_destroy(indel_ldpc_code* code)
{
    if (code) {
        indel_encoder_destroy(code->encoder);
        indel_pool_free(code->pool);
    }
}

const char* indel_ldpc_code_warning(const indel_ldpc_code* code)
{
    return code->warning;
}

size_t indel_ldpc_code_n(const indel_ldpc_code* code)
{
    return code->n;
}

size_t indel_ldpc_code_k(const indel_ldpc_code* code)
{
    return code->k;
}

size_t indel_ldpc_code_rows(const indel_ldpc_code* code)
{
    return (size_t)indel_matrix_checks(&code->matrix);
}

size_t indel_ldpc_code_columns(const indel_ldpc_code* code)
{
    return (size_t)indel_matrix_bits(&code->matrix);
}

size_t indel_ldpc_code_lift(const indel_ldpc_code* code)
{
    return code->layout.column_count > 0 ? (size_t)code->layout.lift : 1;
}

const uint32_t* indel_ldpc_code_sent(const indel_ldpc_code* code)
{
    return code->sent;
}

const uint32_t* indel_ldpc_code_information(const indel_ldpc_code* code)
{
    return code->information.positions;
}

const indel_ensemble* indel_ldpc_code_ensemble(const indel_ldpc_code* code)
{
    return &code->ensemble;
}

size_t indel_ldpc_code_row(const indel_ldpc_code* code, size_t row, uint32_t* positions)
{
    return row < indel_ldpc_code_rows(code)
               ? (size_t)indel_matrix_row(&code->matrix, (int)row, positions)
               : 0;
}

bool indel_ldpc_code_encode(const indel_ldpc_code* code, const uint8_t* bits, uint8_t* word,
                            indel_error* error)
{
    const indel_encoder* encoder = indel_ldpc_code_encoder(code, error);
    const size_t columns = indel_ldpc_code_columns(code);
    if (!encoder || !indel_bits_check(bits, encoder->k, error))
        return false;
    if (encoder->leads && !indel_is_punctured(code)) {
        memmove(word, bits, encoder->k);
        memset(word + encoder->k, 0, columns - encoder->k);
        indel_encoder_run(encoder, word);
        return true;
    }
    uint8_t whole[columns]; /* threads share the code, so it can lend no room */
    memset(whole, 0, columns);
    for (size_t i = 0; i < encoder->k; i++)
        whole[encoder->information[i]] = bits[i];
    indel_encoder_run(encoder, whole);
    for (size_t i = 0; i < code->n; i++)
        word[i] = whole[code->sent[i]];
    return true;
}

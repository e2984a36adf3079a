/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decodes a codeword in each lane, and gives a lane the next one as soon as it is done. */
#include "base/support/numbers.h"
#include "code/ldpc/ldpc_code.h"
#include "code/ldpc/ldpc_decoder.h"
#include <string.h>

enum {
    MOST_EDGES = 1 << 20, /* beyond which the lanes' messages are far from any cache */
    MOST_LANES = 2 * INDEL_MAX_LANES,
    EASY_ITERATIONS = 10, /* until a codeword has taken so many, a rough rule does as well */
    STRETCH = 256 /* bits, whose vectors stay in the nearest cache while several lanes are moved */
};

struct indel_ldpc_batch {
    indel_pool pool;
    const indel_kernels* kernels;
    const indel_ldpc_code* code;
    indel_ldpc_decoder* single;
    int max_iterations;
    size_t lanes; /* 0 if the code is better off with the single decoder */
    indel_interleaved words;
    int16_t* kept;
    size_t places[MOST_LANES]; /* of each lane's codeword */
};

typedef struct {
    indel_check_group* groups;
    uint32_t* bits;
    size_t group_count, edges;
    int open[INDEL_MAX_DEGREE + 1][INDEL_CHECK_GROUP]; /* checks that wait for a group, by degree */
    int counts[INDEL_MAX_DEGREE + 1];
} grouping;

static void add_group(grouping* g, const indel_matrix* matrix, const int* checks, int count)
{
    uint32_t bits[INDEL_MAX_DEGREE];
    int degree = 0;
    for (int v = 0; v < count; v++) {
        degree = indel_matrix_row(matrix, checks[v], bits);
        for (int e = 0; e < degree; e++)
            g->bits[g->edges + (size_t)e * count + v] = bits[e];
    }
    g->groups[g->group_count++] = (indel_check_group){degree, count};
    g->edges += (size_t)degree * count;
}

static bool share_a_bit(const indel_matrix* matrix, const uint32_t* bits, int check)
{
    uint32_t others[INDEL_MAX_DEGREE];
    const int degree = indel_matrix_row(matrix, check, others);
    bool shared = false;
    for (int i = 0; i < degree; i++)
        for (int j = 0; j < degree; j++)
            shared |= bits[i] == others[j];
    return shared;
}

static void group_checks(grouping* g, const indel_matrix* matrix)
{
    uint32_t bits[INDEL_MAX_DEGREE];
    for (int check = 0; check < indel_matrix_checks(matrix); check++) {
        const int degree = indel_matrix_row(matrix, check, bits);
        bool apart = true;
        for (int v = 0; v < g->counts[degree]; v++)
            apart = apart && !share_a_bit(matrix, bits, g->open[degree][v]);
        if (!apart) {
            add_group(g, matrix, &check, 1);
            continue;
        }
        g->open[degree][g->counts[degree]++] = check;
        if (g->counts[degree] == INDEL_CHECK_GROUP)
            add_group(g, matrix, g->open[degree], INDEL_CHECK_GROUP);
        g->counts[degree] %= INDEL_CHECK_GROUP;
    }
    for (int degree = 0; degree <= INDEL_MAX_DEGREE; degree++)
        for (int v = 0; v < g->counts[degree]; v++)
            add_group(g, matrix, &g->open[degree][v], 1);
}

static bool suits(const indel_ldpc_code* code)
{
    const indel_matrix* m = &code->matrix;
    bool suited = code->layout.column_count == 0 && (int64_t)m->edge_count * m->lift <= MOST_EDGES;
    for (int row = 0; row < m->rows; row++)
        suited = suited && indel_row_degree(m, row) >= 2;
    return suited;
}

static void lay_out(indel_ldpc_batch* b)
{
    const indel_matrix* m = &b->code->matrix;
    const size_t edges = (size_t)m->edge_count * m->lift;
    b->lanes = 2 * (size_t)b->kernels->lanes;
    const size_t vector = b->lanes * sizeof(int16_t);
    grouping g = {.groups = indel_pool_malloc(&b->pool, indel_matrix_checks(m), sizeof *g.groups),
                  .bits = indel_pool_calloc(&b->pool, edges + INDEL_CHECK_GROUP * INDEL_MAX_DEGREE,
                                            sizeof *g.bits)};
    b->kept = indel_pool_calloc(&b->pool, 1, vector);
    if (!b->pool.failed)
        group_checks(&g, m);
    b->words = (indel_interleaved){g.group_count,
                                   g.groups,
                                   g.bits,
                                   indel_message_limit(m),
                                   indel_pool_calloc(&b->pool, indel_matrix_bits(m), vector),
                                   indel_pool_calloc(&b->pool, edges, vector),
                                   b->kept,
                                   false};
}

indel_ldpc_batch* indel_ldpc_batch_create(const indel_ldpc_code* code, int max_iterations,
                                          indel_error* error)
{
    indel_ldpc_batch* b = indel_object_create(sizeof *b, error);
    if (b && (b->single = indel_ldpc_decoder_create(code, max_iterations, error))) {
        b->kernels = indel_kernels_select(error);
        b->code = code;
        b->max_iterations = max_iterations;
        if (suits(code))
            lay_out(b);
        if (indel_pool_check(&b->pool, error))
            return b;
    }
    indel_ldpc_batch_destroy(b);
    return NULL;
}

void indel_ldpc_batch_destroy(indel_ldpc_batch* batch)
{
    if (batch) {
        indel_ldpc_decoder_destroy(batch->single);
        indel_pool_free(batch->pool);
    }
}

#define EACH_SET_LANE(lane, mask)                                                                  \
    for (uint32_t rest_ = (mask), lane; rest_ && ((lane) = (uint32_t)__builtin_ctz(rest_), true);  \
         rest_ &= rest_ - 1)

static void load(indel_ldpc_batch* b, uint32_t fresh, const float* llrs)
{
    const size_t n = b->code->n, lanes = b->lanes;
    const size_t cleared = indel_is_punctured(b->code) ? indel_ldpc_code_columns(b->code) : 0;
    EACH_SET_LANE (lane, fresh) {
        b->kept[lane] = 0;
        for (size_t i = 0; i < cleared; i++)
            b->words.values[i * lanes + lane] = 0;
    }
    for (size_t first = 0; first < n; first += STRETCH) {
        const size_t count = (size_t)indel_min(STRETCH, (int64_t)(n - first));
        const uint32_t* sent = b->code->sent + first;
        EACH_SET_LANE (lane, fresh) {
            int16_t inputs[STRETCH];
            int16_t* restrict values = b->words.values + lane;
            const float* own = llrs + b->places[lane] * n + first;
            for (size_t i = STRETCH; i < 2 * (size_t)STRETCH && first + i < n; i += 16)
                __builtin_prefetch(own + i);
            b->kernels->quantize(own, count, INDEL_LARGEST_INPUT, inputs);
#pragma GCC unroll 8
            for (size_t i = 0; i < count; i++)
                values[sent[i] * lanes] = inputs[i];
        }
    }
}

static void store(const indel_ldpc_batch* b, uint32_t done, uint8_t* all_bits)
{
    const uint32_t* information = b->code->information.positions;
    const size_t k = b->code->k, lanes = b->lanes;
    for (size_t first = 0; first < k; first += STRETCH) {
        const size_t end = (size_t)indel_min((int64_t)first + STRETCH, (int64_t)k);
        EACH_SET_LANE (lane, done) {
            const int16_t* values = b->words.values + lane;
            uint8_t* restrict bits = all_bits + b->places[lane] * k;
#pragma GCC unroll 8
            for (size_t i = first; i < end; i++)
                bits[i] = values[information[i] * lanes] > 0;
        }
    }
}

void indel_ldpc_batch_run(indel_ldpc_batch* batch, const float* llrs, size_t count, uint8_t* bits,
                          indel_ldpc_result* results)
{
    indel_ldpc_batch* b = batch;
    const size_t n = b->code->n, k = b->code->k;
    size_t next = 0;
    for (; (b->lanes == 0 || 2 * count < b->lanes) && next < count; next++)
        results[next] = indel_ldpc_decoder_run(b->single, llrs + next * n, bits + next * k, NULL);
    for (uint32_t busy = 0; busy || next < count;) {
        uint32_t fresh = 0, done = 0;
        for (size_t lane = 0; lane < b->lanes && next < count; lane++)
            if (!(busy >> lane & 1)) {
                results[b->places[lane] = next++] = (indel_ldpc_result){false, 0};
                fresh |= 1U << lane;
            }
        load(b, fresh, llrs);
        busy |= fresh;
        b->words.rough = true;
        EACH_SET_LANE (lane, busy)
            b->words.rough &= results[b->places[lane]].iterations < EASY_ITERATIONS;
        b->kernels->update_interleaved(&b->words);
        memset(b->kept, -1, b->lanes * sizeof *b->kept);
        const uint32_t converged = b->kernels->check_interleaved(&b->words, busy);
        EACH_SET_LANE (lane, busy) {
            indel_ldpc_result* result = &results[b->places[lane]];
            result->converged = converged >> lane & 1;
            if (++result->iterations == b->max_iterations || result->converged)
                done |= 1U << lane;
        }
        store(b, done, bits);
        busy &= ~done;
    }
}

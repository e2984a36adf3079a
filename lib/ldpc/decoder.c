#include "ldpc/decoder.h"

#include "kernels/kernels.h"
#include "ldpc/code.h"
#include "support/fail.h"

#include <string.h>

/* The largest LLR of an input or a message. */
enum { CERTAIN = 25 };

/* A layer writes each column afresh, in the order of its own checks, so that stores are aligned and
 * only loads have to rotate. */
typedef struct {
    int16_t* values; /* the posterior of bit (z + rotation) % lift is at z */
    int rotation;
} column;

struct indel_ldpc_decoder {
    indel_pool pool;
    const indel_kernels* kernels;
    const indel_matrix* matrix;
    const indel_encoder* encoder;
    int max_iterations;
    int16_t limit;
    size_t stride; /* the lift, rounded up to whole vectors */
    int16_t* messages;
    column* columns;
    int16_t* totals; /* for flooding: each bit's messages, summed */
    uint8_t* word;
    int16_t* spare[INDEL_MAX_DEGREE];
};

/* Posteriors never saturate: a bit's input and all its messages fit in 16 bits. */
static int16_t message_limit(const indel_matrix* m)
{
    int limit = CERTAIN * INDEL_LLR_UNIT;
    for (int c = 0; c < m->columns; c++)
        if (limit > INT16_MAX / (m->column_degree[c] + 1))
            limit = INT16_MAX / (m->column_degree[c] + 1);
    return (int16_t)limit;
}

indel_ldpc_decoder* indel_ldpc_decoder_create(const indel_ldpc_code* code, int max_iterations,
                                              indel_error* error)
{
    const indel_kernels* kernels = indel_kernels_select(error);
    if (!kernels ||
        !indel_check_range("max_iterations", max_iterations, 1, INDEL_MAX_ITERATIONS, error))
        return NULL;
    indel_ldpc_decoder* d = indel_object_create(sizeof *d, error);
    if (!d)
        return NULL;
    const indel_matrix* m = d->matrix = &code->matrix;
    d->encoder = code->encoder;
    d->kernels = kernels;
    d->max_iterations = max_iterations;
    d->limit = message_limit(m);
    d->stride = ((size_t)m->lift + INDEL_COLUMN_PAD - 1) / INDEL_COLUMN_PAD * INDEL_COLUMN_PAD;
    d->messages = indel_pool_take(&d->pool, m->edge_count * d->stride, sizeof(int16_t));
    d->columns = indel_pool_take(&d->pool, m->columns, sizeof *d->columns);
    d->totals = indel_pool_reserve(&d->pool, indel_ldpc_code_n(code), sizeof(int16_t));
    d->word = indel_pool_reserve(&d->pool, indel_ldpc_code_n(code), 1);
    const size_t padded = d->stride + INDEL_COLUMN_PAD;
    int16_t* values =
        indel_pool_take(&d->pool, (m->columns + INDEL_MAX_DEGREE) * padded, sizeof(int16_t));
    if (!indel_pool_check(&d->pool, error)) {
        indel_ldpc_decoder_destroy(d);
        return NULL;
    }
    for (int c = 0; c < m->columns; c++, values += padded)
        d->columns[c].values = values;
    for (int e = 0; e < INDEL_MAX_DEGREE; e++, values += padded)
        d->spare[e] = values;
    return d;
}

void indel_ldpc_decoder_destroy(indel_ldpc_decoder* decoder)
{
    if (decoder)
        indel_pool_free(decoder->pool);
}

static void load(indel_ldpc_decoder* d, const float* llrs, const int16_t* totals)
{
    const indel_matrix* m = d->matrix;
    const size_t lift = (size_t)m->lift;
    for (int c = 0; c < m->columns; c++) {
        int16_t* values = d->columns[c].values;
        d->columns[c].rotation = 0;
        d->kernels->quantize(llrs + c * lift, lift, d->limit, values);
        for (size_t z = 0; totals && z < lift; z++)
            values[z] = (int16_t)(values[z] + totals[c * lift + z]);
        memmove(values + lift, values, INDEL_COLUMN_PAD * sizeof *values);
    }
}

static void forget(indel_ldpc_decoder* d)
{
    memset(d->messages, 0, d->matrix->edge_count * d->stride * sizeof *d->messages);
}

static void describe_layer(indel_ldpc_decoder* d, int row, indel_layer* layer)
{
    const indel_matrix* m = d->matrix;
    const indel_edge* edges = m->edges + m->row_start[row];
    layer->degree = m->row_start[row + 1] - m->row_start[row];
    layer->lift = m->lift;
    layer->limit = d->limit;
    layer->out = d->spare;
    layer->messages = d->messages + m->row_start[row] * d->stride;
    for (int e = 0; e < layer->degree; e++) {
        const column* c = &d->columns[edges[e].column];
        const int rotation = edges[e].shift - c->rotation;
        layer->in[e] = c->values;
        layer->rotation[e] = rotation < 0 ? rotation + m->lift : rotation;
    }
}

static void iterate(indel_ldpc_decoder* d)
{
    const indel_matrix* m = d->matrix;
    indel_layer layer;
    for (int row = 0; row < m->rows; row++) {
        describe_layer(d, row, &layer);
        d->kernels->update_layer(&layer);
        for (int e = 0; e < layer.degree; e++) {
            const indel_edge edge = m->edges[m->row_start[row] + e];
            int16_t* old = d->columns[edge.column].values;
            d->columns[edge.column] = (column){d->spare[e], edge.shift};
            d->spare[e] = old;
        }
    }
}

static bool all_checks_hold(indel_ldpc_decoder* d)
{
    indel_layer layer;
    for (int row = 0; row < d->matrix->rows; row++) {
        describe_layer(d, row, &layer);
        if (!d->kernels->check_layer(&layer))
            return false;
    }
    return true;
}

static void store(const indel_ldpc_decoder* d, bool converged, const float* llrs, uint8_t* bits,
                  float* extrinsic)
{
    const indel_matrix* m = d->matrix;
    const size_t lift = (size_t)m->lift;
    int16_t posteriors[INDEL_MAX_LIFT];
    int16_t inputs[INDEL_MAX_LIFT];
    for (int c = 0; c < m->columns; c++) {
        const column from = d->columns[c];
        const size_t wrap = lift - from.rotation;
        memcpy(posteriors + from.rotation, from.values, wrap * sizeof(int16_t));
        memcpy(posteriors, from.values + wrap, from.rotation * sizeof(int16_t));
        uint8_t* word = d->word + c * lift;
        for (size_t z = 0; z < lift; z++)
            word[z] = posteriors[z] > 0;
        if (extrinsic && converged) {
            for (size_t z = 0; z < lift; z++)
                extrinsic[c * lift + z] = posteriors[z] > 0 ? CERTAIN : -CERTAIN;
        } else if (extrinsic) {
            d->kernels->quantize(llrs + c * lift, lift, d->limit, inputs);
            for (size_t z = 0; z < lift; z++)
                extrinsic[c * lift + z] = (float)(posteriors[z] - inputs[z]) / INDEL_LLR_UNIT;
        }
    }
    if (indel_encoder_leads(d->encoder))
        memcpy(bits, d->word, d->encoder->k);
    else
        for (size_t i = 0; i < d->encoder->k; i++)
            bits[i] = d->word[d->encoder->information[i]];
}

indel_ldpc_result indel_ldpc_decoder_run(indel_ldpc_decoder* decoder, const float* llrs,
                                         uint8_t* bits, float* extrinsic)
{
    load(decoder, llrs, NULL);
    forget(decoder);
    indel_ldpc_result result = {all_checks_hold(decoder), 0};
    for (; !result.converged && result.iterations < decoder->max_iterations; result.iterations++) {
        iterate(decoder);
        result.converged = all_checks_hold(decoder);
    }
    store(decoder, result.converged, llrs, bits, extrinsic);
    return result;
}

static void add_changes(int16_t* restrict totals, const int16_t* before, const int16_t* after,
                        int count)
{
    for (int z = 0; z < count; z++)
        totals[z] = (int16_t)(totals[z] + after[z] - before[z]);
}

/* Every layer reads the same posteriors, and what it would have changed goes into the totals. */
bool indel_ldpc_decoder_flood(indel_ldpc_decoder* decoder, bool first, const float* llrs,
                              uint8_t* bits, float* extrinsic)
{
    indel_ldpc_decoder* d = decoder;
    const indel_matrix* m = d->matrix;
    if (first) {
        forget(d);
        memset(d->totals, 0, (size_t)m->columns * m->lift * sizeof *d->totals);
    }
    load(d, llrs, d->totals);
    indel_layer layer;
    for (int row = 0; row < m->rows; row++) {
        describe_layer(d, row, &layer);
        d->kernels->update_layer(&layer);
        for (int e = 0; e < layer.degree; e++) {
            const indel_edge edge = m->edges[m->row_start[row] + e];
            int16_t* totals = d->totals + (size_t)edge.column * m->lift;
            const int wrap = m->lift - edge.shift;
            add_changes(totals + edge.shift, layer.in[e] + edge.shift, layer.out[e], wrap);
            add_changes(totals, layer.in[e], layer.out[e] + wrap, edge.shift);
        }
    }
    load(d, llrs, d->totals);
    const bool converged = all_checks_hold(d);
    store(d, converged, llrs, bits, extrinsic);
    return converged;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered belief propagation, by the sum-product rule in 16 bits (base/kernels/layer.c). Each bit
 * keeps a posterior L, and each edge the message m that its check last sent. A layer of checks then
 * does
 *
 *     q = L - m,    m = 2 atanh( product of tanh(q / 2) over the check's other edges ),    L = q +
 * m.
 *
 * The next layer sees the new posteriors at once, so it takes about half the iterations of
 * flooding.
 *
 * Reference: AFF3CT's manual, on the horizontal layered schedule (Yeo and others, 2001). */
#include "code/ldpc/ldpc_decoder.h"

#include "base/support/fail.h"
#include "base/support/numbers.h"
#include "code/ldpc/ldpc_code.h"
#include <string.h>

enum { LIMIT = INDEL_LARGEST_INPUT, CERTAIN = LIMIT / INDEL_LLR_UNIT };

struct indel_ldpc_decoder {
    indel_pool pool;
    const indel_kernels* kernels;
    const indel_ldpc_code* code;
    const indel_layout* layout;
    int max_iterations;
    int16_t limit;
    int16_t* values; /* by cell */
    int16_t* totals; /* by cell, for flooding: each bit's messages, summed */
    int16_t* messages;
    int16_t *inputs, *posteriors; /* by bit of the matrix */
};

int16_t indel_message_limit(const indel_matrix* m)
{
    int64_t limit = LIMIT;
    for (int c = 0; c < m->columns; c++)
        limit = indel_min(limit, (INT16_MAX - LIMIT) / (m->column_degree[c] + 2));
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
    d->kernels = kernels;
    d->code = code;
    d->layout = &code->layout;
    d->max_iterations = max_iterations;
    d->limit = indel_message_limit(&code->matrix);
    d->values = indel_pool_calloc(&d->pool, d->layout->cells, sizeof(int16_t));
    d->totals = indel_pool_malloc(&d->pool, d->layout->cells, sizeof(int16_t));
    d->messages = indel_pool_malloc(&d->pool, d->layout->messages, sizeof(int16_t));
    d->inputs = indel_pool_calloc(&d->pool, indel_ldpc_code_columns(code), sizeof(int16_t));
    d->posteriors = indel_pool_malloc(&d->pool, indel_ldpc_code_columns(code), sizeof(int16_t));
    if (indel_pool_check(&d->pool, error))
        return d;
    indel_ldpc_decoder_destroy(d);
    return NULL;
}

void indel_ldpc_decoder_destroy(indel_ldpc_decoder* decoder)
{
    if (decoder)
        indel_pool_free(decoder->pool);
}

/* A punctured bit's input stays 0. */
static void take_inputs(indel_ldpc_decoder* d, const float* llrs)
{
    const indel_ldpc_code* code = d->code;
    const bool punctured = indel_is_punctured(code);
    d->kernels->quantize(llrs, code->n, LIMIT, punctured ? d->posteriors : d->inputs);
    for (size_t i = 0; punctured && i < code->n; i++)
        d->inputs[code->sent[i]] = d->posteriors[i];
}

static void copy_run(int16_t* to, const int16_t* from, uint32_t length)
{
    if (length == 1)
        *to = *from;
    else
        memcpy(to, from, length * sizeof *to);
}

static void repeat_start(const indel_ldpc_decoder* d, int32_t buffer)
{
    int16_t start[INDEL_COLUMN_PAD];
    memcpy(start, d->values + buffer, sizeof start);
    memcpy(d->values + buffer + d->layout->lift, start, sizeof start);
}

/* Sets each bit's posterior to its input, plus its total if there are any. */
static void load(indel_ldpc_decoder* d, const int16_t* totals)
{
    const indel_layout* layout = d->layout;
    for (const indel_run* run = layout->runs; run < layout->runs + layout->run_count; run++) {
        int16_t* values = d->values + run->cell;
        copy_run(values, d->inputs + run->bit, run->length);
        for (size_t i = 0, length = totals ? run->length : 0; i < length; i++)
            values[i] = (int16_t)(values[i] + totals[run->cell + i]);
    }
    for (int c = 0; c < layout->column_count; c++)
        repeat_start(d, layout->homes[c]);
}

/* Fetches the listed edges' bits, and describes the layer to the kernels. */
static indel_layer prepare(const indel_ldpc_decoder* d, const indel_layer_plan* plan, bool at_home)
{
    const int lift = d->layout->lift;
    const int16_t* values = d->values;
    for (int e = plan->regular; e < plan->degree; e++) {
        const uint32_t* cells = at_home ? plan->listed[e].home : plan->listed[e].before;
        int16_t* restrict fetched = d->values + plan->routes[e].source;
        d->values[INDEL_HOLE] = -2 * LIMIT;
#pragma GCC unroll 8
        for (int z = 0; z < lift; z++)
            fetched[z] = values[cells[z]];
    }
    const indel_layer_plan* layers = d->layout->layers;
    const indel_layer_plan* next = plan + 1 < layers + d->layout->layer_count ? plan + 1 : layers;
    return (indel_layer){plan->degree,
                         lift,
                         d->limit,
                         d->values,
                         at_home ? plan->from_home : plan->routes,
                         d->messages + plan->first_message,
                         next->routes,
                         next->degree};
}

static void add_changes(int16_t* restrict sums, const int16_t* before, const int16_t* after,
                        int count)
{
    for (int z = 0; z < count; z++)
        sums[z] = (int16_t)(sums[z] + after[z] - before[z]);
}

static void add_listed_changes(const indel_ldpc_decoder* d, indel_route route,
                               const uint32_t* cells, int16_t* sums)
{
    const int lift = d->layout->lift;
    const int16_t* restrict before = d->values + route.source;
    int16_t* restrict changes = d->values + route.target;
    for (int z = 0; z < lift; z++)
        changes[z] = (int16_t)(changes[z] - before[z]);
#pragma GCC unroll 8
    for (int z = 0; z < lift; z++)
        sums[cells[z]] = (int16_t)(sums[cells[z]] + changes[z]);
}

static void iterate(indel_ldpc_decoder* d)
{
    for (int index = 0; index < d->layout->layer_count; index++) {
        const indel_layer_plan* plan = &d->layout->layers[index];
        const indel_layer layer = prepare(d, plan, false);
        d->kernels->update_layer(&layer);
        for (int e = plan->regular; e < plan->degree; e++) {
            add_listed_changes(d, plan->routes[e], plan->listed[e].after, d->values);
            if (plan->listed[e].column)
                repeat_start(d, plan->listed[e].column);
        }
    }
}

static bool all_checks_hold(const indel_ldpc_decoder* d)
{
    for (int index = 0; index < d->layout->layer_count; index++) {
        const indel_layer layer = prepare(d, &d->layout->layers[index], true);
        if (!d->kernels->check_layer(&layer))
            return false;
    }
    return true;
}

static void store(const indel_ldpc_decoder* d, bool converged, uint8_t* restrict bits,
                  float* restrict extrinsic)
{
    const indel_layout* layout = d->layout;
    const indel_ldpc_code* code = d->code;
    const size_t k = code->k;
    const size_t n = code->n;
    int16_t* posteriors = d->posteriors;
    for (const indel_run* run = layout->runs; run < layout->runs + layout->run_count; run++)
        copy_run(posteriors + run->bit, d->values + run->cell, run->length);
    if (code->leads)
        for (size_t i = 0; i < k; i++)
            bits[i] = posteriors[i] > 0;
    else
        for (size_t i = 0; i < k; i++)
            bits[i] = posteriors[code->information.positions[i]] > 0;
    if (!extrinsic)
        return;
    for (size_t i = 0, count = converged ? 0 : indel_ldpc_code_columns(code); i < count; i++)
        posteriors[i] = (int16_t)(posteriors[i] - d->inputs[i]);
    for (size_t i = 0, count = indel_is_punctured(code) ? n : 0; i < count; i++)
        posteriors[i] = posteriors[code->sent[i]];
    if (converged)
        for (size_t i = 0; i < n; i++)
            extrinsic[i] = posteriors[i] > 0 ? CERTAIN : -CERTAIN;
    else
        for (size_t i = 0; i < n; i++)
            extrinsic[i] = (float)posteriors[i] / INDEL_LLR_UNIT;
}

static void forget(indel_ldpc_decoder* d)
{
    indel_poison(d->totals);
    memset(d->messages, 0, d->layout->messages * sizeof *d->messages);
}

indel_ldpc_result indel_ldpc_decoder_run(indel_ldpc_decoder* decoder, const float* llrs,
                                         uint8_t* bits, float* extrinsic)
{
    take_inputs(decoder, llrs);
    load(decoder, NULL);
    forget(decoder);
    indel_ldpc_result result = {all_checks_hold(decoder), 0};
    for (; !result.converged && result.iterations < decoder->max_iterations; result.iterations++) {
        iterate(decoder);
        result.converged = all_checks_hold(decoder);
    }
    store(decoder, result.converged, bits, extrinsic);
    return result;
}

/* Every layer reads the same posteriors, and what it would have changed goes into the totals. */
static void flood_layer(indel_ldpc_decoder* d, const indel_layer_plan* plan)
{
    const indel_layer layer = prepare(d, plan, true);
    d->kernels->update_layer(&layer);
    for (int e = 0; e < plan->regular; e++) {
        const indel_route r = layer.routes[e];
        const int wrap = layer.lift - r.rotation;
        const int32_t first = r.source + r.rotation;
        add_changes(d->totals + first, d->values + first, d->values + r.target, wrap);
        add_changes(d->totals + r.source, d->values + r.source, d->values + r.target + wrap,
                    r.rotation);
    }
    for (int e = plan->regular; e < plan->degree; e++)
        add_listed_changes(d, layer.routes[e], plan->listed[e].home, d->totals);
}

bool indel_ldpc_decoder_flood(indel_ldpc_decoder* decoder, bool first, const float* llrs,
                              uint8_t* bits, float* extrinsic)
{
    indel_ldpc_decoder* d = decoder;
    if (first) {
        forget(d);
        memset(d->totals, 0, d->layout->cells * sizeof *d->totals);
    }
    take_inputs(d, llrs);
    load(d, d->totals);
    for (int index = 0; index < d->layout->layer_count; index++)
        flood_layer(d, &d->layout->layers[index]);
    load(d, d->totals);
    const bool converged = all_checks_hold(d);
    store(d, converged, bits, extrinsic);
    return converged;
}

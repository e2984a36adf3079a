/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "research/simulation/plain_receiver.h"

#include "base/support/bits.h"
#include "base/support/fail.h"
#include "code/ldpc/ldpc_code.h"
#include "detect/tagged/priors.h"
#include <math.h>
#include <string.h>

struct indel_plain_receiver {
    indel_pool pool;
    const indel_scheme* scheme;
    indel_llr_buffer wire;
    indel_priors priors;
    int max_drift, states, max_iterations;
    float p_up[INDEL_MAX_STATES], p_down[INDEL_MAX_STATES], p_pass, agreement;

    size_t stride;   /* of a frame in `received`: it has max_drift zeros before, and more after */
    float* received; /* signs, in a ring of frames */
    size_t lengths[INDEL_MAX_DELAY + 1];
    float* alpha;
    uint64_t detections;

    size_t checks;
    uint32_t *check_start, *check_bits;
    float *llrs, *posteriors, *messages;
    uint8_t* bits;
};

static void set_model(indel_plain_receiver* r, const indel_model* model)
{
    r->max_drift = model->max_drift;
    r->states = 2 * model->max_drift + 1;
    r->p_pass = (float)(1 - model->p_ins - model->p_del);
    r->agreement = (float)((1 - 2 * model->p_sub) * (1 - 1e-6));
    for (int d = 0; d < r->states - 1; d++) {
        r->p_up[d] = (float)model->p_ins;
        r->p_down[d + 1] = (float)model->p_del;
    }
    r->p_up[0] = r->p_down[r->states - 1] = 1 - r->p_pass;
}

indel_plain_receiver* indel_plain_receiver_create(const indel_scheme* scheme,
                                                  const indel_model* model, int max_iterations,
                                                  indel_error* error)
{
    const indel_kernels* kernels = indel_kernels_select(error);
    if (!kernels || !indel_check_range("max_drift", model->max_drift, 1, INDEL_MAX_DRIFT, error))
        return NULL;
    indel_plain_receiver* r = indel_object_create(sizeof *r, error);
    if (!r)
        return NULL;
    const size_t n = scheme->n;
    const size_t edges = (size_t)scheme->code->matrix.edge_count * scheme->code->matrix.lift;
    r->scheme = scheme;
    r->max_iterations = max_iterations;
    set_model(r, model);
    indel_llr_buffer_init(&r->wire, scheme, kernels, &r->pool);
    indel_priors_init(&r->priors, &r->wire, NULL, &r->pool);
    r->stride = n + r->states;
    r->checks = indel_ldpc_code_rows(scheme->code);
    r->received = indel_pool_calloc(&r->pool, (scheme->max_delay + 1) * r->stride, sizeof(float));
    r->alpha = indel_pool_calloc(&r->pool, (n + 1) * r->states, sizeof(float));
    r->check_start = indel_pool_calloc(&r->pool, r->checks + 1, sizeof(uint32_t));
    r->check_bits = indel_pool_calloc(&r->pool, edges, sizeof(uint32_t));
    r->messages = indel_pool_calloc(&r->pool, edges, sizeof(float));
    r->llrs = indel_pool_calloc(&r->pool, n, sizeof(float));
    r->posteriors =
        indel_pool_calloc(&r->pool, indel_ldpc_code_columns(scheme->code), sizeof(float));
    r->bits = indel_pool_calloc(&r->pool, scheme->k, 1);
    if (!indel_pool_check(&r->pool, error)) {
        indel_plain_receiver_destroy(r);
        return NULL;
    }
    for (size_t c = 0; c < r->checks; c++)
        r->check_start[c + 1] =
            r->check_start[c] +
            (uint32_t)indel_ldpc_code_row(scheme->code, c, r->check_bits + r->check_start[c]);
    return r;
}

void indel_plain_receiver_destroy(indel_plain_receiver* receiver)
{
    if (receiver)
        indel_pool_free(receiver->pool);
}

static void normalize(const float* from, float* to, int states)
{
    float sum = 1e-30F;
    for (int d = 0; d < states; d++)
        sum += from[d];
    for (int d = 0; d < states; d++)
        to[d] = from[d] / sum;
}

static void forward(indel_plain_receiver* r, const indel_detection* frame)
{
    const int states = r->states;
    float* a = memset(r->alpha, 0, states * sizeof(float));
    a[r->max_drift] = 1;
    for (size_t j = 0; j < r->scheme->n; j++, a += states) {
        const float match = r->agreement * frame->priors[j];
        float next[INDEL_MAX_STATES];
        for (int d = 0; d < states; d++) {
            next[d] = a[d] * r->p_pass * (1 + match * frame->received[j + d]);
            if (d > 0)
                next[d] += a[d - 1] * r->p_up[d - 1];
            if (d < states - 1)
                next[d] += a[d + 1] * r->p_down[d + 1];
        }
        normalize(next, a + states, states);
    }
}

static void backward(const indel_plain_receiver* r, const indel_detection* frame)
{
    const int states = r->states;
    float padded[INDEL_MAX_STATES + 2] = {0};
    float* b = padded + 1;
    b[frame->length - (ptrdiff_t)r->scheme->n + r->max_drift] = 1;
    for (size_t j = r->scheme->n; j-- > 0;) {
        const float* a = r->alpha + j * states;
        const float* y = frame->received + j;
        const float match = r->agreement * frame->priors[j];
        float slip[INDEL_MAX_STATES];
        float next[INDEL_MAX_STATES];
        for (int d = 0; d < states; d++) {
            slip[d] = r->p_up[d] * b[d + 1] + r->p_down[d] * b[d - 1];
            next[d] = slip[d] + b[d] * r->p_pass * (1 + match * y[d]);
        }
        if (frame->kinds[j % r->scheme->period] & INDEL_WANTED) {
            float one = 1e-30F;
            float zero = 1e-30F;
            for (int d = 0; d < states; d++) {
                one += a[d] * (slip[d] + b[d] * r->p_pass * (1 + r->agreement * y[d]));
                zero += a[d] * (slip[d] + b[d] * r->p_pass * (1 - r->agreement * y[d]));
            }
            frame->odds[j] = one / zero;
        }
        normalize(next, b, states);
    }
}

static void update_check(indel_plain_receiver* r, size_t check)
{
    const uint32_t* bits = r->check_bits + r->check_start[check];
    float* messages = r->messages + r->check_start[check];
    const int degree = (int)(r->check_start[check + 1] - r->check_start[check]);
    float factor[INDEL_MAX_DEGREE];
    float before[INDEL_MAX_DEGREE];
    float product = 0.999999F;
    for (int e = 0; e < degree; e++) {
        r->posteriors[bits[e]] -= messages[e];
        before[e] = product;
        product *= factor[e] = -tanhf(r->posteriors[bits[e]] / 2);
    }
    product = 1;
    for (int e = degree - 1; e >= 0; e--) {
        messages[e] = -2 * atanhf(before[e] * product);
        r->posteriors[bits[e]] += messages[e];
        product *= factor[e];
    }
}

static bool all_checks_hold(const indel_plain_receiver* r)
{
    for (size_t c = 0; c < r->checks; c++) {
        bool odd = false;
        for (uint32_t e = r->check_start[c]; e < r->check_start[c + 1]; e++)
            odd ^= r->posteriors[r->check_bits[e]] > 0;
        if (odd)
            return false;
    }
    return true;
}

/* Leaves the extrinsic output in `llrs`. */
static indel_ldpc_result decode(indel_plain_receiver* r)
{
    const uint32_t* sent = r->scheme->code->sent;
    memset(r->posteriors, 0, indel_ldpc_code_columns(r->scheme->code) * sizeof(float));
    for (size_t i = 0; i < r->scheme->code_bits; i++)
        r->posteriors[sent[i]] = r->llrs[i];
    memset(r->messages, 0, r->check_start[r->checks] * sizeof(float));
    indel_ldpc_result result = {all_checks_hold(r), 0};
    for (; !result.converged && result.iterations < r->max_iterations; result.iterations++) {
        for (size_t c = 0; c < r->checks; c++)
            update_check(r, c);
        result.converged = all_checks_hold(r);
    }
    for (size_t i = 0; i < r->scheme->k; i++)
        r->bits[i] = r->posteriors[r->scheme->code->information.positions[i]] > 0;
    for (size_t i = 0; i < r->scheme->code_bits; i++)
        r->llrs[i] = result.converged ? copysignf(INFINITY, r->posteriors[sent[i]])
                                      : r->posteriors[sent[i]] - r->llrs[i];
    return result;
}

bool indel_plain_receiver_push(indel_plain_receiver* receiver, int64_t frame, int64_t codewords,
                               const uint8_t* bits, size_t length, indel_decoded* decoded)
{
    indel_plain_receiver* r = receiver;
    const int frames = r->scheme->max_delay + 1;
    r->lengths[frame % frames] = length;
    indel_bits_to_signs(bits, length, r->received + frame % frames * r->stride + r->max_drift);
    indel_priors_enter(&r->priors, frame, codewords);
    const int64_t index = frame - r->scheme->max_delay;
    if (index < 0)
        return false;

    for (int delay = 0; delay < frames; delay++) {
        indel_detection detection;
        if (!indel_priors_detection(&r->priors, index, delay, &detection))
            continue;
        detection.received = r->received + (index + delay) % frames * r->stride;
        detection.length = (ptrdiff_t)r->lengths[(index + delay) % frames];
        forward(r, &detection);
        backward(r, &detection);
        r->detections++;
    }
    for (size_t j = 0; j < r->scheme->n; j++)
        r->wire.values[j] = logf(r->wire.values[j]);
    indel_llr_buffer_to_code(&r->wire, index, r->llrs);
    const indel_ldpc_result result = decode(r);
    *decoded = (indel_decoded){.index = index,
                               .bits = r->bits,
                               .converged = result.converged,
                               .effort = {.iterations = result.iterations}};
    indel_llr_buffer_from_code(&r->wire, index, r->llrs);
    indel_priors_learn(&r->priors, index);
    return true;
}

uint64_t indel_plain_receiver_detections(const indel_plain_receiver* receiver)
{
    return receiver->detections;
}

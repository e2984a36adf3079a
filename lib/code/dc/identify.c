/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Scores are log-likelihood ratios in nats. A wrong guess passes x with a probability below
 * exp(-x), and a right one falls below -x just as seldom. */
#include "code/dc/identify.h"

#include "base/support/random.h"
#include "code/ldpc/ldpc_code.h"
#include <math.h>

enum { SAMPLES = INDEL_TAIL_TEST_BITS, CHECKS = 512, SURE = 30, LIKELY = 2, HOPELESS = -12 };

static const float TRUST = 0.98F; /* so that one bad value cannot decide a score */

/* For a soft bit that should be positive. */
static float score_of(float soft)
{
    return logf(1 + TRUST * soft);
}

/* The same score, with one logarithm for a run of bits. */
bool indel_identify_tail(const indel_llr_buffer* llr_buffer)
{
    enum { RUN = 128 };
    const indel_scheme* s = llr_buffer->scheme;
    const uint64_t seed = indel_scheme_seed(s, 1, 1);
    float soft[SAMPLES] = {0};
    for (size_t i = 0; i < SAMPLES && i < s->code_bits; i++) {
        const uint32_t j = s->deinterleaver[i * indel_sampling_step(s, SAMPLES)];
        soft[i] = llr_buffer->values[j] * (float)(2 * indel_random_bit(seed, j) - 1);
    }
    llr_buffer->kernels->soften(soft, SAMPLES, soft);
    double score = 0;
    for (int first = 0; first < SAMPLES; first += RUN) {
        double product = 1;
        for (int i = first; i < first + RUN; i++)
            product *= 1 + TRUST * soft[i];
        score += log(product);
    }
    return score > SURE;
}

typedef struct {
    size_t row;
    float even; /* the soft bit that says so of the scrambled bits' sum */
} telling_check;

static float score_index(const indel_scheme* s, const telling_check* checks, int count,
                         int64_t index)
{
    const uint64_t seed = indel_scheme_seed(s, index, INT64_MAX);
    uint32_t bits[INDEL_MAX_DEGREE];
    float score = 0;
    for (int i = 0; i < count && score > HOPELESS; i++) {
        uint8_t odd = 0;
        for (size_t e = indel_ldpc_code_row(s->code, checks[i].row, bits); e-- > 0;)
            odd ^= indel_random_bit(seed, s->deinterleaver[s->code->indices[bits[e]]]);
        score += score_of(odd ? -checks[i].even : checks[i].even);
    }
    return score;
}

int64_t indel_identify_index(const indel_scheme* scheme, const float* llrs)
{
    telling_check checks[CHECKS];
    uint32_t bits[INDEL_MAX_DEGREE];
    int count = 0;
    for (size_t row = 0; row < indel_ldpc_code_rows(scheme->code) && count < CHECKS; row++) {
        float even = 1;
        for (size_t e = indel_ldpc_code_row(scheme->code, row, bits); e-- > 0;) {
            const int32_t index = scheme->code->indices[bits[e]];
            even *= index == INDEL_PUNCTURED ? 0 : -tanhf(llrs[scheme->deinterleaver[index]] / 2);
        }
        if (fabsf(even) > 0.1F)
            checks[count++] = (telling_check){row, even};
    }
    int64_t best = -1;
    float best_score = LIKELY;
    for (int64_t index = 0; index < scheme->burst_length && best_score < SURE; index++) {
        const float score = score_index(scheme, checks, count, index);
        if (score > best_score) {
            best = index;
            best_score = score;
        }
    }
    return best;
}

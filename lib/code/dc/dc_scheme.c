/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/dc/dc_scheme.h"

#include "base/support/bits.h"
#include "base/support/fail.h"
#include "base/support/numbers.h"
#include "base/support/random.h"
#include "code/ldpc/ldpc_code.h"
#include <math.h>
#include <string.h>

/* Seeds, from the scheme's base. */
enum { PILOT_SEED = -1, TAIL_SEED = 1, IDLE_SEED = 64 };

/* Lists the code's bits by the delay that they are meant for, and the wire's by the delay that they
 * have, and pairs them off. `shuffled` is the order within a delay, and is used up. */
static void assign_delays(indel_scheme* s, uint32_t* shuffled)
{
    const indel_matrix* m = &s->code->matrix;
    const uint8_t* meant = s->code->column_delays;
    uint32_t next_bit[INDEL_MAX_DELAY + 2] = {0}, next_place[INDEL_MAX_DELAY + 2] = {0};
    for (int column = 0; column < m->columns; column++)
        next_bit[meant[column] + 1] += (uint32_t)m->lift;
    for (size_t first = 0; first < s->period && first < s->n; first++)
        if (s->delays[first] != INDEL_PILOT)
            next_place[s->delays[first] + 1] += (s->n - first + s->period - 1) / s->period;
    for (int delay = 1; delay <= INDEL_MAX_DELAY; delay++) {
        next_bit[delay] += next_bit[delay - 1];
        next_place[delay] += next_place[delay - 1];
    }
    for (size_t i = 0; i < s->code_bits; i++)
        s->interleaver[next_bit[meant[shuffled[i] / (uint32_t)m->lift]]++] = shuffled[i];
    memcpy(shuffled, s->interleaver, s->code_bits * sizeof *shuffled);
    for (uint32_t j = 0; j < s->n; j++) {
        const int delay = s->delays[j % (uint32_t)s->period];
        s->interleaver[j] = delay == INDEL_PILOT ? 0 : shuffled[next_place[delay]++];
    }
}

bool indel_delays_check(const int* delays, size_t count, indel_error* error)
{
    bool ok = indel_check_range("the number of delays", (long long)count, 1, INDEL_MAX_DELAY_COUNT,
                                error);
    size_t pilots = 0;
    for (size_t i = 0; ok && i < count; i++) {
        pilots += delays[i] == INDEL_PILOT;
        ok = delays[i] == INDEL_PILOT ||
             indel_check_range("each of the delays", delays[i], 0, INDEL_MAX_DELAY, error);
    }
    return ok && (2 * pilots <= count ||
                  indel_fail(error,
                             "each of the delays must be from 0 to %d, but up to half of "
                             "them may be %d, for a standing pilot",
                             INDEL_MAX_DELAY, INDEL_PILOT));
}

size_t indel_frame_length_for(size_t code_bits, const int* delays, size_t count)
{
    size_t length = 0;
    for (size_t placed = 0; placed < code_bits; length++)
        placed += delays[length % count] != INDEL_PILOT;
    return length;
}

static void lay_out(indel_scheme* s, const int* delays)
{
    for (size_t i = 0; i < s->period; i++) {
        s->delays[i] = delays[i];
        s->max_delay = (int)indel_max(s->max_delay, delays[i]);
        s->standing |= delays[i] == INDEL_PILOT;
    }
    s->n = indel_frame_length_for(s->code_bits, delays, s->period);
    s->base = INDEL_WIRE_SEED + (s->standing ? (uint64_t)s->k << 24 : 0);
}

static void interleave(indel_scheme* s)
{
    uint32_t* shuffled = s->deinterleaver; /* until that is made */
    for (uint32_t i = 0; i < s->code_bits; i++)
        shuffled[i] = i;
    indel_random random = {.seed = INDEL_WIRE_SEED};
    indel_random_shuffle(&random, shuffled, (uint32_t)s->code_bits);
    if (s->code && s->code->column_delays)
        assign_delays(s, shuffled);
    else
        for (size_t j = 0, i = 0; j < s->n; j++)
            s->interleaver[j] = s->delays[j % s->period] == INDEL_PILOT ? 0 : shuffled[i++];
    for (uint32_t j = 0; j < s->n; j++)
        if (s->delays[j % (uint32_t)s->period] != INDEL_PILOT)
            s->deinterleaver[s->interleaver[j]] = j;
}

static indel_scheme* create(const indel_ldpc_code* code, size_t code_bits, const int* delays,
                            size_t delay_count, size_t burst_length, indel_error* error)
{
    indel_scheme* s = indel_delays_check(delays, delay_count, error)
                          ? indel_object_create(sizeof *s, error)
                          : NULL;
    if (!s)
        return NULL;
    s->code = code;
    s->code_bits = code_bits;
    s->k = code ? indel_ldpc_code_k(code) : 0;
    s->period = delay_count;
    s->burst_length = (int64_t)burst_length;
    lay_out(s, delays);
    s->interleaver = indel_pool_calloc(&s->pool, s->n, sizeof *s->interleaver);
    s->deinterleaver = indel_pool_calloc(&s->pool, code_bits, sizeof *s->deinterleaver);
    if (!indel_check_range("burst_length", (long long)burst_length, 1,
                           s->standing ? INDEL_MAX_PILOTED_BURST_LENGTH : INDEL_MAX_BURST_LENGTH,
                           error) ||
        !indel_pool_check(&s->pool, error)) {
        indel_scheme_destroy(s);
        return NULL;
    }
    interleave(s);
    return s;
}

indel_scheme* indel_scheme_create(const indel_ldpc_code* code, const int* delays,
                                  size_t delay_count, size_t burst_length, indel_error* error)
{
    return create(code, indel_ldpc_code_n(code), delays, delay_count, burst_length, error);
}

indel_scheme* indel_scheme_create_uncoded(size_t code_bits, const int* delays, size_t delay_count,
                                          size_t burst_length, indel_error* error)
{
    return create(NULL, code_bits, delays, delay_count, burst_length, error);
}

void indel_scheme_destroy(indel_scheme* scheme)
{
    if (scheme)
        indel_pool_free(scheme->pool);
}

int indel_scheme_max_delay(const indel_scheme* scheme)
{
    return scheme->max_delay;
}

size_t indel_scheme_frame_length(const indel_scheme* scheme)
{
    return scheme->n;
}

double indel_scheme_rate(const indel_scheme* scheme)
{
    return (double)scheme->k / (double)scheme->n;
}

/* A good code needs more than its rate, by a gap that shrinks with its length. The two constants
 * are fitted to where the built-in profiles stop decoding. */
double indel_information_needed_for(size_t code_bits, size_t k)
{
    const double rate = (double)k / (double)code_bits;
    return rate + sqrt(rate * (1 - rate)) * (0.036 + 5.4 / sqrt((double)code_bits));
}

double indel_scheme_needed_information(const indel_scheme* scheme)
{
    return indel_information_needed_for(scheme->code_bits, scheme->k);
}

double indel_scheme_ample_margin(const indel_scheme* scheme)
{
    return fmin(0.12, (1 - indel_scheme_needed_information(scheme)) / 2);
}

uint64_t indel_scheme_seed(const indel_scheme* scheme, int64_t index, int64_t codewords)
{
    return scheme->base + (uint64_t)(index < codewords ? INDEL_SCRAMBLER_SEED + index
                                                       : TAIL_SEED + index - codewords);
}

uint8_t indel_scheme_pilot(const indel_scheme* scheme, int64_t bit)
{
    return indel_random_bit(scheme->base + (uint64_t)PILOT_SEED, (uint64_t)bit);
}

void indel_scheme_idle_frame(const indel_scheme* scheme, uint8_t* bits)
{
    indel_bits_random(scheme->base + IDLE_SEED, bits, scheme->n);
}

/* Sets every `period`-th bit of a frame, from the first on, to a sequence that starts the frame at
 * `offset`. One draw serves several of them. */
static void put_sequence(const indel_scheme* scheme, uint64_t seed, uint64_t offset, size_t first,
                         uint8_t* bits)
{
    const uint64_t end = offset + scheme->n, period = scheme->period;
    for (uint64_t at = offset + first; at < end;) {
        const uint64_t word = at / 64, draw = indel_random_at(seed, word);
        for (; at < end && at / 64 == word; at += period)
            bits[at - offset] = draw >> (63 - at % 64) & 1;
    }
}

void indel_scheme_put_filler(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                             uint8_t* bits)
{
    for (size_t first = 0; first < scheme->period; first++) {
        const int64_t index = frame - scheme->delays[first];
        if (scheme->delays[first] == INDEL_PILOT)
            put_sequence(scheme, scheme->base + (uint64_t)PILOT_SEED, (uint64_t)frame * scheme->n,
                         first, bits);
        else if (index < 0 || index >= codewords)
            put_sequence(scheme, indel_scheme_seed(scheme, index, codewords), 0, first, bits);
    }
}

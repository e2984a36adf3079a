#include "dc/scheme.h"

#include "ldpc/code.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/random.h"
#include <string.h>

static const uint64_t TAIL_SEED = INDEL_WIRE_SEED + 1;
static const uint64_t IDLE_SEED = INDEL_WIRE_SEED + 64;

/* Lists the code's bits by the delay that they are meant for, and the wire's by the delay that they
 * have, and pairs them off. `shuffled` is the order within a delay. */
static void assign_delays(indel_scheme* s, const uint32_t* shuffled, uint32_t* interleaver)
{
    const indel_ldpc_code* code = s->code;
    size_t j = 0;
    int delay = 0;
    for (int meant = 0; meant <= INDEL_MAX_DELAY; meant++)
        for (size_t i = 0; i < s->n; i++) {
            if (code->column_delays[shuffled[i] / code->matrix.lift] != meant)
                continue;
            for (; j == s->n || s->delays[j % s->period] != delay; j = j == s->n ? 0 : j + 1)
                delay += j == s->n;
            interleaver[j++] = shuffled[i];
        }
}

bool indel_delays_check(const int* delays, size_t count, indel_error* error)
{
    bool ok = indel_check_range("the number of delays", (long long)count, 1, INDEL_MAX_DELAY_COUNT,
                                error);
    for (size_t i = 0; ok && i < count; i++)
        ok = indel_check_range("each of the delays", delays[i], 0, INDEL_MAX_DELAY, error);
    return ok;
}

indel_scheme* indel_scheme_create(const indel_ldpc_code* code, const int* delays,
                                  size_t delay_count, size_t burst_length, indel_error* error)
{
    if (!indel_delays_check(delays, delay_count, error) ||
        !indel_check_range("burst_length", (long long)burst_length, 1, INDEL_MAX_BURST_LENGTH,
                           error))
        return NULL;
    indel_scheme* s = indel_object_create(sizeof *s, error);
    if (!s)
        return NULL;
    s->code = code;
    s->n = indel_ldpc_code_n(code);
    s->k = indel_ldpc_code_k(code);
    s->period = delay_count;
    s->burst_length = (int64_t)burst_length;
    for (size_t i = 0; i < delay_count; i++) {
        s->delays[i] = delays[i];
        if (s->max_delay < delays[i])
            s->max_delay = delays[i];
    }
    s->interleaver = indel_pool_take(&s->pool, s->n, sizeof *s->interleaver);
    s->deinterleaver = indel_pool_take(&s->pool, s->n, sizeof *s->deinterleaver);
    if (!indel_pool_check(&s->pool, error)) {
        indel_scheme_destroy(s);
        return NULL;
    }
    for (uint32_t j = 0; j < s->n; j++)
        s->interleaver[j] = j;
    indel_random random = {.seed = INDEL_WIRE_SEED};
    indel_random_shuffle(&random, s->interleaver, (uint32_t)s->n);
    if (code->column_delays)
        assign_delays(s, memcpy(s->deinterleaver, s->interleaver, s->n * sizeof *s->interleaver),
                      s->interleaver);
    for (uint32_t j = 0; j < s->n; j++)
        s->deinterleaver[s->interleaver[j]] = j;
    return s;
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

uint64_t indel_scheme_seed(int64_t index, int64_t codewords)
{
    return index < codewords ? INDEL_SCRAMBLER_SEED + (uint64_t)index
                             : TAIL_SEED + (uint64_t)(index - codewords);
}

void indel_scheme_idle_frame(const indel_scheme* scheme, uint8_t* bits)
{
    indel_bits_random(IDLE_SEED, bits, scheme->n);
}

void indel_scheme_put_filler(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                             uint8_t* bits)
{
    for (size_t first = 0; first < scheme->period; first++) {
        const int64_t index = frame - scheme->delays[first];
        if (index >= 0 && index < codewords)
            continue;
        const uint64_t seed = indel_scheme_seed(index, codewords);
        for (size_t j = first; j < scheme->n; j += scheme->period)
            bits[j] = indel_random_bit(seed, j);
    }
}

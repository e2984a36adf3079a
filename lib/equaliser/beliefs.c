#include "equaliser/beliefs.h"

#include "support/numbers.h"
#include "support/vectors.h"

enum { SEGMENT = INDEL_SEGMENT };

static const float SUREST = 16; /* LLR */

/* Of the symbols from this slot on; 0 where the pilots have nothing. */
static void copy_priors(const indel_beliefs* b, int64_t slot, int count, int8_t* priors)
{
    const indel_pilots* p = b->pilots;
    const int64_t first = (slot - b->origin) * b->alphabet->bits;
    const int64_t length = (int64_t)count * b->alphabet->bits, size = p->capacity * p->length;
    const int64_t high = indel_min(first + length, p->high * p->length);
    memset(priors, 0, (size_t)length);
    for (int64_t at = indel_max(first, p->low * p->length), run; at < high; at += run) {
        run = indel_min(high - at, size - at % size);
        memcpy(priors + (at - first), p->priors + at % size, (size_t)run);
    }
}

/* Returns the mean variance. */
static float estimate(const indel_beliefs* b, int64_t segment, const indel_complex* symbols,
                      const float* precisions, indel_complex* means)
{
    int8_t priors[SEGMENT * INDEL_MOST_BITS];
    float variances[SEGMENT], sum;
    copy_priors(b, segment * SEGMENT, SEGMENT, priors);
    b->kernels->estimate_symbols(&(indel_soft_symbols){.alphabet = b->alphabet,
                                                       .count = SEGMENT,
                                                       .symbols = (const float*)symbols,
                                                       .precisions = precisions,
                                                       .priors = priors,
                                                       .means = (float*)means,
                                                       .variances = variances});
    for (int64_t k = 0, early = b->origin - segment * SEGMENT;
         b->led_in && k < SEGMENT && k < early; k++) {
        means[k] = early - k <= INDEL_LEAD_IN ? b->lead_in[INDEL_LEAD_IN - (early - k)] : 0;
        variances[k] = 0;
    }
    volk_32f_accumulator_s32f(&sum, variances, SEGMENT);
    return sum / SEGMENT;
}

float indel_beliefs_expect(const indel_beliefs* beliefs, int64_t segment, indel_complex* means)
{
    static const indel_complex NOTHING[SEGMENT];
    return estimate(beliefs, segment, NOTHING, (const float*)NOTHING, means);
}

void indel_beliefs_reset(const indel_beliefs* beliefs, indel_stretch stretch)
{
    indel_slots* s = beliefs->slots;
    for (int64_t segment = stretch.from; segment < stretch.to; segment++)
        s->variances[indel_slots_entry(s, segment)] =
            indel_beliefs_expect(beliefs, segment, s->means + indel_slots_place(s, segment));
}

/* Expectation propagation: the posterior's mean and variance, with the equalised symbols' own
 * Gaussian divided out again. Those can then cancel echoes and train the taps, as pilots do. */
static void update(const indel_beliefs* b, int64_t segment)
{
    const int64_t place = indel_slots_place(b->slots, segment);
    const indel_complex* symbols = b->slots->equalised + place;
    indel_complex *means = b->slots->means + place, errors[SEGMENT];
    float *precisions = b->slots->precisions + place, precision, spread;
    float variance = estimate(b, segment, symbols, precisions, means);

    /* Symbols that are further from their points than was claimed are believed that much less. */
    float squares[SEGMENT];
    volk_32f_x2_subtract_32f((float*)errors, (float*)means, (const float*)symbols, 2 * SEGMENT);
    volk_32fc_magnitude_squared_32f(squares, errors, SEGMENT);
    volk_32f_x2_dot_prod_32f(&spread, squares, precisions, SEGMENT);
    volk_32f_accumulator_s32f(&precision, precisions, SEGMENT);
    precision /= SEGMENT;
    const float excess = spread / SEGMENT + variance * precision;
    if (excess > 1.3F) {
        volk_32f_s32f_multiply_32f(precisions, precisions, 1 / excess, SEGMENT);
        precision /= excess;
        variance = estimate(b, segment, symbols, precisions, means);
    }

    const float own = fmaxf(0, fminf(variance * precision, fminf(1 - variance, 0.7F)));
    for (int k = 0; k < SEGMENT; k++)
        means[k] += own / (1 - own) * (means[k] - symbols[k]);
    b->slots->variances[indel_slots_entry(b->slots, segment)] = variance / (1 - own);
}

void indel_beliefs_update(const indel_beliefs* beliefs, indel_stretch stretch)
{
    for (int64_t segment = stretch.from; segment < stretch.to; segment++)
        update(beliefs, segment);
}

/* Bits that wait for the kernel, each with its symbol. */
typedef struct {
    indel_complex symbols[SEGMENT];
    float precisions[SEGMENT], llrs[SEGMENT];
    int8_t priors[SEGMENT * INDEL_MOST_BITS];
    int32_t wanted[SEGMENT];
} batch;

/* `lag` counts bits from the start of the slot `first`, whose priors have this place in the ring.
 */
static void gather(const indel_beliefs* b, int64_t first, indel_bit_ring ring, uint32_t lag,
                   batch* job, ptrdiff_t k)
{
    const uint32_t bits = (uint32_t)b->alphabet->bits, place = lag % bits;
    const int64_t slot = first + lag / bits, at = slot & (b->slots->size - 1);
    const indel_stretch held = b->slots->held;
    const bool there = slot >= held.from * SEGMENT && slot < held.to * SEGMENT;
    job->symbols[k] = there ? b->slots->equalised[at] : 0;
    job->precisions[k] = there ? b->slots->precisions[at] : 0;
    job->wanted[k] = 1 << (bits - 1 - place);
    const int8_t* priors = b->pilots->priors + indel_ring_place(ring, lag - place);
    for (uint32_t i = 0; i < bits; i++)
        job->priors[k * bits + i] = (int8_t)(there && i != place ? priors[i] : 0);
}

void indel_beliefs_llrs(const indel_beliefs* beliefs, int64_t index, size_t count, float* wire)
{
    const indel_pilots* p = beliefs->pilots;
    const indel_scheme* s = p->scheme;
    const int64_t bit = index * (int64_t)s->n, first = indel_beliefs_slot_of(beliefs, bit);
    const uint32_t into = (uint32_t)((bit + p->phase) % beliefs->alphabet->bits);
    indel_bit_ring ring = indel_pilots_ring(p, index);
    ring.first -= into;
    const bool all = count >= s->code_bits;
    const size_t total = all ? s->n : count;
    batch job = {.symbols = {0}};
    for (size_t done = 0; done < total; done += SEGMENT) {
        const size_t run = total - done < SEGMENT ? total - done : SEGMENT;
        uint32_t places[SEGMENT];
        for (size_t k = 0; k < run; k++) {
            places[k] = all ? (uint32_t)(done + k) : s->deinterleaver[done + k];
            gather(beliefs, first, ring, into + (uint32_t)indel_pilots_lag(p, places[k]), &job,
                   (ptrdiff_t)k);
        }
        beliefs->kernels->estimate_symbols(&(indel_soft_symbols){.alphabet = beliefs->alphabet,
                                                                 .count = SEGMENT,
                                                                 .symbols = (float*)job.symbols,
                                                                 .precisions = job.precisions,
                                                                 .priors = job.priors,
                                                                 .wanted = job.wanted,
                                                                 .llrs = job.llrs});
        for (size_t k = 0; k < run; k++) {
            const float llr = job.llrs[k];
            wire[places[k]] = llr > SUREST ? SUREST : llr < -SUREST ? -SUREST : llr;
        }
    }
}

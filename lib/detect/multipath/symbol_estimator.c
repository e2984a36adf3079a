/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Soft symbols by expectation propagation (EP). An equalised symbol z with the precision p, and the
 * priors of its bits, give a posterior over the constellation with the mean u and the variance s.
 * Fed back as it is, that would return z to the equaliser that made it, and errors would confirm
 * themselves. EP takes the posterior as Gaussian and divides z's own Gaussian out of it. With w = s
 * p,
 *
 *     mean     = u + w / (1 - w) (u - z)
 *     variance = s / (1 - w).
 *
 * Those are extrinsic, so decisions can cancel echoes and train the taps just as pilots do. One
 * variance serves a whole segment.
 *
 * Reference: "Iterative Equalization with Decision Feedback based on Expectation Propagation",
 * arXiv:1804.01935. */
#include "detect/multipath/symbol_estimator.h"

#include "base/support/numbers.h"
#include "base/support/vectors.h"
#include "code/dc/identify.h"
#include "detect/multipath/parameters.h"
#include <assert.h>

enum { SEGMENT = INDEL_SEGMENT };

void indel_symbol_estimator_init(indel_symbol_estimator* estimator, const indel_kernels* kernels,
                                 indel_symbol_buffers* buffers)
{
    *estimator = (indel_symbol_estimator){.kernels = kernels, .buffers = buffers};
}

static void prepare_resyncs(indel_symbol_estimator* e)
{
    e->has_resyncs = true;
    indel_resync(e->mode, e->pilots->scheme, 0, (float*)e->resync);
    indel_mirror_if(e->mirrored, (float*)e->resync, INDEL_RESYNC);
}

void indel_symbol_estimator_start(indel_symbol_estimator* estimator, const indel_pilots* pilots,
                                  const indel_sync_estimate* sync, int64_t origin)
{
    assert(sync->alphabet->points);
    estimator->pilots = pilots;
    estimator->alphabet = sync->alphabet;
    estimator->mode = sync->mode;
    estimator->mirrored = sync->mirrored;
    estimator->origin = origin;
    estimator->has_lead_in = estimator->has_resyncs = false;
    if (sync->has_resyncs)
        prepare_resyncs(estimator);
}

void indel_symbol_estimator_expect_lead_in(indel_symbol_estimator* estimator, int missing)
{
    indel_symbol_estimator* e = estimator;
    assert(missing >= 0 && missing < INDEL_LEAD_IN);
    e->has_lead_in = true;
    indel_lead_in(e->mode, (float*)e->lead_in);
    if (e->has_resyncs)
        indel_mode_word(e->mode, INDEL_BEFORE_RESYNCS, (float*)(e->lead_in + INDEL_SYNC));
    indel_mirror_if(e->mirrored, (float*)e->lead_in, INDEL_LEAD_IN);
    indel_clear(e->lead_in, missing);
}

void indel_symbol_estimator_expect_resyncs(indel_symbol_estimator* estimator, int64_t bit)
{
    const int64_t symbol = indel_symbol_estimator_symbol_of(estimator, bit);
    prepare_resyncs(estimator);
    estimator->origin -= indel_symbol_estimator_symbol_of(estimator, bit) - symbol;
}

void indel_symbol_estimator_shift(indel_symbol_estimator* estimator, int symbols)
{
    estimator->origin += symbols;
}

/* Those of `count` symbols that have no resync among them; 0 where the pilots have nothing. */
static void copy_priors(const indel_symbol_estimator* e, int64_t symbol, int count, int8_t* priors)
{
    const indel_pilots* p = e->pilots;
    const int64_t first = indel_symbol_estimator_bits_before(e, symbol);
    const int64_t length = (int64_t)count * e->alphabet->bits, size = p->capacity * p->tile_length;
    const int64_t high = indel_min(first + length, p->high * p->tile_length);
    memset(priors, 0, (size_t)length);
    for (int64_t at = indel_max(first, p->low * p->tile_length), run; at < high; at += run) {
        run = indel_min(high - at, size - at % size);
        memcpy(priors + (at - first), p->priors + at % size, (size_t)run);
    }
}

/* The part of a resync that lies in a segment. */
typedef struct {
    int first, count; /* among the segment's symbols */
    int64_t number;
    int into; /* the resync, at the first of those */
} resync_part;

static resync_part resync_in(const indel_symbol_estimator* e, int64_t segment)
{
    const int64_t place = segment * SEGMENT - e->origin;
    const int64_t into = place % INDEL_RESYNC_PERIOD - INDEL_RESYNC_INTERVAL;
    if (!e->has_resyncs || into <= -SEGMENT)
        return (resync_part){.first = SEGMENT};
    const int first = (int)indel_max(0, -into);
    return (resync_part){first, (int)indel_min(SEGMENT, INDEL_RESYNC - into) - first,
                         place / INDEL_RESYNC_PERIOD + 1, (int)into + first};
}

static void put_resync(const indel_symbol_estimator* e, resync_part part, indel_complex* means,
                       float* variances)
{
    indel_complex word[INDEL_POSITION_WORD];
    if (part.into + part.count > INDEL_LEAD_IN) {
        indel_position_word(e->mode, e->pilots->scheme, part.number, (float*)word);
        indel_mirror_if(e->mirrored, (float*)word, INDEL_POSITION_WORD);
    }
    for (int k = part.first, i = part.into; k < part.first + part.count; k++, i++) {
        means[k] = i < INDEL_LEAD_IN ? e->resync[i] : word[i - INDEL_LEAD_IN];
        variances[k] = 0;
    }
}

/* Gives the posterior means of a segment's symbols, and returns their mean variance. */
static float posterior(const indel_symbol_estimator* e, int64_t segment,
                       const indel_complex* symbols, const float* precisions, indel_complex* means)
{
    int8_t priors[SEGMENT * INDEL_MAX_SYMBOL_BITS];
    float variances[SEGMENT], sum;
    const resync_part resync = resync_in(e, segment);
    const ptrdiff_t after = resync.first + resync.count;
    copy_priors(e, segment * SEGMENT, (int)after, priors);
    copy_priors(e, segment * SEGMENT + after, SEGMENT - (int)after,
                priors + after * e->alphabet->bits);
    e->kernels->estimate_symbols(&(indel_soft_symbols){.alphabet = e->alphabet,
                                                       .count = SEGMENT,
                                                       .symbols = (const float*)symbols,
                                                       .precisions = precisions,
                                                       .priors = priors,
                                                       .means = (float*)means,
                                                       .variances = variances});
    put_resync(e, resync, means, variances);
    const int64_t early = e->origin - segment * SEGMENT; /* symbols before the burst */
    for (int64_t k = 0; e->has_lead_in && k < SEGMENT && k < early; k++) {
        means[k] = early - k <= INDEL_LEAD_IN ? e->lead_in[INDEL_LEAD_IN - (early - k)] : 0;
        variances[k] = 0;
    }
    volk_32f_accumulator_s32f(&sum, variances, SEGMENT);
    return sum / SEGMENT;
}

float indel_symbol_estimator_expect(const indel_symbol_estimator* estimator, int64_t segment,
                                    indel_complex* means)
{
    static const indel_complex NOTHING[SEGMENT];
    return posterior(estimator, segment, NOTHING, (const float*)NOTHING, means);
}

static void reset(const void* estimator, int64_t segment, const indel_workspace* unused)
{
    (void)unused;
    const indel_symbol_estimator* e = estimator;
    e->buffers->variances[indel_symbol_buffers_entry(e->buffers, segment)] =
        indel_symbol_estimator_expect(
            e, segment, e->buffers->means + indel_symbol_buffers_offset(e->buffers, segment));
}

void indel_symbol_estimator_reset(const indel_symbol_estimator* estimator, indel_range range)
{
    indel_symbol_buffers_for_each(estimator->buffers, reset, estimator, range);
}

/* By the equations at the top. */
static void update(const void* estimator, int64_t segment, const indel_workspace* space)
{
    const indel_symbol_estimator* e = estimator;
    const int64_t offset = indel_symbol_buffers_offset(e->buffers, segment);
    const indel_complex* symbols = e->buffers->equalised + offset;
    indel_complex *means = e->buffers->means + offset, *errors = space->scratch[0];
    float *precisions = e->buffers->precisions + offset, precision, distance;
    float variance = posterior(e, segment, symbols, precisions, means);

    /* If the precisions are true, p E|z - x|^2 is 1. Symbols that lie further from their points
     * than that are believed so much less. */
    float squares[SEGMENT];
    volk_32f_x2_subtract_32f((float*)errors, (float*)means, (const float*)symbols, 2 * SEGMENT);
    volk_32fc_magnitude_squared_32f(squares, errors, SEGMENT);
    volk_32f_x2_dot_prod_32f(&distance, squares, precisions, SEGMENT);
    volk_32f_accumulator_s32f(&precision, precisions, SEGMENT);
    precision /= SEGMENT;
    const float excess = distance / SEGMENT + variance * precision;
    if (excess > OVERCONFIDENCE_RATIO) {
        volk_32f_s32f_multiply_32f(precisions, precisions, 1 / excess, SEGMENT);
        precision /= excess;
        variance = posterior(e, segment, symbols, precisions, means);
    }

    /* With w above 1 - s, the result would be less sure than no knowledge at all. */
    const float w = fmaxf(0, fminf(variance * precision, fminf(1 - variance, MAX_EXTRINSIC_SHARE)));
    for (int k = 0; k < SEGMENT; k++)
        means[k] += w / (1 - w) * (means[k] - symbols[k]);
    e->buffers->variances[indel_symbol_buffers_entry(e->buffers, segment)] = variance / (1 - w);
}

void indel_symbol_estimator_update(const indel_symbol_estimator* estimator, indel_range range)
{
    indel_symbol_buffers_for_each(estimator->buffers, update, estimator, range);
}

/* A codeword's bits are spread over many frames. They are demapped in batches, each bit with its
 * own symbol. */
typedef struct {
    indel_complex symbols[SEGMENT];
    float precisions[SEGMENT], llrs[SEGMENT];
    int8_t priors[SEGMENT * INDEL_MAX_SYMBOL_BITS];
    int32_t wanted[SEGMENT];
} bit_batch;

typedef struct {
    const indel_symbol_estimator* estimator;
    int64_t symbol;        /* that the codeword's first frame begins in, */
    uint32_t into;         /* so many bits on */
    uint32_t after_resync; /* that symbol lies so many after the latest place for one */
    indel_bit_ring ring;   /* of the priors, from that symbol's start */
    size_t count;
    const uint32_t* order; /* where each wanted bit lies in wire order; NULL if all are wanted */
    size_t step;           /* between the wanted ones, in that list */
    float* llrs;
} demapping;

/* For the bits at these places in wire order. A bit's own prior is left out. */
INDEL_INLINE void gather(demapping d, uint32_t bits, const uint32_t* places, bit_batch* batch)
{
    /* Copies, which no store to a byte can alias. */
    const indel_symbol_buffers buffers = *d.estimator->buffers;
    const int8_t* const ring = d.estimator->pilots->priors;
    const int64_t first = buffers.range.from * SEGMENT;
    const uint64_t count = (uint64_t)(buffers.range.to * SEGMENT - first);
    const uint32_t resync_length = d.estimator->has_resyncs ? INDEL_RESYNC : 0;
    uint32_t lags[SEGMENT], symbol_lags[SEGMENT];
    for (int k = 0; k < SEGMENT; k++)
        lags[k] = d.into + (uint32_t)indel_pilots_offset_in_frames(d.estimator->pilots, places[k]);
    for (int k = 0; k < SEGMENT; k++) {
        const uint32_t resyncs = (d.after_resync + lags[k] / bits) / INDEL_RESYNC_INTERVAL;
        symbol_lags[k] = lags[k] / bits + resyncs * resync_length;
    }
    for (ptrdiff_t k = 0; k < SEGMENT; k++) {
        const uint32_t bit = lags[k] % bits;
        const int64_t symbol = d.symbol + symbol_lags[k];
        const int64_t at = symbol & (buffers.size - 1);
        const bool buffered = (uint64_t)(symbol - first) < count;
        batch->symbols[k] = buffered ? buffers.equalised[at] : 0;
        batch->precisions[k] = buffered ? buffers.precisions[at] : 0;
        batch->wanted[k] = 1 << (bits - 1 - bit);
        const int8_t* priors = ring + indel_ring_index(d.ring, lags[k] - bit);
        for (uint32_t i = 0; i < bits; i++)
            batch->priors[k * bits + i] = (int8_t)(buffered ? priors[i] : 0);
        batch->priors[k * bits + bit] = 0;
    }
}

static void demap_batch(const void* job, int64_t index, const indel_workspace* unused)
{
    (void)unused;
    const demapping* d = job;
    const indel_symbol_estimator* e = d->estimator;
    uint32_t places[SEGMENT];
    bit_batch batch;
    for (int64_t k = 0; k < SEGMENT; k++) {
        const uint32_t i = (uint32_t)indel_min(index * SEGMENT + k, (int64_t)d->count - 1);
        places[k] = d->order ? d->order[i * d->step] : i;
    }
    if (e->alphabet->bits == 2) /* the usual case, with no division */
        gather(*d, 2, places, &batch);
    else
        gather(*d, (uint32_t)e->alphabet->bits, places, &batch);
    e->kernels->estimate_symbols(&(indel_soft_symbols){.alphabet = e->alphabet,
                                                       .count = SEGMENT,
                                                       .symbols = (float*)batch.symbols,
                                                       .precisions = batch.precisions,
                                                       .priors = batch.priors,
                                                       .wanted = batch.wanted,
                                                       .llrs = batch.llrs});
    for (int k = 0; k < SEGMENT; k++)
        batch.llrs[k] = indel_clamp(batch.llrs[k], -MAX_LLR, MAX_LLR);
    for (int k = 0; k < SEGMENT; k++)
        d->llrs[places[k]] = batch.llrs[k];
}

void indel_symbol_estimator_llrs(const indel_symbol_estimator* estimator, int64_t index,
                                 size_t count, float* llrs)
{
    const indel_pilots* p = estimator->pilots;
    const indel_scheme* s = p->scheme;
    const int64_t bit = index * (int64_t)s->n;
    const bool all = count >= s->code_bits;
    demapping d = {.estimator = estimator,
                   .symbol = indel_symbol_estimator_symbol_of(estimator, bit),
                   .into = (uint32_t)((bit + p->bit_offset) % estimator->alphabet->bits),
                   .after_resync = (uint32_t)((bit + p->bit_offset) / estimator->alphabet->bits %
                                              INDEL_RESYNC_INTERVAL),
                   .ring = indel_pilots_ring(p, index),
                   .count = all ? s->n : count,
                   .order = all ? NULL : s->deinterleaver,
                   .step = indel_sampling_step(s, count)};
    d.llrs = llrs;
    d.ring.first -= d.into;
    indel_symbol_buffers_for_each(estimator->buffers, demap_batch, &d,
                                  (indel_range){0, ((int64_t)d.count + SEGMENT - 1) / SEGMENT});
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The size is found by maximum likelihood. Each size has its own pseudo-random signs s in some of
 * the markers, and with their soft bits b, its log-likelihood ratio against no message is
 *
 *     score = sum of log(1 + b s).
 *
 * A strong message's second markers count towards the scores of all strong sizes.
 *
 * A short message ends early, so the search looks at twice as many bits each time, and never past
 * the end of the likeliest size. The codeword is then decoded by belief propagation, in a turbo
 * loop with the detector.
 *
 * Reference: Shibata and Yashima, arXiv:2205.11721, section I, on marker codes and iterative
 * detection. */
#include "link/message/message_decoder.h"

#include "base/support/bits.h"
#include "base/support/numbers.h"
#include "code/ldpc/ldpc_decoder.h"
#include "link/message/contents.h"
#include "link/parameters.h"
#include <assert.h>
#include <math.h>
#include <string.h>

enum { MAX_CODE_BITS = INDEL_MESSAGE_COLUMNS * INDEL_LARGEST_LIFT };

void indel_message_decoder_init(indel_message_decoder* decoder, indel_turbo_schedule schedule,
                                const indel_kernels* kernels, indel_pool* pool)
{
    indel_message_decoder* d = decoder;
    *d = (indel_message_decoder){
        .job.frame = {.n = INDEL_MESSAGE_MAX_BITS, .period = 1, .burst_length = 1},
        .turbo_schedule = schedule};
    indel_pilots_init(&d->job.pilots, &d->job.frame, pool);
    indel_llr_buffer_init(&d->job.llr_buffer, &d->job.frame, kernels, pool);
    d->priors = indel_pool_malloc(pool, INDEL_MESSAGE_MAX_BITS, 1);
    d->bits = indel_pool_malloc(pool, MAX_CODE_BITS, 1);
    d->contents = indel_pool_malloc(
        pool, indel_size_capacity((indel_message_size){INDEL_LARGEST_LIFT, false}), 1);
    float** arrays[] = {&d->llrs, &d->first_llrs, &d->extrinsic, &d->combined};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        *arrays[i] = indel_pool_malloc(pool, MAX_CODE_BITS, sizeof(float));
    indel_soft_combiner_init(&d->combiner, MAX_CODE_BITS, pool);
}

void indel_message_decoder_free(indel_message_decoder* decoder)
{
    indel_ldpc_decoder_destroy(decoder->ldpc);
    decoder->ldpc = NULL;
    indel_message_code_free(&decoder->code);
}

static void set_frame(indel_message_decoder* d, indel_message_size size, int64_t length)
{
    d->size = size;
    d->job.has_size = size.lift > 0;
    d->job.frame.n = d->job.frame.code_bits = (size_t)length;
    d->job.frame.k = (size_t)((size.strong ? STRONG_RATE : ORDINARY_RATE) * (double)length);
    d->job.round = 0;
    for (int64_t bit = 0; bit < length; bit++)
        d->priors[bit] = (int8_t)(INDEL_FULL_SCALE * indel_message_sign(size, bit));
    indel_pilots_assign(&d->job.pilots, d->priors, length);
}

static indel_message_outcome search_size_in(indel_message_decoder* d, int64_t length)
{
    d->size_search_bits = length;
    set_frame(d, (indel_message_size){0}, length);
    return INDEL_DETECT_AGAIN;
}

void indel_message_decoder_start(indel_message_decoder* decoder, const indel_alphabet* alphabet,
                                 int bit_offset, int64_t position)
{
    indel_message_decoder* d = decoder;
    void* const arrays[] = {d->priors,     d->bits,      d->contents, d->llrs,
                            d->first_llrs, d->extrinsic, d->combined};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        indel_poison(arrays[i]);
    d->score = 0;
    d->result.is_sure = d->combining = d->patient = false;
    d->failures = 0;
    d->result.packet = (indel_packet){.position = position, .snr_db = NAN};
    d->result.details = (indel_message_details){.format = INDEL_MESSAGE_FORMAT};
    indel_pilots_start(&d->job.pilots, alphabet, bit_offset, 1, 0);
    search_size_in(d, indel_lift_length(INDEL_SMALLEST_LIFT));
}

void indel_message_decoder_set_symbols(indel_message_decoder* decoder,
                                       const indel_alphabet* alphabet, int bit_offset)
{
    indel_pilots_start(&decoder->job.pilots, alphabet, bit_offset, 1, 0);
    indel_pilots_assign(&decoder->job.pilots, decoder->priors, (int64_t)decoder->job.frame.n);
}

void indel_message_decoder_assume_strong(indel_message_decoder* decoder, bool strong)
{
    assert(!decoder->job.has_size);
    set_frame(decoder, (indel_message_size){0, strong}, decoder->size_search_bits);
}

/* The LLR buffer must hold soft bits, here and in the next three. */
static float evidence_at(const indel_message_decoder* d, indel_message_size size, int64_t bit)
{
    return log1pf(MAX_SOFT_BIT * d->job.llr_buffer.values[bit] *
                  (float)indel_message_sign(size, bit));
}

/* Of the second markers between two bits. */
static float strong_evidence(const indel_message_decoder* d, int64_t from, int64_t to)
{
    float sum = 0;
    for (int64_t bit = from; bit < to; bit++)
        sum += indel_is_strong_marker(bit) ? evidence_at(d, (indel_message_size){0, true}, bit) : 0;
    return sum;
}

static float size_evidence(const indel_message_decoder* d, indel_message_size size, int64_t end)
{
    for (int i = 0; i < d->failures; i++)
        if (indel_is_same_size(d->failed[i], size))
            return -INFINITY;
    float sum = 0;
    for (int64_t bit = indel_next_size_bit(0); bit < end; bit = indel_next_size_bit(bit + 1))
        sum += evidence_at(d, size, bit);
    return sum;
}

/* The scores are in nats. */
typedef struct {
    indel_message_size likeliest;
    float best, second;
} size_scores;

static size_scores score_sizes(const indel_message_decoder* d)
{
    size_scores s = {{INDEL_SMALLEST_LIFT, false}, -INFINITY, -INFINITY};
    float markers = 0; /* what the second markers add, up to the end */
    int64_t end = 0;
    for (int lift = INDEL_SMALLEST_LIFT; lift <= INDEL_LARGEST_LIFT;
         lift = indel_lift_after(lift)) {
        const int64_t before = end;
        end = indel_min(d->size_search_bits, indel_lift_length(lift));
        markers += strong_evidence(d, before, end);
        for (int strong = 0; strong < 2; strong++) {
            const indel_message_size size = {lift, strong};
            const float score = size_evidence(d, size, end) + (strong ? markers : 0);
            s.second = fmaxf(s.second, fminf(s.best, score));
            s.likeliest = score > s.best ? size : s.likeliest;
            s.best = fmaxf(s.best, score);
        }
    }
    return s;
}

static bool make_code(indel_message_decoder* d, indel_message_size size)
{
    if (indel_is_same_size(d->code.size, size) && d->ldpc)
        return true;
    indel_message_decoder_free(d);
    return indel_message_code_init(&d->code, size, NULL) &&
           (d->ldpc = indel_ldpc_decoder_create(d->code.code, FIRST_ITERATIONS, NULL));
}

static indel_message_outcome judge_size(indel_message_decoder* d)
{
    d->job.llr_buffer.kernels->soften(d->job.llr_buffer.values, d->job.frame.n,
                                      d->job.llr_buffer.values);
    const size_scores s = score_sizes(d);
    d->score = fmaxf(d->score, s.best);
    d->result.is_sure = s.best > fmaxf(SIZE_EVIDENCE, s.second + SIZE_LEAD);
    const int64_t length = indel_lift_length(s.likeliest.lift);
    const bool all_seen = length <= d->size_search_bits,
               last = d->size_search_bits >= LONGEST_SIZE_SEARCH;
    if (d->result.is_sure || (all_seen && s.best > SIZE_WORTH_A_TRY) ||
        (last && s.best > SIZE_EVIDENCE / 2)) {
        if (!make_code(d, s.likeliest))
            return INDEL_MESSAGE_UNDECODED;
        d->result.details.length = (size_t)length;
        d->result.details.strength = s.likeliest.strong ? INDEL_STRONG : INDEL_ORDINARY;
        set_frame(d, s.likeliest, length);
        return INDEL_DETECT_AGAIN;
    }
    if (last)
        return INDEL_MESSAGE_UNDECODED;
    return search_size_in(d, all_seen ? 2 * d->size_search_bits
                                      : indel_min(2 * d->size_search_bits, length));
}

/* The part of the LLR buffer that follows the head, as the frame of the message's scheme. */
static indel_llr_buffer body_of(const indel_message_decoder* d)
{
    return (indel_llr_buffer){.scheme = d->code.scheme,
                              .kernels = d->job.llr_buffer.kernels,
                              .values = d->job.llr_buffer.values + INDEL_MESSAGE_HEAD,
                              .scrambler = d->job.llr_buffer.scrambler};
}

static void feed_back(indel_message_decoder* d, float damping)
{
    indel_llr_buffer body = body_of(d);
    indel_llr_buffer_from_code(&body, 0, d->extrinsic);
    for (size_t group = 0; group < body.scheme->n; group += INDEL_GROUP)
        for (size_t j = 0; j < INDEL_GROUP; j++)
            if (body.scheme->delays[j] != INDEL_PILOT)
                d->priors[INDEL_MESSAGE_HEAD + group + j] =
                    (int8_t)(body.values[group + j] * damping * INDEL_FULL_SCALE);
    indel_pilots_assign(&d->job.pilots, d->priors, (int64_t)d->job.frame.n);
}

static indel_message_outcome open_contents(indel_message_decoder* d)
{
    const size_t capacity = indel_size_capacity(d->size), count = d->code.scheme->code_bits;
    indel_bits_pack(d->bits, capacity, d->contents);
    d->result.packet.good =
        indel_contents_open(d->contents, d->size, &d->result.packet, &d->result.details);
    if (!d->result.packet.good)
        return INDEL_MESSAGE_UNDECODED;
    d->result.details.information =
        d->job.llr_buffer.kernels->information(d->first_llrs, d->extrinsic, count);
    indel_soft_combiner_find_repeats(&d->combiner, d->extrinsic, count, &d->result.details);
    feed_back(d, 1);
    d->job.round++;
    return INDEL_MESSAGE_DECODED;
}

/* Most messages decode at once, by the layered decoder. The others get a few flooding iterations in
 * each round, whose checks keep their messages from one round to the next. */
static bool iterate(indel_message_decoder* d)
{
    if (d->job.round == 0) {
        const indel_ldpc_result result =
            indel_ldpc_decoder_run(d->ldpc, d->llrs, d->bits, d->extrinsic);
        d->result.packet.effort += (uint64_t)result.iterations;
        if (result.converged)
            return true;
    }
    for (int i = 0; i < d->turbo_schedule.iterations; i++) {
        d->result.packet.effort++;
        if (indel_ldpc_decoder_flood(d->ldpc, d->job.round + i == 0, d->llrs, d->bits,
                                     d->extrinsic))
            return true;
    }
    return false;
}

/* The mean over the code's bits. */
static float information_in(const indel_message_decoder* d, const float* llrs)
{
    const size_t count = d->code.scheme->code_bits;
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += indel_information_of(llrs[i]);
    return sum / (float)count;
}

/* This is so when most of the message is cut off. A whole frame with many slips may begin as
 * poorly, and decode once its rates are fitted. */
static bool is_hopeless(const indel_message_decoder* d)
{
    const float rate = (float)d->code.scheme->k / (float)d->code.scheme->code_bits;
    return !d->patient && d->job.round == 0 && information_in(d, d->llrs) < HOPELESS_SHARE * rate;
}

static bool makes_headway(indel_message_decoder* d)
{
    const float information = information_in(d, d->extrinsic);
    if (d->job.round == 0 || information > d->best_information + HEADWAY) {
        d->best_information = information;
        d->best_round = d->job.round;
    }
    return d->job.round < d->best_round + STALLED_ROUNDS &&
           d->job.round + 1 < d->turbo_schedule.rounds;
}

/* If the message fails by itself, it begins again with the LLRs of earlier lost copies added in. */
static indel_message_outcome decode(indel_message_decoder* d)
{
    const size_t count = d->code.scheme->code_bits;
    indel_llr_buffer body = body_of(d);
    indel_llr_buffer_to_code(&body, 0, d->llrs);
    if (d->job.round == 0)
        memcpy(d->first_llrs, d->llrs, count * sizeof *d->llrs);
    for (size_t i = 0; d->combining && i < count; i++)
        d->llrs[i] += d->combined[i];
    const bool hopeless = is_hopeless(d);
    if (!hopeless && iterate(d))
        return open_contents(d);
    if (!hopeless && makes_headway(d)) {
        feed_back(d, d->turbo_schedule.damping);
        d->job.round++;
        return INDEL_DETECT_AGAIN;
    }
    d->combining =
        !d->combining && indel_soft_combiner_sum(&d->combiner, d->first_llrs, count, d->combined);
    if (!d->combining)
        return INDEL_MESSAGE_UNDECODED;
    indel_message_decoder_retry(d);
    return INDEL_DETECT_AGAIN;
}

indel_message_outcome indel_message_decoder_take(indel_message_decoder* decoder)
{
    return decoder->size.lift == 0 ? judge_size(decoder) : decode(decoder);
}

void indel_message_decoder_retry(indel_message_decoder* decoder)
{
    set_frame(decoder, decoder->size, (int64_t)decoder->job.frame.n);
}

bool indel_message_decoder_try_another_size(indel_message_decoder* decoder)
{
    indel_message_decoder* d = decoder;
    if (d->result.is_sure || d->size.lift == 0 || d->failures == INDEL_MAX_GUESSED_SIZES)
        return false;
    d->failed[d->failures++] = d->size;
    d->result.details.length = 0;
    search_size_in(d, indel_min(2 * d->size_search_bits, LONGEST_SIZE_SEARCH));
    return true;
}

bool indel_message_decoder_give_up(indel_message_decoder* decoder)
{
    indel_message_decoder* d = decoder;
    if (d->result.is_sure && d->size.lift > 0)
        indel_soft_combiner_add(&d->combiner, d->first_llrs, d->code.scheme->code_bits,
                                d->result.packet.position);
    return d->score > SIZE_EVIDENCE;
}

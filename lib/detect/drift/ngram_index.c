/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Approximate string search by exact n-grams, with a two-hit rule. Among slips, a long run of
 * pilots never arrives whole, but some short ones do. So the pilots are cut into n-grams, which go
 * into a hash table. Each position of the stream is looked up there, behind a one-bit Bloom filter.
 *
 * Noise hits one n-gram of N bits at every 2^(N - 2) positions, since all four rotations have the
 * same key. So a candidate needs two hits, whose distance in the stream agrees with their distance
 * in the burst. Such hits lie on one diagonal.
 *
 * A frame with too few known bits has no n-grams. Every place is then a candidate. */
#include "detect/drift/ngram_index.h"

#include "base/support/numbers.h"
#include "detect/drift/parameters.h"
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_NGRAMS = 1 << 14,
    DIAGONALS = 1 << 11, /* that are remembered */
    SYMMETRIES = 4,
    /* For each n-gram, at least. With fewer, look-ups fail and collide; with more, the indexes of
     * all schemes push each other out of the cache. */
    FILTER_BITS_EACH = 128,
    BUCKETS_EACH = 4,
    MAX_HASH_BITS = 18,   /* which is all that a key has */
    FALLBACK_STRIDE = 24, /* positions between candidates, if there are no n-grams */
    UNKNOWN = 2           /* a bit of a frame that is neither 0 nor 1 */
};

static const uint64_t EVEN = 0x5555555555555555U;

typedef struct {
    uint32_t digest; /* of its key */
    uint8_t flips;   /* that made its key: see flips_of */
    int16_t next;    /* in its bucket, from 1 */
} ngram;

struct indel_ngram_index {
    const indel_kernels* kernels;
    indel_sieve sieve; /* its mask has the known bits in the span of an n-gram */
    int64_t span;
    double duty;
    indel_pilot_columns standing; /* with a pitch of 0, if it is for filler */
    int64_t fallback_places[2];
    bool has_too_few;

    /* The n-grams are evenly spaced from the start of each frame that has them. */
    int64_t frame_bits, spacing;
    int in_frame, count;
    ngram* ngrams;
    int bucket_bits;
    int16_t* buckets;

    uint32_t* seen; /* the diagonal that each was last seen on, after some that are never seen */
    struct {
        uint32_t start, position;
    } diagonals[DIAGONALS]; /* the last hit that puts the burst's start at each place, in a ring */
};

/* Whether the even bits must be negated, and the odd ones, so that the first of each is 0. That
 * makes the key the same in all rotations, if pairs are also looked up swapped. */
static int flips_of(const indel_ngram_index* s, uint64_t bits)
{
    return (int)(bits >> s->sieve.first[0] & 1) | (int)(bits >> s->sieve.first[1] & 1) << 1;
}

static uint64_t key_of(const indel_ngram_index* s, uint64_t bits)
{
    return (bits ^ EVEN * (uint64_t)flips_of(s, bits)) & s->sieve.mask;
}

static ngram ngram_of(const indel_ngram_index* s, uint64_t bits)
{
    return (ngram){(uint32_t)(key_of(s, bits) * 0x9E3779B97F4A7C15U >> 32),
                   (uint8_t)flips_of(s, bits), 0};
}

static int16_t* bucket_of(const indel_ngram_index* s, ngram gram)
{
    return &s->buckets[gram.digest >> (32 - s->bucket_bits)];
}

/* An n-gram's first bit in the burst. */
static int64_t place_of(const indel_ngram_index* s, int number)
{
    return number / s->in_frame * s->frame_bits + number % s->in_frame * s->spacing;
}

/* Returns the bits that an n-gram spans, or 0 if there are too few known ones. */
static int choose_mask(indel_sieve* sieve, const uint8_t* frame, int64_t n)
{
    for (int i = 0, known = 0; i < indel_min(64, n); i++) {
        sieve->mask |= (uint64_t)(frame[i] != UNKNOWN) << i;
        if (frame[i] == UNKNOWN || ++known < NGRAM_BITS)
            continue;
        for (int odd = 0; odd < 2; odd++) {
            const uint64_t of_parity = sieve->mask & EVEN << odd;
            sieve->first[odd] = __builtin_ctzll(of_parity ? of_parity : sieve->mask);
        }
        return i + 1;
    }
    return 0;
}

static int bits_to_count(int64_t count)
{
    return 64 - __builtin_clzll((uint64_t)count - 1);
}

/* Returns whether there are any n-grams, and the memory for them. */
static bool make_room(indel_ngram_index* s, int64_t in_frame, int64_t frames, indel_pool* pool)
{
    const int64_t count = in_frame * frames;
    if (count == 0)
        return false;
    s->sieve.hash_bits = (int)indel_min(MAX_HASH_BITS, bits_to_count(FILTER_BITS_EACH * count));
    s->bucket_bits = bits_to_count(BUCKETS_EACH * count);
    s->sieve.filter =
        indel_pool_calloc(pool, ((size_t)1 << s->sieve.hash_bits) / 32, sizeof(uint32_t));
    s->buckets = indel_pool_calloc(pool, (size_t)1 << s->bucket_bits, sizeof *s->buckets);
    s->ngrams = indel_pool_malloc(pool, count, sizeof *s->ngrams);
    s->seen = indel_pool_malloc(pool, PARTNER_NGRAMS + count, sizeof *s->seen);
    if (!s->sieve.filter || !s->buckets || !s->ngrams || !s->seen)
        return false;
    s->in_frame = (int)in_frame;
    s->count = (int)count;
    return true;
}

static void insert(indel_ngram_index* s, int number, uint64_t bits)
{
    ngram* added = &s->ngrams[number];
    *added = ngram_of(s, bits);
    int16_t* bucket = bucket_of(s, *added);
    added->next = *bucket;
    *bucket = (int16_t)(number + 1);

    const uint64_t key = key_of(s, bits);
    uint32_t hash;
    INDEL_NGRAM_HASH(hash, &s->sieve, (uint32_t)key, (uint32_t)(key >> 32));
    s->sieve.filter[hash / 32] |= (uint32_t)1 << hash % 32;
}

static void insert_filler(indel_ngram_index* s, const indel_scheme* scheme, bool tail,
                          uint8_t* frame, indel_pool* pool)
{
    const int64_t n = (int64_t)scheme->n;
    const int64_t period = (int64_t)scheme->period;
    assert(period > 0);
    indel_scheme_put_filler(scheme, tail ? scheme->max_delay : 0, 1, memset(frame, UNKNOWN, n));
    for (int64_t j = 0; tail && scheme->standing && j < period; j++)
        for (int64_t at = j; scheme->delays[j] == INDEL_PILOT && at < n; at += period)
            frame[at] = UNKNOWN;
    s->span = choose_mask(&s->sieve, frame, n);
    s->fallback_places[1] = n / 2 / 2 * 2;
    const int64_t apart = indel_max(indel_max(1, s->span), n / (MAX_NGRAMS / 4));
    s->spacing = (apart + period - 1) / period * period;
    s->has_too_few = s->span == 0 || n / s->spacing < MIN_NGRAMS;
    if (s->has_too_few || !make_room(s, (n - s->span) / s->spacing + 1, 1, pool))
        return;
    for (int number = 0; number < s->count; number++) {
        uint64_t bits = 0;
        for (int i = 0; i < s->span; i++)
            bits |= (uint64_t)(frame[number * s->spacing + i] == 1) << i;
        insert(s, number, bits);
    }
    s->duty = fmin(1, (double)ENOUGH_NGRAMS / s->count);
}

/* An n-gram is two columns of pilots, of unlike parity if there are such. */
static void choose_columns(indel_ngram_index* s, const indel_scheme* scheme)
{
    const int64_t period = (int64_t)scheme->period;
    int64_t* columns = s->standing.places;
    while (scheme->delays[columns[0]] != INDEL_PILOT)
        columns[0]++;
    s->standing.pitch = period % 2 ? 2 * period : period;
    for (columns[1] = columns[0] + 1; columns[1] < s->standing.pitch; columns[1] += 2)
        if (scheme->delays[columns[1] % period] == INDEL_PILOT)
            return;
    columns[1] = columns[0] + s->standing.pitch;
    s->standing.pitch *= 2;
}

static void insert_standing(indel_ngram_index* s, const indel_scheme* scheme, indel_pool* pool)
{
    choose_columns(s, scheme);
    s->sieve.mask = ((uint64_t)1 << 2 * INDEL_COLUMN_BITS) - 1;
    s->sieve.first[1] = 1;
    if (INDEL_COLUMN_BITS * s->standing.pitch > INDEL_LONGEST_NGRAM)
        return;
    s->span = s->spacing = INDEL_COLUMN_BITS * s->standing.pitch;
    const int64_t in_frame = indel_min(s->frame_bits / s->span, MAX_NGRAMS / scheme->burst_length);
    if (!make_room(s, in_frame, scheme->burst_length, pool))
        return;
    for (int number = 0; number < s->count; number++) {
        const int64_t place = place_of(s, number);
        uint64_t bits = 0;
        for (int b = 0; b < 2 * INDEL_COLUMN_BITS; b++)
            bits |= (uint64_t)indel_scheme_pilot(scheme, place + s->standing.places[b % 2] +
                                                             b / 2 * s->standing.pitch)
                    << b;
        insert(s, number, bits);
    }
}

indel_ngram_index* indel_ngram_index_create(const indel_scheme* scheme, indel_pilot_kind pilot_kind,
                                            const indel_kernels* kernels, indel_pool* pool)
{
    indel_ngram_index* s = indel_pool_calloc(pool, 1, sizeof *s);
    uint8_t* frame = indel_pool_malloc(pool, scheme->n, 1);
    if (!s || !frame)
        return NULL;
    s->kernels = kernels;
    s->frame_bits = (int64_t)scheme->n;
    s->duty = 1;
    if (pilot_kind == INDEL_STANDING_PILOTS)
        insert_standing(s, scheme, pool);
    else
        insert_filler(s, scheme, pilot_kind == INDEL_TAIL_FILLER, frame, pool);
    return s;
}

int64_t indel_ngram_index_span(const indel_ngram_index* index)
{
    return index->span;
}

double indel_ngram_index_duty(const indel_ngram_index* index)
{
    return index->duty;
}

void indel_ngram_index_forget(indel_ngram_index* index)
{
    if (index->count == 0)
        return;
    memset(index->seen, 0x80, (PARTNER_NGRAMS + index->count) * sizeof *index->seen);
    memset(index->diagonals, 0xFF, sizeof index->diagonals);
}

/* A hit's diagonal: where it puts the burst's start, and how it was rotated or mirrored. It wraps
 * round, which can only make a rare false candidate. */
static uint32_t diagonal_of(int64_t place, int64_t position, int symmetry)
{
    return SYMMETRIES * (uint32_t)(position - place) + (uint32_t)symmetry;
}

/* Whether an n-gram just before this one was seen, about as far away as it should be. The first
 * loop has no branch, and turns away nearly all of noise's hits. */
static bool has_partner(const indel_ngram_index* s, int number)
{
    const uint32_t* seen = s->seen + PARTNER_NGRAMS + number;
    const uint32_t reach = SYMMETRIES * (PARTNER_DRIFT + PARTNER_SLOPE_DRIFT);
    uint32_t any_near = 0;
#pragma GCC unroll 1
    for (int before = -PARTNER_NGRAMS; before < 0; before++)
        any_near |= *seen - seen[before] + reach <= 2 * reach;
    for (int back = 1; any_near && back <= indel_min(PARTNER_NGRAMS, number); back++) {
        const int32_t apart = (int32_t)(*seen - seen[-back]), drift = apart / SYMMETRIES;
        const int64_t distance = place_of(s, number) - place_of(s, number - back);
        if (apart % SYMMETRIES == 0 && distance + drift > 0 &&
            abs(drift) <= PARTNER_DRIFT + indel_min(distance / 8, PARTNER_SLOPE_DRIFT))
            return true;
    }
    return false;
}

/* Where bits are flipped and do not slip, few n-grams survive. But those lie on exactly the same
 * diagonal. */
static bool has_far_partner(indel_ngram_index* s, uint32_t start, uint32_t position)
{
    const uint32_t at = start / SYMMETRIES % DIAGONALS;
    const bool agrees = s->diagonals[at].start == start &&
                        position - s->diagonals[at].position - 1 < PARTNER_SAMPLES;
    s->diagonals[at].start = start;
    s->diagonals[at].position = position;
    return agrees;
}

/* A window that has passed the filter. */
typedef struct {
    ngram found;   /* its `next` is its bucket's first */
    int16_t place; /* in the slice */
    bool swapped;
} hit;

static bool look_up(indel_ngram_index* s, const indel_hard_decisions* signs, hit h,
                    indel_candidate_test* test, void* context)
{
    const int64_t position = signs->first + h.place;
    const bool swapped = h.swapped;
    for (int i = h.found.next; i > 0; i = s->ngrams[i - 1].next) {
        const ngram* here = &s->ngrams[i - 1];
        if (here->digest != h.found.digest)
            continue;
        const int flips = h.found.flips ^ here->flips;
        const bool one_negated = flips == 1 || flips == 2;
        const int64_t place = place_of(s, i - 1);
        const uint32_t diagonal = diagonal_of(place, position, 2 * swapped + one_negated);
        s->seen[PARTNER_NGRAMS + i - 1] = diagonal;
        if (!has_far_partner(s, diagonal, (uint32_t)position) && !has_partner(s, i - 1))
            continue;
        const indel_alphabet* pairs =
            swapped != one_negated ? &INDEL_MIRRORED_PAIRS : &INDEL_BIT_PAIRS;
        const bool only_pairs = (swapped || one_negated) && !signs->alphabet->points;
        const indel_candidate candidate = {place, position, only_pairs ? pairs : signs->alphabet,
                                           indel_hard_decisions_gain(signs, position)};
        if (test(context, &candidate))
            return true;
    }
    return false;
}

/* Pairs are tried at both parities, and mirrored too. */
static bool scan_everywhere(const indel_ngram_index* s, const indel_hard_decisions* signs,
                            int64_t* end, indel_candidate_test* test, void* context)
{
    const bool pairs = signs->alphabet == &INDEL_BIT_PAIRS;
    const int64_t stride = pairs ? FALLBACK_STRIDE : 2 * FALLBACK_STRIDE;
    for (int64_t at = (signs->first + stride - 1) / stride * stride; at < *end; at += stride)
        for (int i = 0; i < (pairs ? 8 : 2); i++) {
            const indel_candidate candidate = {.bit = s->fallback_places[i % 2],
                                               .position = at + i / 4,
                                               .alphabet =
                                                   i & 2 ? &INDEL_MIRRORED_PAIRS : signs->alphabet};
            if (test(context, &candidate)) {
                *end = at;
                return true;
            }
        }
    return false;
}

/* Lists the hits in order of their places. Their n-grams are fetched meanwhile, since few of those
 * are in the cache. */
static int list_hits(const indel_ngram_index* s, indel_windows windows, int count, hit* hits)
{
    uint16_t passed[2][INDEL_SLICE + 1];
    int total = 0, taken[2] = {0, 0};
    for (int swapped = 0; swapped < 2; swapped++) {
        const int listed = s->kernels->sieve(&s->sieve, windows[swapped], count, passed[swapped]);
        passed[swapped][listed] = INDEL_SLICE;
        total += listed;
    }
    for (hit* h = hits; h < hits + total; h++) {
        const bool swapped = passed[1][taken[1]] < passed[0][taken[0]];
        const int place = passed[swapped][taken[swapped]];
        taken[0] += !swapped;
        taken[1] += swapped;
        const uint32_t* window = windows[swapped] + place;
        *h = (hit){ngram_of(s, window[0] | (uint64_t)window[32] << 32), (int16_t)place, swapped};
        __builtin_prefetch(bucket_of(s, h->found));
    }
    for (hit* h = hits; h < hits + total; h++) {
        h->found.next = *bucket_of(s, h->found);
        const int number = (int)indel_max(0, h->found.next - 1);
        __builtin_prefetch(s->ngrams + number);
        __builtin_prefetch(s->seen + number);
        __builtin_prefetch(s->seen + number + PARTNER_NGRAMS);
    }
    return total;
}

bool indel_ngram_index_scan(indel_ngram_index* index, indel_hard_decisions* signs, int64_t* end,
                            indel_candidate_test* test, void* context)
{
    indel_ngram_index* s = index;
    if (s->count == 0)
        return s->has_too_few && scan_everywhere(s, signs, end, test, context);
    const int64_t count = *end - signs->first;
    assert(count <= INDEL_SLICE);
    indel_windows* windows = s->standing.pitch > 0
                                 ? indel_hard_decisions_columns(signs, s->standing, count)
                                 : &signs->windows;
    hit hits[2 * INDEL_SLICE];
    const int hit_count = list_hits(s, *windows, (int)count, hits);
    for (int h = 0; h < hit_count; h++)
        if (look_up(s, signs, hits[h], test, context)) {
            *end = signs->first + hits[h].place;
            return true;
        }
    return false;
}

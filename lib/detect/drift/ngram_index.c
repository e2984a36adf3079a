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
#include <stdlib.h>
#include <string.h>

enum {
    COLUMN_BITS = 10, /* an n-gram of standing pilots has so many at each of two places */
    MAX_NGRAMS = 1 << 14,
    DIAGONALS = 1 << 11, /* that are remembered */
    SYMMETRIES = 4,
    FILTER_BITS = 18,
    BUCKET_BITS = 14,
    FALLBACK_STRIDE = 24, /* positions between candidates, if there are no n-grams */
    UNKNOWN = 2           /* a bit of a frame that is neither 0 nor 1 */
};

static const uint64_t EVEN = 0x5555555555555555U;

typedef struct {
    uint64_t key;
    int64_t place; /* its first bit in the burst */
    uint8_t flips; /* that made its key: see flips_of */
    int16_t next;  /* in its bucket, from 1 */
} ngram;

struct indel_ngram_index {
    uint64_t mask; /* the known bits in the span of an n-gram */
    int first[2];  /* the first of those that is even, and odd */
    int64_t span;
    double duty;
    int64_t pitch, columns[2]; /* of standing pilots: their period, and two places in it */
    int64_t fallback_places[2];
    bool has_too_few;
    ngram* ngrams;
    /* The diagonal that each was last seen on, after some that are never seen. */
    uint32_t seen[PARTNER_NGRAMS + MAX_NGRAMS];
    int count;
    uint64_t filter[(1 << FILTER_BITS) / 64];
    int16_t buckets[1 << BUCKET_BITS];
    struct {
        uint32_t start, position;
    } diagonals[DIAGONALS]; /* the last hit that puts the burst's start at each place, in a ring */
};

/* Negates the even bits and the odd ones so that the first of each is 0. That makes the key the
 * same in all rotations, if pairs are also looked up swapped. */
static int flips_of(const indel_ngram_index* s, uint64_t bits)
{
    return (int)(bits >> s->first[0] & 1) | (int)(bits >> s->first[1] & 1) << 1;
}

static uint64_t key_of(const indel_ngram_index* s, uint64_t bits)
{
    return (bits ^ EVEN * (uint64_t)flips_of(s, bits)) & s->mask;
}

/* The hash of a key's two halves. It does not multiply, since not every processor's vectors can. */
static uint32_t fold(uint32_t low, uint32_t high)
{
    const uint32_t both = low ^ high << 5 ^ high >> 27;
    return (both ^ both >> (FILTER_BITS - 1)) & ((1U << FILTER_BITS) - 1);
}

static uint32_t hash_of(uint64_t key)
{
    return fold((uint32_t)key, (uint32_t)(key >> 32));
}

static int16_t* bucket_of(indel_ngram_index* s, uint64_t key)
{
    return &s->buckets[key * 0x9E3779B97F4A7C15U >> (64 - BUCKET_BITS)];
}

/* Returns the bits that an n-gram spans, or 0 if there are too few known ones. */
static int choose_mask(indel_ngram_index* s, const uint8_t* frame, int64_t n)
{
    for (int i = 0, known = 0; i < indel_min(64, n); i++) {
        s->mask |= (uint64_t)(frame[i] != UNKNOWN) << i;
        if (frame[i] == UNKNOWN || ++known < NGRAM_BITS)
            continue;
        for (int odd = 0; odd < 2; odd++)
            s->first[odd] =
                __builtin_ctzll(s->mask & EVEN << odd ? s->mask & EVEN << odd : s->mask);
        return i + 1;
    }
    return 0;
}

static void insert(indel_ngram_index* s, uint64_t bits, int64_t place)
{
    const uint64_t key = key_of(s, bits);
    const uint32_t hash = hash_of(key);
    int16_t* bucket = bucket_of(s, key);
    s->ngrams[s->count++] = (ngram){key, place, (uint8_t)flips_of(s, bits), *bucket};
    *bucket = (int16_t)s->count;
    s->filter[hash / 64] |= (uint64_t)1 << hash % 64;
}

static void insert_filler(indel_ngram_index* s, const indel_scheme* scheme, bool tail,
                          uint8_t* frame)
{
    const int64_t n = (int64_t)scheme->n;
    const int64_t period = (int64_t)scheme->period;
    indel_scheme_put_filler(scheme, tail ? scheme->max_delay : 0, 1, memset(frame, UNKNOWN, n));
    for (int64_t j = 0; tail && scheme->standing && j < n; j++)
        frame[j] = scheme->delays[j % period] == INDEL_PILOT ? UNKNOWN : frame[j];
    s->span = choose_mask(s, frame, n);
    s->fallback_places[1] = n / 2 / 2 * 2;
    const int64_t apart = indel_max(s->span, n / (MAX_NGRAMS / 4));
    const int64_t spacing = (apart + period - 1) / period * period;
    s->has_too_few = s->span == 0 || n / spacing < MIN_NGRAMS;
    for (int64_t place = 0; !s->has_too_few && place + s->span <= n; place += spacing) {
        uint64_t bits = 0;
        for (int i = 0; i < s->span; i++)
            bits |= (uint64_t)(frame[place + i] == 1) << i;
        insert(s, bits, place);
    }
    s->duty = s->count > ENOUGH_NGRAMS ? (double)ENOUGH_NGRAMS / s->count : 1;
}

/* An n-gram is two columns of pilots, of unlike parity if there are such. */
static void choose_columns(indel_ngram_index* s, const indel_scheme* scheme)
{
    const int64_t period = (int64_t)scheme->period;
    int64_t* columns = s->columns;
    while (scheme->delays[columns[0]] != INDEL_PILOT)
        columns[0]++;
    s->pitch = period % 2 ? 2 * period : period;
    for (columns[1] = columns[0] + 1; columns[1] < s->pitch; columns[1] += 2)
        if (scheme->delays[columns[1] % period] == INDEL_PILOT)
            return;
    columns[1] = columns[0] + s->pitch;
    s->pitch *= 2;
}

static void insert_standing(indel_ngram_index* s, const indel_scheme* scheme)
{
    const int64_t n = (int64_t)scheme->n;
    choose_columns(s, scheme);
    s->mask = ((uint64_t)1 << 2 * COLUMN_BITS) - 1;
    s->first[1] = 1;
    s->duty = 1;
    const int64_t span = COLUMN_BITS * s->pitch;
    if (span > INDEL_LONGEST_NGRAM)
        return;
    s->span = span;
    const int64_t in_frame = indel_min(n / span, MAX_NGRAMS / scheme->burst_length);
    for (int64_t i = 0; i < scheme->burst_length * in_frame; i++) {
        const int64_t place = i / in_frame * n + i % in_frame * span;
        uint64_t bits = 0;
        for (int b = 0; b < 2 * COLUMN_BITS; b++)
            bits |=
                (uint64_t)indel_scheme_pilot(scheme, place + s->columns[b % 2] + b / 2 * s->pitch)
                << b;
        insert(s, bits, place);
    }
}

indel_ngram_index* indel_ngram_index_create(const indel_scheme* scheme, indel_pilot_kind pilot_kind,
                                            indel_pool* pool)
{
    indel_ngram_index* s = indel_pool_calloc(pool, 1, sizeof *s);
    ngram* index = indel_pool_malloc(pool, MAX_NGRAMS, sizeof *index);
    uint8_t* frame = indel_pool_malloc(pool, scheme->n, 1);
    if (!s || !index || !frame)
        return NULL;
    s->ngrams = index;
    if (pilot_kind == INDEL_STANDING_PILOTS)
        insert_standing(s, scheme);
    else
        insert_filler(s, scheme, pilot_kind == INDEL_TAIL_FILLER, frame);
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
    memset(index->seen, 0x80, (PARTNER_NGRAMS + index->count) * sizeof *index->seen);
    memset(index->diagonals, 0xFF, sizeof index->diagonals);
}

/* A hit's diagonal: where it puts the burst's start, and how it was rotated or mirrored. It wraps
 * round, which can only make a rare false candidate. */
static uint32_t diagonal_of(const ngram* hit, int64_t position, int symmetry)
{
    return SYMMETRIES * (uint32_t)(position - hit->place) + (uint32_t)symmetry;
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
        const int64_t distance = s->ngrams[number].place - s->ngrams[number - back].place;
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

static bool look_up(indel_ngram_index* s, const indel_hard_decisions* signs, uint64_t bits,
                    int64_t position, int swapped, indel_candidate_test* test, void* context)
{
    const uint64_t key = key_of(s, bits);
    for (int i = *bucket_of(s, key); i > 0; i = s->ngrams[i - 1].next) {
        const ngram* here = &s->ngrams[i - 1];
        if (here->key != key)
            continue;
        const int flips = flips_of(s, bits) ^ here->flips;
        const bool one_negated = flips == 1 || flips == 2;
        const uint32_t diagonal = diagonal_of(here, position, 2 * swapped + one_negated);
        s->seen[PARTNER_NGRAMS + i - 1] = diagonal;
        if (!has_far_partner(s, diagonal, (uint32_t)position) && !has_partner(s, i - 1))
            continue;
        const indel_alphabet* pairs =
            swapped != one_negated ? &INDEL_MIRRORED_PAIRS : &INDEL_BIT_PAIRS;
        const bool only_pairs = (swapped || one_negated) && !signs->alphabet->points;
        const indel_candidate candidate = {here->place, position,
                                           only_pairs ? pairs : signs->alphabet,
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

/* For each position, the signs that follow it at the pitch, in every second bit. */
static void gather_columns(const indel_ngram_index* s, const indel_hard_decisions* signs,
                           int64_t positions, uint32_t* columns)
{
    const int64_t pitch = s->pitch, count = positions + s->span;
    memset(columns + count, 0, pitch * sizeof *columns);
    for (int64_t end = count; end > 0; end -= pitch) {
        const int64_t first = indel_max(0, end - pitch);
        const uint32_t* later = columns + first + pitch;
        const int8_t* samples = signs->samples + first;
        uint32_t* restrict here = columns + first;
        for (int64_t i = 0; i < end - first; i++)
            here[i] = later[i] << 2 | (samples[i] >= 0);
    }
}

/* The n-gram of standing pilots at each position, as it is and with each pair swapped. */
static void read_standing(const indel_ngram_index* s, const indel_hard_decisions* signs,
                          int64_t count, indel_windows windows)
{
    uint32_t columns[INDEL_SLICE + 2 * INDEL_LONGEST_NGRAM],
        swapped[INDEL_SLICE + INDEL_LONGEST_NGRAM];
    gather_columns(s, signs, count, columns);
    for (int64_t i = 0; i < (count + s->columns[1] + 1) / 2; i++) {
        swapped[2 * i] = columns[2 * i + 1];
        swapped[2 * i + 1] = columns[2 * i];
    }
    for (int k = 0; k < 2; k++) {
        const uint32_t* first = (k ? swapped : columns) + s->columns[0];
        const uint32_t* second = (k ? swapped : columns) + s->columns[1];
        for (int64_t i = 0; i < count; i++)
            windows[k][i] = first[i] | second[i] << 1;
        memset(windows[k] + count, 0, 32 * sizeof **windows);
    }
}

/* The same as hash_of(key_of()), in a form that compilers put in vectors. */
static void hash_all(const indel_ngram_index* s, const uint32_t* windows, int64_t count,
                     uint32_t* restrict hashes)
{
    const uint32_t low = (uint32_t)s->mask, high = (uint32_t)(s->mask >> 32);
    const uint32_t *even = windows + s->first[0] / 32 * 32, *odd = windows + s->first[1] / 32 * 32;
    const int even_up = 31 - s->first[0] % 32, odd_up = 31 - s->first[1] % 32;
    for (int64_t i = 0; i < count; i++) {
        const uint32_t flips = ((uint32_t)((int32_t)(even[i] << even_up) >> 31) & (uint32_t)EVEN) |
                               ((uint32_t)((int32_t)(odd[i] << odd_up) >> 31) & ~(uint32_t)EVEN);
        hashes[i] = fold((windows[i] ^ flips) & low, (windows[i + 32] ^ flips) & high);
    }
}

static uint64_t passes(const indel_ngram_index* s, uint32_t hash)
{
    return s->filter[hash / 64] >> hash % 64 & 1;
}

/* Those that pass the filter, each as twice its position, plus 1 if it is swapped. Too many do for
 * a branch to be foreseen. */
static int list_hits(const indel_ngram_index* s, indel_windows hashes, int64_t count,
                     uint16_t* hits)
{
    int listed = 0;
    for (int first = 0; first < count; first += 32) {
        uint64_t passed = 0;
        for (int i = (int)indel_min(count, first + 32) - 1; i >= first; i--)
            passed = 4 * passed + 2 * passes(s, hashes[1][i]) + passes(s, hashes[0][i]);
        for (; passed; passed &= passed - 1)
            hits[listed++] = (uint16_t)(2 * first + __builtin_ctzll(passed));
    }
    return listed;
}

static uint64_t bits_at(const uint32_t* const windows[2], int hit)
{
    const uint32_t* window = windows[hit % 2] + hit / 2;
    return window[0] | (uint64_t)window[32] << 32;
}

bool indel_ngram_index_scan(indel_ngram_index* index, const indel_hard_decisions* signs,
                            int64_t* end, indel_candidate_test* test, void* context)
{
    indel_ngram_index* s = index;
    if (s->count == 0)
        return s->has_too_few && scan_everywhere(s, signs, end, test, context);
    const int64_t count = *end - signs->first;
    assert(count <= INDEL_SLICE);
    indel_windows standing, hashes;
    if (s->pitch > 0)
        read_standing(s, signs, count, standing);
    const uint32_t* const windows[2] = {s->pitch > 0 ? standing[0] : signs->windows[0],
                                        s->pitch > 0 ? standing[1] : signs->windows[1]};
    for (int swapped = 0; swapped < 2; swapped++)
        hash_all(s, windows[swapped], count, hashes[swapped]);
    uint16_t hits[2 * INDEL_SLICE];
    const int hit_count = list_hits(s, hashes, count, hits);
    for (int h = 0; h < hit_count; h++) {
        const int first =
            (int)indel_max(0, *bucket_of(s, key_of(s, bits_at(windows, hits[h]))) - 1);
        __builtin_prefetch(s->ngrams + first);
        __builtin_prefetch(s->seen + first + PARTNER_NGRAMS / 2);
    }
    for (int h = 0; h < hit_count; h++) {
        const int64_t position = signs->first + hits[h] / 2;
        if (look_up(s, signs, bits_at(windows, hits[h]), position, hits[h] % 2, test, context)) {
            *end = position;
            return true;
        }
    }
    return false;
}

#include "bare/seeds.h"

#include "support/numbers.h"
#include <stdlib.h>
#include <string.h>

enum {
    SEED_BITS = 18, /* two of them only tell the turn */
    MOST_SEEDS = 512,
    CLUSTER = 64, /* seeds in a row; the clusters are spread over the frame */
    FEWEST_SEEDS = 16,
    NEAR = 8, /* seeds, between the two of a candidate */
    FILTER_BITS = 16,
    BUCKET_BITS = 10,
    STRIDE = 24, /* between candidates, without seeds */
    UNKNOWN = 2
};

static const uint64_t EVEN = 0x5555555555555555U;

typedef struct {
    uint64_t key;
    int64_t place;
    int flips; /* that made its key */
    int next;  /* in its bucket, from 1 */
    int64_t last_position;
    int last_symmetry;
} seed;

struct indel_seeds {
    uint64_t mask;
    int first[2]; /* known bit of each parity */
    int count;
    int64_t fallback_places[2];
    seed seeds[MOST_SEEDS];
    uint64_t filter[(1 << FILTER_BITS) / 64];
    int16_t buckets[1 << BUCKET_BITS];
};

/* Negates the even bits and the odd ones so that the first of each is 0. That makes the key the
 * same in all turns, if pairs are also looked up swapped. */
static int flips_of(const indel_seeds* s, uint64_t bits)
{
    return (int)(bits >> s->first[0] & 1) | (int)(bits >> s->first[1] & 1) << 1;
}

static uint64_t key_of(const indel_seeds* s, uint64_t bits)
{
    return (bits ^ EVEN * (uint64_t)flips_of(s, bits)) & s->mask;
}

static uint32_t hash_of(uint64_t key)
{
    return (uint32_t)(key * 0x9E3779B97F4A7C15U >> (64 - FILTER_BITS));
}

/* Returns the bits that a seed spans, or 0 if there are too few known ones. */
static int choose_mask(indel_seeds* s, const uint8_t* frame, int64_t n)
{
    for (int i = 0, known = 0; i < indel_min(64, n); i++) {
        s->mask |= (uint64_t)(frame[i] != UNKNOWN) << i;
        if (frame[i] == UNKNOWN || ++known < SEED_BITS)
            continue;
        for (int odd = 0; odd < 2; odd++)
            s->first[odd] =
                __builtin_ctzll(s->mask & EVEN << odd ? s->mask & EVEN << odd : s->mask);
        return i + 1;
    }
    return 0;
}

static void plant(indel_seeds* s, const uint8_t* frame, int64_t place, int span)
{
    uint64_t bits = 0;
    for (int i = 0; i < span; i++)
        bits |= (uint64_t)(frame[place + i] == 1) << i;
    const uint64_t key = key_of(s, bits);
    const uint32_t hash = hash_of(key);
    int16_t* bucket = &s->buckets[hash >> (FILTER_BITS - BUCKET_BITS)];
    s->seeds[s->count++] = (seed){key, place, flips_of(s, bits), *bucket, 0, -1};
    *bucket = (int16_t)s->count;
    s->filter[hash / 64] |= (uint64_t)1 << hash % 64;
}

indel_seeds* indel_seeds_create(const indel_scheme* scheme, bool tail, indel_pool* pool)
{
    const int64_t n = (int64_t)scheme->n;
    const int64_t period = (int64_t)scheme->period;
    indel_seeds* s = indel_pool_take(pool, 1, sizeof *s);
    uint8_t* frame = indel_pool_reserve(pool, n, 1);
    if (!s || !frame)
        return NULL;
    indel_scheme_put_filler(scheme, tail ? scheme->max_delay : 0, 1, memset(frame, UNKNOWN, n));
    s->fallback_places[1] = n / 2 / 2 * 2;
    const int span = choose_mask(s, frame, n);
    const int64_t spacing = (span + period - 1) / period * period;
    const int64_t places = span > 0 ? (n - span) / spacing + 1 : 0;
    const int64_t skipped = indel_max(0, places - MOST_SEEDS) / (MOST_SEEDS / CLUSTER - 1);
    for (int64_t i = 0; places >= FEWEST_SEEDS && i < indel_min(places, MOST_SEEDS); i++)
        plant(s, frame, (i + i / CLUSTER * skipped) * spacing, span);
    return s;
}

void indel_signs_read(indel_signs* signs, const indel_history* history, int64_t first,
                      int64_t count)
{
    signs->first = first;
    signs->count = count;
    for (int64_t i = 0; i <= (count + 63) / 64; i++) {
        int8_t room[64];
        const int8_t* samples = indel_history_read(history, first + 64 * i, 64, room);
        uint64_t word = 0;
        for (int byte = 0; byte < 8; byte++) {
            uint64_t eight = 0;
            for (int j = 0; j < 8; j++)
                eight |= (uint64_t)(uint8_t)samples[8 * byte + j] << 8 * j;
            word |= (~eight & 0x8080808080808080U) * 0x0002040810204081U >> 56 << 8 * byte;
        }
        signs->words[0][i] = word;
        signs->words[1][i] = (word & EVEN) << 1 | (word >> 1 & EVEN);
    }
}

/* Whether a seed just before this one was seen, about as far away as it should be. */
static bool has_partner(const indel_seeds* s, const seed* here)
{
    for (const seed* other = here; other > s->seeds && here - other < NEAR;) {
        other--;
        const int64_t distance = here->place - other->place;
        if (other->last_symmetry == here->last_symmetry &&
            other->last_position < here->last_position &&
            llabs(here->last_position - other->last_position - distance) <=
                8 + indel_min(distance / 8, 64))
            return true;
    }
    return false;
}

static bool look_up(indel_seeds* s, uint64_t bits, int64_t position, int swapped,
                    indel_candidate_test* test, void* context)
{
    const uint64_t key = key_of(s, bits);
    for (int i = s->buckets[hash_of(key) >> (FILTER_BITS - BUCKET_BITS)]; i > 0;
         i = s->seeds[i - 1].next) {
        seed* here = &s->seeds[i - 1];
        if (here->key != key)
            continue;
        const int flips = flips_of(s, bits) ^ here->flips;
        const bool one_negated = flips == 1 || flips == 2;
        here->last_position = position;
        here->last_symmetry = 2 * swapped + one_negated;
        const indel_candidate candidate = {here->place, position, swapped || one_negated,
                                           swapped != one_negated};
        if (has_partner(s, here) && test(context, &candidate))
            return true;
    }
    return false;
}

static int64_t scan_everywhere(const indel_seeds* s, const indel_signs* signs, int64_t end,
                               indel_candidate_test* test, void* context)
{
    const int64_t stride = signs->qpsk ? STRIDE : 2 * STRIDE;
    for (int64_t at = (signs->first + stride - 1) / stride * stride; at < end; at += stride)
        for (int i = 0; i < (signs->qpsk ? 8 : 2); i++) {
            const indel_candidate candidate = {s->fallback_places[i % 2], at + i / 4, signs->qpsk,
                                               i & 2};
            if (test(context, &candidate))
                return at;
        }
    return end;
}

int64_t indel_seeds_scan(indel_seeds* seeds, const indel_signs* signs, int64_t end,
                         indel_candidate_test* test, void* context)
{
    if (seeds->count == 0)
        return scan_everywhere(seeds, signs, end, test, context);
    for (uint64_t i = 0; i < (uint64_t)(end - signs->first); i++)
        for (int swapped = 0; swapped < 2; swapped++) {
            const uint64_t* words = signs->words[swapped] + i / 64;
            const uint64_t bits = words[0] >> i % 64 | words[1] << 1 << (63 - i % 64);
            const uint32_t hash = hash_of(key_of(seeds, bits));
            const int64_t position = signs->first + (int64_t)i;
            if ((seeds->filter[hash / 64] >> hash % 64 & 1) &&
                look_up(seeds, bits, position, swapped, test, context))
                return position;
        }
    return end;
}

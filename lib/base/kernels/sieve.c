/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The filter's words are fetched one by one, between two passes in vectors. So it needs no
 * instruction for gathering, which not every processor has. */
#include "base/kernels/vector.h"

static const uint32_t EVEN = 0x55555555;

INLINE uints load_words(const uint32_t* unaligned)
{
    uints v;
    memcpy(&v, unaligned, sizeof v);
    return v;
}

/* All ones where this bit of a window is set. */
INLINE uints spread_bit(const uint32_t* windows, int bit)
{
    return (uints)((ints)(load_words(windows + bit / 32 * 32) << (31 - bit % 32)) >> 31);
}

int KERNEL(sieve)(const indel_sieve* shared, const uint32_t* windows, int count, uint16_t* passed)
{
    enum { VECTORS = INDEL_SIEVED_WINDOWS / LANES, GROUP = 64 };
    const indel_sieve copy = *shared, *sieve = &copy; /* which no store can alias */
    uints hashes[VECTORS];
    union {
        uints vectors[VECTORS];
        uint32_t each[INDEL_SIEVED_WINDOWS];
    } words;
    const int vectors = (count + LANES - 1) / LANES;
    for (int v = 0; v < vectors; v++) {
        const uint32_t* at = windows + v * LANES;
        const uints flips =
            (spread_bit(at, sieve->first[0]) & EVEN) | (spread_bit(at, sieve->first[1]) & ~EVEN);
        const uints low = (load_words(at) ^ flips) & (uint32_t)sieve->mask;
        const uints high = (load_words(at + 32) ^ flips) & (uint32_t)(sieve->mask >> 32);
        INDEL_NGRAM_HASH(hashes[v], sieve, low, high);
        words.vectors[v] = hashes[v] / 32;
    }
#pragma GCC unroll 16
    for (int i = 0; i < vectors * LANES; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.*): it was set as a vector */
        uint32_t word = sieve->filter[words.each[i]];
        __asm__("" : "+r"(word)); /* this keeps the loop out of vectors */
        words.each[i] = word;
    }
    int listed = 0;
    for (int first = 0; first < count; first += GROUP) {
        uint64_t set = 0;
        for (int i = 0, v = first / LANES; i < GROUP && v < vectors; i += LANES, v++)
            set |= (uint64_t)top_bits((ints)(words.vectors[v] << (~hashes[v] & 31))) << i;
        set &= count - first < GROUP ? ((uint64_t)1 << (count - first)) - 1 : UINT64_MAX;
        for (; set; set &= set - 1)
            passed[listed++] = (uint16_t)(first + __builtin_ctzll(set));
    }
    return listed;
}

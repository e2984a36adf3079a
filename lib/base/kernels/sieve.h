/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A one-bit Bloom filter of n-grams. An n-gram is the bits under a mask, in a window of 64. Its key
 * has the even bits and the odd ones negated as needed, so that the first of each is 0. */
#ifndef INDEL_KERNELS_SIEVE_H
#define INDEL_KERNELS_SIEVE_H

#include "base/kernels/alphabet.h"

enum { INDEL_SIEVED_WINDOWS = 1024 }; /* the most at a time */

typedef struct {
    uint64_t mask;
    int first[2];     /* the first of its bits that is even, and odd */
    int hash_bits;    /* the filter has a bit for each hash */
    uint32_t* filter; /* in which hash h is bit h % 32 of word h / 32 */
} indel_sieve;

/* Sets the hash from the halves of a key, for words or vectors of them. It does not multiply, since
 * not every processor's vectors can. */
#define INDEL_NGRAM_HASH(hash, sieve, low, high)                                                   \
    do {                                                                                           \
        (hash) = (low) ^ (high) << 5 ^ (high) >> 27;                                               \
        (hash) = ((hash) ^ (hash) >> ((sieve)->hash_bits - 1)) & ((1U << (sieve)->hash_bits) - 1); \
    } while (0)

#endif

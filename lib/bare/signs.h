/* The signs of a stretch of a stream, packed for searching. */
#ifndef INDEL_BARE_SIGNS_H
#define INDEL_BARE_SIGNS_H

#include "samples/history.h"

enum {
    INDEL_SLICE = 1024,       /* the most positions that are searched at a time */
    INDEL_LONGEST_SEED = 2560 /* samples */
};

typedef struct {
    int64_t first, end; /* the positions to search; the first is even */
    bool qpsk;          /* the input is known to be */
    /* As they are, and with each pair swapped. */
    uint64_t words[2][(INDEL_SLICE + INDEL_LONGEST_SEED) / 64 + 2];
} indel_signs;

/* It reads `span` samples past the end. */
void indel_signs_read(indel_signs* signs, const indel_history* history, int64_t first, int64_t end,
                      int64_t span);

/* The 64 signs from so many after the first, which is in the lowest bit. */
static inline uint64_t indel_signs_at(const indel_signs* signs, int swapped, uint64_t i)
{
    const uint64_t* words = signs->words[swapped] + i / 64;
    return words[0] >> i % 64 | words[1] << 1 << (63 - i % 64);
}

#endif

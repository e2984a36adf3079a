/* The signs of a stretch of a stream, packed for searching. */
#ifndef INDEL_BARE_SIGNS_H
#define INDEL_BARE_SIGNS_H

#include "samples/history.h"

enum {
    INDEL_SLICE = 1024,       /* the most positions that are searched at a time */
    INDEL_LONGEST_SEED = 2560 /* samples */
};

enum { INDEL_WINDOWS = INDEL_SLICE + 96 };

/* The 32 signs from each position on, the first in the lowest bit: as they are, and with each pair
 * swapped. */
typedef uint32_t indel_windows[2][INDEL_WINDOWS];

typedef struct {
    int64_t first, end; /* the positions to search; the first is even */
    bool qpsk;          /* the input is known to be */
    const int8_t* samples;
    int8_t room[INDEL_WINDOWS + INDEL_LONGEST_SEED];
    indel_windows windows;
} indel_signs;

/* It reads `span` samples past the end. */
void indel_signs_read(indel_signs* signs, const indel_history* history, int64_t first, int64_t end,
                      int64_t span);

#endif

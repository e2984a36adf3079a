/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The signs of the bits in one slice of a stream, packed for searching. Where there is more than
 * one way to decide them, such as a constellation's rotations, the slices take each in turn. It is
 * a record, which the n-gram indexes read. */
#ifndef INDEL_DRIFT_HARD_DECISIONS_H
#define INDEL_DRIFT_HARD_DECISIONS_H

#include "detect/drift/blind_demapper.h"

enum {
    INDEL_SLICE = INDEL_SIEVED_WINDOWS, /* the most positions that are searched at a time */
    INDEL_LONGEST_NGRAM = 2560          /* samples */
};

enum { INDEL_WINDOWS = INDEL_SLICE + 96 };

/* The 32 signs from each position on, the first in the lowest bit: as they are, and with each pair
 * swapped. */
typedef uint32_t indel_windows[2][INDEL_WINDOWS];

/* An n-gram of standing pilots is two columns: so many signs at each of two places in a period. */
enum { INDEL_COLUMN_BITS = 10 };

typedef struct {
    int64_t pitch, places[2];
} indel_pilot_columns;

typedef struct {
    int64_t first;                  /* the slice's first position, which is even */
    const indel_alphabet* alphabet; /* that they were decided with */
    const int8_t* samples;
    int8_t scratch[INDEL_WINDOWS + INDEL_LONGEST_NGRAM + 3 * INDEL_TILE];
    indel_windows windows;
    indel_pilot_columns
        gathered; /* the latest that were asked for in this slice, or a pitch of 0 */
    indel_windows columns;

    /* For an alphabet with points. */
    indel_blind_demapper demapper; /* at the next slice */
    int64_t trial;                 /* the number of its rotation and variant */
    int64_t origin;                /* the position of the slice's first tile */
    indel_gain gains[INDEL_SLICE / INDEL_TILE + 3];
} indel_hard_decisions;

/* For a new stream. */
void indel_hard_decisions_forget(indel_hard_decisions* signs);

/* For the positions from `first` up to `end`, and `span` more. */
void indel_hard_decisions_read(indel_hard_decisions* signs, const indel_kernels* kernels,
                               const indel_history* history, int64_t first, int64_t end,
                               int64_t span);

/* Windows that have those columns in turn, for the slice's first `count` positions. Most schemes
 * have the same columns, which are gathered only once. A later call may not ask for more. */
indel_windows* indel_hard_decisions_columns(indel_hard_decisions* signs,
                                            indel_pilot_columns columns, int64_t count);

/* The gain that a position of the slice was decided with, if the alphabet has points. */
indel_gain indel_hard_decisions_gain(const indel_hard_decisions* signs, int64_t position);

#endif

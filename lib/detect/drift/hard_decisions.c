/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "detect/drift/hard_decisions.h"

#include "base/support/numbers.h"
#include <string.h>

enum { TRIAL_POSITIONS = 4 * INDEL_SLICE }; /* enough for a few n-grams */

static const uint64_t EVEN = 0x5555555555555555U;

/* The signs of 64 samples. The multiplication gathers the top bit of each of eight bytes. */
static uint64_t pack(const int8_t* samples)
{
    uint64_t word = 0;
    for (int byte = 0; byte < 8; byte++) {
        uint64_t eight = 0;
        for (int j = 0; j < 8; j++)
            eight |= (uint64_t)(uint8_t)samples[8 * byte + j] << 8 * j;
        word |= (~eight & 0x8080808080808080U) * 0x0002040810204081U >> 56 << 8 * byte;
    }
    return word;
}

void indel_hard_decisions_forget(indel_hard_decisions* signs)
{
    signs->trial = -1;
}

/* Decisions give the phase only up to a rotation. So each trial has the next rotation. When all
 * have been tried, the demapper starts anew on the alphabet's next variant. */
static void choose_trial(indel_hard_decisions* s, const indel_kernels* kernels,
                         const indel_history* history, int64_t first)
{
    const indel_alphabet* alphabet = history->format.alphabet;
    const int64_t trial = first / TRIAL_POSITIONS, variant = trial / alphabet->rotations;
    const int64_t behind = first - indel_blind_demapper_position(&s->demapper);
    if (s->trial < 0 || variant != s->trial / alphabet->rotations || behind < 0 ||
        behind >= INDEL_TILE) {
        s->alphabet = indel_alphabet_variant(alphabet, variant);
        s->demapper = indel_blind_demapper_guess(kernels, history, s->alphabet,
                                                 first - first % alphabet->bits);
        s->trial = variant * alphabet->rotations;
    }
    indel_blind_demapper_rotate(&s->demapper, INDEL_TWO_PI * (float)(trial - s->trial) /
                                                  (float)alphabet->rotations);
    s->trial = trial;
}

/* Leaves the demapper at the tile where the next slice begins. */
static const int8_t* decide(indel_hard_decisions* s, int64_t first, int64_t end, int64_t count)
{
    indel_blind_demapper demapper = s->demapper;
    s->origin = indel_blind_demapper_position(&demapper);
    for (int64_t tile = 0, at = s->origin; at < first + count; tile++) {
        if (at <= end) {
            s->demapper = demapper;
            s->gains[tile] = indel_blind_demapper_gain(&demapper);
        }
        indel_blind_demapper_read(&demapper, NULL, s->scratch + (at - s->origin));
        at = indel_blind_demapper_position(&demapper);
    }
    return s->scratch + (first - s->origin);
}

indel_gain indel_hard_decisions_gain(const indel_hard_decisions* signs, int64_t position)
{
    if (!signs->alphabet->points)
        return (indel_gain){0};
    return signs->gains[(position - signs->origin) / indel_tile_length(signs->alphabet)];
}

/* The conditioner may be wrong about real values, so every second slice uses their raw signs. */
void indel_hard_decisions_read(indel_hard_decisions* signs, const indel_kernels* kernels,
                               const indel_history* history, int64_t first, int64_t end,
                               int64_t span)
{
    const int64_t count = end - first + 32, read = count + 64 + span;
    const bool uses_raw_signs = history->format.item == INDEL_REAL && first / INDEL_SLICE % 2;
    if (history->format.alphabet->points) {
        choose_trial(signs, kernels, history, first);
        signs->samples = decide(signs, first, end, read);
    } else {
        signs->alphabet = history->format.alphabet;
        signs->samples = (uses_raw_signs ? indel_history_magnitudes : indel_history_read)(
            history, first, read, signs->scratch);
    }
    signs->first = first;
    signs->gathered.pitch = 0;

    for (int64_t at = 0; at < count; at += 32) {
        const uint64_t word = pack(signs->samples + at);
        const uint64_t swapped = (word & EVEN) << 1 | (word >> 1 & EVEN);
#pragma GCC unroll 32
        for (int i = 0; i < 32; i++) {
            signs->windows[0][at + i] = (uint32_t)(word >> i);
            signs->windows[1][at + i] = (uint32_t)(swapped >> i);
        }
    }
}

/* For each position, the signs that follow it at the pitch, in every second bit. */
static void gather(const int8_t* samples, int64_t pitch, int64_t positions, uint32_t* columns)
{
    const int64_t count = positions + INDEL_COLUMN_BITS * pitch;
    memset(columns + count, 0, pitch * sizeof *columns);
    for (int64_t end = count; end > 0; end -= pitch) {
        const int64_t first = indel_max(0, end - pitch);
        const uint32_t* later = columns + first + pitch;
        uint32_t* restrict here = columns + first;
        for (int64_t i = 0; i < end - first; i++)
            here[i] = later[i] << 2 | (samples[first + i] >= 0);
    }
}

indel_windows* indel_hard_decisions_columns(indel_hard_decisions* signs,
                                            indel_pilot_columns columns, int64_t count)
{
    if (memcmp(&columns, &signs->gathered, sizeof columns) == 0)
        return &signs->columns;
    signs->gathered = columns;
    uint32_t plain[INDEL_SLICE + 2 * INDEL_LONGEST_NGRAM],
        swapped[INDEL_SLICE + INDEL_LONGEST_NGRAM];
    gather(signs->samples, columns.pitch, count, plain);
    for (int64_t i = 0; i < (count + columns.places[1] + 1) / 2; i++) {
        swapped[2 * i] = plain[2 * i + 1];
        swapped[2 * i + 1] = plain[2 * i];
    }
    for (int k = 0; k < 2; k++) {
        const uint32_t* first = (k ? swapped : plain) + columns.places[0];
        const uint32_t* second = (k ? swapped : plain) + columns.places[1];
        for (int64_t i = 0; i < count; i++)
            signs->columns[k][i] = first[i] | second[i] << 1;
        memset(signs->columns[k] + count, 0, (32 + INDEL_MAX_LANES) * sizeof **signs->columns);
    }
    return &signs->columns;
}

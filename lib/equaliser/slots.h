/* What the equaliser's stages share. A slot is one symbol's time. The channel is
 *     heard[2 n + p] = sum over l of taps[2 l + p] * sent[n - l] + noise,
 * so the symbol in slot n is first heard there. Slots are handled in segments. */
#ifndef INDEL_EQUALISER_SLOTS_H
#define INDEL_EQUALISER_SLOTS_H

#include "support/complex.h"
#include "support/memory.h"
#include "support/team.h"

enum {
    INDEL_SEGMENT = 64,
    INDEL_SEGMENT_SAMPLES = 2 * INDEL_SEGMENT,
    INDEL_MOST_SLOTS = 1 << 18,
    INDEL_MOST_SEGMENTS = INDEL_MOST_SLOTS / INDEL_SEGMENT,
    INDEL_SHORTEST_SPAN = 32, /* of the taps, in slots */
    INDEL_LONGEST_SPAN = 1024
};

/* Segments, from the first up to the second. */
typedef struct {
    int64_t from, to;
} indel_stretch;

/* What one part of a job works in. */
typedef struct {
    int part;
    indel_complex* waves[3];
    float* gains; /* three for each bin of a block */
} indel_workspace;

typedef struct {
    indel_team* team; /* or NULL */
    indel_workspace spaces[INDEL_PARTS];

    int64_t size;       /* of the rings, in slots: a power of two */
    indel_stretch held; /* that is in them */

    /* Two for each slot: the samples on the time base, and what the means explain of them. */
    indel_complex *heard, *explained;
    /* For each slot. The mean is of the sent symbol, from all but the channel's own evidence. That
     * evidence is the equalised symbol, with 1 / its noise's variance. */
    indel_complex *means, *equalised;
    float* precisions;
    /* For each segment. */
    float* variances; /* of the sent symbols, about their means */
    bool* present;    /* or else its samples are missing, or are not the burst's */
} indel_slots;

void indel_slots_init(indel_slots* slots, indel_pool* pool);
void indel_slots_start(indel_slots* slots, int64_t size, int64_t segment);

/* Has the team do each of some segments or blocks, of which none may depend on another. */
typedef void indel_stage_work(const void* stage, int64_t item, const indel_workspace* space);
void indel_slots_share(const indel_slots* slots, indel_stage_work* work, const void* stage,
                       indel_stretch items);

/* Makes them end here. New segments are absent, and nothing is known of their symbols. */
void indel_slots_end_at(indel_slots* slots, int64_t segment);

/* Drops all that is known of the symbols. */
void indel_slots_forget(indel_slots* slots);

/* The part that is held. */
indel_stretch indel_slots_within(const indel_slots* slots, indel_stretch stretch);

/* Where a segment begins in the rings that have a value for each slot. */
static inline int64_t indel_slots_place(const indel_slots* slots, int64_t segment)
{
    return segment * INDEL_SEGMENT & (slots->size - 1);
}

static inline int64_t indel_slots_entry(const indel_slots* slots, int64_t segment)
{
    return indel_slots_place(slots, segment) / INDEL_SEGMENT;
}

static inline bool indel_slots_has(const indel_slots* slots, int64_t segment)
{
    return segment >= slots->held.from && segment < slots->held.to &&
           slots->present[indel_slots_entry(slots, segment)];
}

/* These copy from any slot on, and give 0 for what is not held. The second gives what is heard and
 * not explained, which is 0 where it is absent too, and returns how many slots are present. */
void indel_slots_means(const indel_slots* slots, int64_t slot, int count, indel_complex* out);
int indel_slots_residual(const indel_slots* slots, int64_t slot, int count, indel_complex* out);

/* For the slots from this one on: how much of a channel's energy falls on present ones. `shares`
 * has the part of it that comes before each lag, up to the span. */
void indel_slots_coverage(const indel_slots* slots, const float* shares, int span, int64_t slot,
                          int count, float* out);

#endif

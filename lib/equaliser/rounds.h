/* The loop of the equaliser's stages. In each round, the symbols' means train the time base and the
 * taps, and cancel one another's echoes. What is then equalised gives better means. */
#ifndef INDEL_EQUALISER_ROUNDS_H
#define INDEL_EQUALISER_ROUNDS_H

#include "equaliser/jumps.h"
#include "equaliser/mmse.h"

typedef struct {
    indel_slots slots;
    indel_time_base base;
    indel_beliefs beliefs;
    indel_echoes echoes;
    indel_mmse mmse;
    int longest_span; /* at first; symbols that repeat cannot tell longer echoes apart */
    int64_t settled;  /* the segment by which the time base has found its slopes */
} indel_stages;

void indel_stages_init(indel_stages* stages, const indel_waveform* waveform, const indel_fft* fft,
                       indel_pool* pool);

/* Makes them all end here. */
void indel_stages_end_at(indel_stages* stages, int64_t segment);

/* Makes them ready for a channel that moves faster than it has. */
void indel_stages_loosen(indel_stages* stages);

/* Each of these works on the segments from this one to the end. */

/* Finds the taps from nothing but the pilots. */
void indel_rounds_train(indel_stages* stages, int64_t from);

/* For segments that have just been taken. */
void indel_rounds_track(indel_stages* stages, int64_t from);

/* The same at half the cost, where the channel is steady and its echoes are short: only a quarter
 * of the symbols are decided, to train on. */
void indel_rounds_coast(indel_stages* stages, int64_t from);

/* With more pilots than before. Taps that fade start again from those alone, since decisions may
 * have followed them into another phase. */
void indel_rounds_revise(indel_stages* stages, int64_t from, int rounds, bool afresh);

/* Whether the pilots are where they should be. It leaves the means as it found them. The noise
 * must be from when they last were, since a signal that is lost is learnt as noise. */
indel_verdict indel_rounds_check(indel_stages* stages, int64_t from, float noise);

/* Learns what the channel is like from this stretch, which should be rich in pilots, and lays the
 * taps out anew if they need that. The earlier a lesson, the less it is believed: the first is too
 * short to tell how fast things move. */
typedef enum { INDEL_FIRST_LESSON, INDEL_EARLY_LESSON, INDEL_FULL_LESSON } indel_lesson;
void indel_rounds_learn(indel_stages* stages, indel_stretch stretch, indel_lesson lesson);

#endif

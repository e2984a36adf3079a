/* The most recent samples of a bare stream, as LLRs in units of 1 / INDEL_SAMPLE_UNIT. A position
 * counts bits, so a QPSK symbol takes two. */
#ifndef INDEL_SAMPLES_HISTORY_H
#define INDEL_SAMPLES_HISTORY_H

#include "channel/link_model.h"
#include "samples/input.h"
#include "support/memory.h"

/* Sums over a stretch of soft samples. */
typedef struct {
    float signal, noise; /* powers, in the input's units */
    float gain;          /* from the input to LLRs */
    float count;
} indel_levels;

typedef struct {
    indel_levels levels;
    bool suspect; /* the source has said that samples are missing near here */
} indel_note;

/* A copy with an earlier end is a view, which stays as it is while the original moves on. */
typedef struct {
    int8_t* ring;
    indel_note* notes; /* one for each INDEL_NOTE_SAMPLES */
    int64_t capacity;
    int64_t depth;                  /* how far back from the end it can be read */
    int64_t end;                    /* the number of samples so far */
    int64_t noted;                  /* the number of notes so far */
    bool hinted;                    /* some note is suspect */
    const indel_alphabet* alphabet; /* that is expected; an item of the input is one symbol */
    indel_weighting weighting;      /* by sign, each sample is +-INDEL_FULL_SCALE */
} indel_history;

enum { INDEL_NOTE_SAMPLES = 128 };

/* It may get `ahead` of its views by so many samples. */
void indel_history_init(indel_history* history, int64_t depth, int64_t ahead, indel_pool* pool);
void indel_history_restart(indel_history* history, indel_input kind);

void indel_history_append(indel_history* history, const int8_t* samples, int64_t count);

/* Points to `count` samples, in the ring or in `room`. Those that are not there read as 0. */
const int8_t* indel_history_read(const indel_history* history, int64_t first, int64_t count,
                                 int8_t* room);

/* For writing, at or after the end. */
indel_note* indel_history_note(indel_history* history, int64_t position);
void indel_history_suspect(indel_history* history, int64_t position);

bool indel_history_is_suspect(const indel_history* history, int64_t position);
indel_levels indel_history_levels(const indel_history* history, int64_t first, int64_t count);

/* Es/N0, or NaN if there is no soft signal. */
double indel_levels_snr_db(indel_levels levels, indel_input kind);

#endif

/* Carries the equaliser's stages forward through the waveform, and over its jumps. */
#ifndef INDEL_EQUALISER_TRACKING_H
#define INDEL_EQUALISER_TRACKING_H

#include "equaliser/figures.h"
#include "equaliser/landing.h"
#include "equaliser/rounds.h"

/* Its positions are segments, but for `needs`, `deadline` and `passed_over`, which are samples. */
typedef struct {
    indel_stages stages;
    indel_jump_search search;
    indel_landing landing;
    double tolerance; /* of the carrier's predicted phase, for the burst's constellation */
    int64_t first;    /* of the burst */
    int64_t training; /* the end of the stretch that the taps are first found in, until they are */
    int64_t lesson;   /* where it next learns what the channel is like, early in a burst */
    int64_t started;  /* where its steps were last made short */
    int64_t jumped;   /* where it last went on after a jump */
    int64_t pushed;   /* where it last went on without finding the pilots */
    int64_t checked,
        trusted;  /* the pilots were looked for up to the first, and seen to the second */
    int64_t held; /* the last that they were seen in */
    int64_t lost; /* from where it searches for them, or INDEL_NONE */
    float noise;  /* its density, when they last were */
    int64_t needs;
    int64_t deadline; /* past which a search waits for no sample */
    int64_t passed_over;
    int jumps;
} indel_tracking;

void indel_tracking_init(indel_tracking* tracking, const indel_waveform* waveform,
                         const indel_fft* fft, indel_pool* pool);

/* The pilots must have been started. The rings get room for so many slots, and `training` of them
 * from the landing on are enough to train with. */
void indel_tracking_start(indel_tracking* tracking, const indel_landing* landing,
                          indel_pilots* pilots, int64_t slots, int64_t training);

void indel_tracking_set_deadline(indel_tracking* tracking, int64_t position);

/* Makes a careful advance look for the pilots again from this segment on, and search again for any
 * that are lost from that one on. */
void indel_tracking_review(indel_tracking* tracking, int64_t from, int64_t searched);

/* Returns whether the stages reach this segment. If not, the waveform must grow first. Unless it is
 * careful, it does not look for jumps. */
bool indel_tracking_advance(indel_tracking* tracking, int64_t segment, bool careful);

/* As they were in this segment. */
indel_tuning indel_tracking_tuning(const indel_tracking* tracking, int64_t segment);
void indel_tracking_describe(const indel_tracking* tracking, int64_t segment,
                             indel_path_figures* figures);

double indel_tracking_snr_db(const indel_tracking* tracking);

#endif

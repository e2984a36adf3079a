/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Carries the equaliser forward through the waveform, and over its jumps. It is all that a stream's
 * detector and a message's receiver need of the equaliser. Positions are segments unless their
 * names say otherwise. */
#ifndef INDEL_MULTIPATH_TRACKING_CONTROLLER_H
#define INDEL_MULTIPATH_TRACKING_CONTROLLER_H

#include "detect/multipath/channel_report.h"
#include "detect/multipath/jump_search.h"
#include "detect/multipath/sync_estimate.h"
#include "detect/multipath/turbo_equaliser.h"

/* In symbols: the room that the rings need beyond those in use, for the longest span and its
 * blocks. */
enum { INDEL_BUFFER_MARGIN = 8 * INDEL_LONGEST_SPAN };

/* It must not move. */
typedef struct {
    const indel_waveform* waveform;
    indel_stages stages;
    indel_turbo_equaliser equaliser;
    indel_jump_search search;
    indel_sync_estimate sync;
    const indel_pilots* pilots;
    bool was_faint;   /* when the pilots were last confirmed */
    double tolerance; /* of the predicted phase, for the burst's constellation */

    int64_t first;           /* of the burst */
    int64_t training_end;    /* the taps are first found from all up to here; 0 once they are */
    int64_t next_reestimate; /* of the channel's statistics, early in a burst */
    int64_t steps_restarted; /* where its steps were last made short */
    int64_t last_jump;       /* where it last went on after a jump */
    int64_t last_forced;     /* where it last went on without having found the pilots */

    int64_t checked_to;   /* the pilots have been looked for up to here, */
    int64_t trusted_to;   /* with no evidence against them up to here, */
    int64_t confirmed_to; /* and were last seen here */
    int64_t lost_from;    /* from where it searches for them, or INDEL_NONE */
    float noise;          /* its density when they were last seen */

    int64_t needed_sample;   /* that the waveform must reach before it can go on */
    int64_t deadline_sample; /* a search waits for none past this */
    int64_t skipped_sample;
    int jumps;
} indel_tracking_controller;

/* `team` may be NULL. */
void indel_tracking_controller_init(indel_tracking_controller* tracking,
                                    const indel_waveform* waveform, const indel_fft* fft,
                                    indel_team* team, indel_pool* pool);

/* The pilots must have been started. The rings get room for `capacity` symbols, and it trains on
 * `training` symbols from the sync estimate on. */
void indel_tracking_controller_start(indel_tracking_controller* tracking,
                                     const indel_sync_estimate* sync, const indel_pilots* pilots,
                                     int64_t capacity, int64_t training);

/* For a burst that may follow the present one with no lead-in, from this symbol on. */
void indel_tracking_controller_next_burst(indel_tracking_controller* tracking,
                                          const indel_pilots* pilots, int64_t symbol);

/* As indel_symbol_estimator_expect_resyncs. */
void indel_tracking_controller_expect_resyncs(indel_tracking_controller* tracking, int64_t bit);

/* Nothing from this sample on is the burst's, so it waits for no more. */
void indel_tracking_controller_cut(indel_tracking_controller* tracking, int64_t sample);

/* A search for lost pilots will make do with the waveform up to this sample. */
void indel_tracking_controller_set_deadline(indel_tracking_controller* tracking, int64_t sample);

/* Equalises up to this segment, and returns whether it got there. If not, the waveform must grow
 * first. Only a `full_pass` checks the pilots, and so finds jumps. */
bool indel_tracking_controller_advance(indel_tracking_controller* tracking, int64_t segment,
                                       bool full_pass);

/* For when there are more pilots. The next full pass checks them again from `from` on. If they are
 * lost, it searches again instead, from `searched` on. */
void indel_tracking_controller_review(indel_tracking_controller* tracking, int64_t from,
                                      int64_t searched);

/* Whether the pilots are seen from this segment to the end, with no loss. */
bool indel_tracking_controller_sees_pilots(indel_tracking_controller* tracking, int64_t from);

/* A codeword has decoded, so the pilots were in their place up to here. */
void indel_tracking_controller_confirm(indel_tracking_controller* tracking, int64_t segment);

/* As for the turbo equaliser. The first is a full estimate, from the buffered part of the range. */
void indel_tracking_controller_reestimate(indel_tracking_controller* tracking, indel_range range);
void indel_tracking_controller_revise(indel_tracking_controller* tracking, int64_t from, int rounds,
                                      bool retrain);

/* Whether the SNR is one that only a code of a low rate bears, and this signal has such a code. */
bool indel_tracking_controller_is_faint(const indel_tracking_controller* tracking);

/* As indel_symbol_estimator_llrs. */
void indel_tracking_controller_llrs(const indel_tracking_controller* tracking, int64_t index,
                                    size_t count, float* llrs);

/* The symbol that holds a bit of the burst, the reverse, and the sample of the waveform at which a
 * symbol has its lag 0. All change when the taps are laid out anew. */
int64_t indel_tracking_controller_symbol_of(const indel_tracking_controller* tracking, int64_t bit);
int64_t indel_tracking_controller_bits_before(const indel_tracking_controller* tracking,
                                              int64_t symbol);
double indel_tracking_controller_sample_of(const indel_tracking_controller* tracking,
                                           int64_t symbol);

typedef struct {
    indel_range buffered;
    bool lost;              /* it is searching for the pilots */
    int64_t confirmed_to;   /* where they were last seen */
    int64_t last_jump;      /* where it last went on after a jump, or 0 */
    int jumps;              /* so far */
    int64_t skipped_sample; /* the start of the latest stretch that was not the burst's, or 0 */
    int span, median_lag;   /* of the delay profile, in symbols */
} indel_tracking_status;

indel_tracking_status indel_tracking_controller_status(const indel_tracking_controller* tracking);

double indel_tracking_controller_snr_db(const indel_tracking_controller* tracking);

/* These three are as they were in a buffered segment. The first is in radians for each sample. */
double indel_tracking_controller_cfo(const indel_tracking_controller* tracking, int64_t segment);
indel_tuning indel_tracking_controller_tuning(const indel_tracking_controller* tracking,
                                              int64_t segment);
void indel_tracking_controller_describe(const indel_tracking_controller* tracking, int64_t segment,
                                        indel_channel_report* report);

#endif

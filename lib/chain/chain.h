/* The chain walks through a burst one codeword at a time: forward from its head and, if that ends
 * in losses, backward from its tail. tagged.c and bare.c each steer the walk for one kind of input.
 */
#ifndef INDEL_CHAIN_CHAIN_H
#define INDEL_CHAIN_CHAIN_H

#include "sync/marks.h"
#include "sync/tracker.h"
#include <indel/receiver.h>

typedef enum {
    INDEL_CHAIN_STARVED,  /* needs input */
    INDEL_CHAIN_MOVED,    /* changed its state */
    INDEL_CHAIN_DETECTED, /* codeword `index`, whose LLRs are in the pilots' `wire` */
    INDEL_CHAIN_SETTLED   /* gave up a burst, or finished it: it had `codewords`, at least */
} indel_chain_event;

enum {
    INDEL_NONE = -1,
    INDEL_MEMORY_SAMPLES = 48 << 20, /* the most that are kept for walking backward */
    INDEL_SHORT_OUTAGE = 4 /* on a mild channel, a forward walk outlives fewer failures than this */
};

struct indel_chain {
    indel_pool pool;
    const indel_scheme* scheme;
    int retries;
    int64_t memory; /* how many codewords a backward walk can go; 0 for none */
    indel_history history;
    indel_pilots pilots;
    indel_segments* segments; /* NULL for short frames */
    uint64_t detections;

    enum { UNDECIDED, TAGGED, BARE } input;
    bool finishing;
    int64_t stream_start;
    int64_t horizon; /* a bare stream is taken up to here, so that chunks do not matter */

    /* The walk. */
    int direction; /* +1, -1, or 0 between walks */
    int64_t index;
    int64_t codewords;  /* INT64_MAX until it is known */
    int64_t entered;    /* how many of the codeword's frames the pilots hold */
    int64_t first_lost; /* that a backward walk should reach, or INDEL_NONE */
    int failures;       /* in a row */
    int attempt;        /* at this codeword, from 0 */
    float confidence;   /* of the decoder, after the attempt before */
    indel_observation observation;
    int64_t burst_start; /* in the input */

    struct {
        indel_model model;
        indel_trellis* trellis; /* of the last bounded model, if any, for short frames */
        indel_marks marks;
        float* samples;  /* `longest` for each frame, in a ring */
        int64_t longest; /* frame that is kept: one more than any that is possible */
        ptrdiff_t lengths[INDEL_MAX_DELAY + 1];
    } tagged;

    struct {
        indel_search* search;
        indel_tracker* tracker;
        int64_t position;   /* of the search */
        int64_t tails_from; /* earlier tails have been dealt with */
        int64_t broke_at;   /* where the forward walk began to fail */
        bool fitted;
    } bare;
};

/* Like indel_chain_create, with recovery from failed codewords. */
indel_chain* indel_chain_create_recovering(const indel_scheme* scheme, const indel_model* model,
                                           int retries, bool backward, indel_error* error);

/* Like indel_chain_detect, but it leaves the LLRs with the pilots, and also tells when a burst is
 * settled. */
indel_chain_event indel_chain_next(indel_chain* chain);

bool indel_check_frame_number(const indel_scheme* scheme, long number, indel_error* error);

static inline bool indel_models_equal(const indel_model* a, const indel_model* b)
{
    return a->p_ins == b->p_ins && a->p_del == b->p_del && a->p_sub == b->p_sub &&
           a->max_drift == b->max_drift;
}

/* For the two kinds of input. */
bool indel_chain_set_tagged_model(indel_chain* chain, const indel_model* model, indel_error* error);
indel_chain_event indel_chain_step_tagged(indel_chain* chain);
indel_chain_event indel_chain_step_bare(indel_chain* chain);
void indel_chain_start_walk(indel_chain* chain, int direction, int64_t index, int64_t codewords);
/* Gives the pilots the next frame that the codeword lacks, and returns it, or INDEL_NONE. */
int64_t indel_chain_enter_frame(indel_chain* chain);
/* Fills in the observation, from the LLRs in the pilots' `wire`. */
void indel_chain_observe(indel_chain* chain);
bool indel_chain_backward_is_over(const indel_chain* chain);
indel_chain_event indel_chain_settle(indel_chain* chain, int64_t codewords);

#endif

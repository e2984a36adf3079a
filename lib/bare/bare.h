/* The chained detector for a stream with no tags: it acquires a burst, follows it, and searches
 * again. */
#ifndef INDEL_BARE_BARE_H
#define INDEL_BARE_BARE_H

#include "bare/listener.h"
#include "dc/schedule.h"
#include <indel/receiver.h>
#include <math.h>

#define INDEL_NO_CONDITIONS ((indel_conditions){.symbol_bits = 1, .snr_db = NAN})

typedef struct indel_bare indel_bare;

/* It steers the schedule, and leaves its LLRs on the wire. */
indel_bare* indel_bare_create(indel_listener* listener, indel_schedule* schedule, indel_wire* wire,
                              indel_error* error);
void indel_bare_destroy(indel_bare* bare);

/* With NULL, the rates are learnt. */
void indel_bare_set_rates(indel_bare* bare, const indel_model* rates);

/* It is also starved while the listener has found another scheme's burst, or has stopped. */
indel_event indel_bare_step(indel_bare* bare);

/* Goes back to searching. */
void indel_bare_abandon(indel_bare* bare);

/* After a detection. Positions count from the stream's start, and events since the detection
 * before. Returns the number of frames that were detected. */
int indel_bare_observe(indel_bare* bare, indel_observation* observation,
                       indel_conditions* conditions);
indel_place indel_bare_place(const indel_bare* bare);
indel_estimate indel_bare_estimate(const indel_bare* bare);

indel_state indel_bare_state(const indel_bare* bare);

/* Where a forward pass last held its path: the bit of the burst that begins this item. */
typedef struct {
    int64_t bit, item;
    const indel_alphabet* alphabet;
} indel_foothold;

bool indel_bare_foothold(const indel_bare* bare, indel_foothold* foothold);

/* From the soft bits on the wire, before the schedule advances. `information` is what each bit
 * brought, or 0 if that is not known. */
void indel_bare_learn(indel_bare* bare, bool converged, double information);

#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The questions of indel/analysis.h and indel/simulation.h, on links that have more than slips and
 * flips. They are exported for the Python package, and are not public. */
#ifndef INDEL_ANALYSIS_QUESTIONS_H
#define INDEL_ANALYSIS_QUESTIONS_H

#include <indel/analysis.h>
#include <indel/simulation.h>

INDEL_BEGIN_API

/* A frame as it arrived: either bits or soft values. */
typedef struct {
    const uint8_t* bits;
    const float* soft;
    size_t length;
} indel_received;

/* A channel of the caller's. It always gives the same kind, and at most INDEL_MOST_GROWTH times a
 * frame's length. What it gives must stay valid until its next call. */
typedef struct {
    indel_received (*call)(void* context, const uint8_t* frame, size_t length); /* or NULL */
    void* context;
} indel_frame_function;

/* For the bursts that start after this. Only delayed coding takes soft values. */
void indel_simulation_set_function(indel_simulation* simulation, indel_frame_function function);

/* They count only on a bare stream. NULL stands for none. */
typedef struct {
    indel_faults faults;
    double sigma; /* of Gaussian noise on the bits, or 0 */
    /* Either takes the place of the model's events, and then the SIR is not measured. A function
     * needs a single thread. */
    const indel_trace* trace;
    indel_frame_function function;
} indel_extras;

bool indel_find_link_rates(const indel_model* model, const indel_extras* extras,
                           indel_strategy strategy, indel_sampling sampling, indel_rates* rates,
                           indel_error* error);

/* With an ensemble, the threshold; and with NULL, the limit for the code rate. */
bool indel_find_link_p_id(const indel_model* model, const indel_extras* extras,
                          indel_strategy strategy, double code_rate, const indel_ensemble* ensemble,
                          indel_goal goal, indel_sampling sampling, double* p_id,
                          indel_error* error);

INDEL_END_API
#endif

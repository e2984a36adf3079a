/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The simulation of a code alone, with BPSK in Gaussian noise. A step is one codeword. */
#include "base/support/fail.h"
#include "research/simulation/simulation.h"
#include <math.h>

typedef struct {
    indel_simulation common;
    int max_iterations;
    indel_ldpc_decoder* decoder;
} gaussian;

static void end(indel_simulation* s)
{
    gaussian* g = (gaussian*)s;
    indel_ldpc_decoder_destroy(g->decoder);
    g->decoder = NULL;
}

static bool begin(indel_simulation* s, indel_error* error)
{
    gaussian* g = (gaussian*)s;
    g->decoder = indel_ldpc_decoder_create(s->code, g->max_iterations, error);
    return g->decoder;
}

static bool step(indel_simulation* s, indel_tally* tally)
{
    gaussian* g = (gaussian*)s;
    if (s->decoded == s->codewords)
        return false;
    indel_simulation_make_word(s, s->decoded);
    const float* llrs = indel_trial_channel_send(s->channel, s->word).soft;
    const double start = indel_processor_seconds();
    const indel_ldpc_result result = indel_ldpc_decoder_run(g->decoder, llrs, s->frame, NULL);
    tally->receiver_seconds += indel_processor_seconds() - start;
    tally->iterations += (uint64_t)result.iterations;
    tally->frames++;
    indel_simulation_score(s, s->frame, true, tally); /* published rates count only wrong data */
    return true;
}

double indel_sigma_of_ebn0(const indel_ldpc_code* code, double ebn0)
{
    return sqrt((double)indel_ldpc_code_n(code) /
                (2 * (double)indel_ldpc_code_k(code) * pow(10, ebn0 / 10)));
}

indel_simulation* indel_simulation_create_gaussian(const indel_ldpc_code* code, double ebn0,
                                                   int max_iterations, indel_error* error)
{
    static const indel_trial TRIAL = {sizeof(gaussian), begin, step, end};
    if (!(ebn0 >= -20 && ebn0 <= 50)) {
        indel_fail(error, "ebn0 must be from -20 to 50 dB, not %g", ebn0);
        return NULL;
    }
    const indel_model clean = {.max_drift = INDEL_UNBOUNDED};
    gaussian* g = indel_simulation_allocate(&TRIAL, code, &clean, indel_ldpc_code_n(code), error);
    if (!g)
        return NULL;
    g->common.link.sigma = indel_sigma_of_ebn0(code, ebn0);
    g->max_iterations = max_iterations;
    return &g->common;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The simulation of a frame scheme. A step is one iteration of its decoder. */
#include "research/frame/frame_scheme.h"
#include "research/simulation/simulation.h"

typedef struct {
    indel_simulation common;
    const indel_frame_scheme* scheme;
    bool iterative;
    int max_iterations;
    indel_frame_decoder* decoder;
} framed;

static void end(indel_simulation* s)
{
    framed* f = (framed*)s;
    indel_frame_decoder_destroy(f->decoder);
    f->decoder = NULL;
}

static bool begin(indel_simulation* s, indel_error* error)
{
    framed* f = (framed*)s;
    f->decoder =
        indel_frame_decoder_create(f->scheme, &s->model, f->iterative, f->max_iterations, error);
    return f->decoder;
}

static bool step(indel_simulation* s, indel_tally* tally)
{
    framed* f = (framed*)s;
    /* Filling up only when it is empty keeps all the detector's lanes in use. */
    const bool empty = s->frames == s->decoded;
    for (; empty && s->frames < s->codewords && indel_frame_decoder_has_room(f->decoder);
         s->frames++) {
        indel_simulation_make_word(s, s->frames);
        indel_frame_scheme_encode(f->scheme, s->word, (uint64_t)s->frames, s->frame, NULL);
        const indel_received received = indel_simulation_send(s, tally);
        const double start = indel_processor_seconds();
        indel_frame_decoder_write(f->decoder, received.bits, received.length, (uint64_t)s->frames,
                                  NULL);
        tally->receiver_seconds += indel_processor_seconds() - start;
    }
    indel_frame_result result;
    const double start = indel_processor_seconds();
    const indel_progress progress = indel_frame_decoder_read(f->decoder, &result);
    tally->receiver_seconds += indel_processor_seconds() - start;
    if (progress == INDEL_READY) {
        indel_simulation_score(s, result.bits, result.converged, tally);
        tally->iterations += (uint64_t)result.iterations;
        tally->detections += (uint64_t)result.detections;
    }
    return progress != INDEL_NEEDS_INPUT;
}

indel_simulation* indel_simulation_create_framed(const indel_frame_scheme* scheme,
                                                 const indel_model* model, bool iterative,
                                                 int max_iterations, indel_error* error)
{
    static const indel_trial TRIAL = {sizeof(framed), begin, step, end};
    framed* f = indel_simulation_allocate(&TRIAL, scheme->code, model, scheme->length, error);
    if (f) {
        f->scheme = scheme;
        f->iterative = iterative;
        f->max_iterations = max_iterations;
    }
    return (indel_simulation*)f;
}

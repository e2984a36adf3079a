/* A tagged stream's latest frames, for the workers to read. */
#ifndef INDEL_CHAIN_TAPE_H
#define INDEL_CHAIN_TAPE_H

#include "samples/input.h"
#include "tagged/frame_tags.h"
#include <indel/chain.h>

typedef struct {
    void* samples;
    size_t length;
    bool soft;
    int64_t position;  /* in the input */
    bool starts, ends; /* the burst */
    long number, next_number;
    indel_model model;
} indel_taped_frame;

typedef struct {
    indel_taped_frame* frames; /* a ring */
    int64_t capacity, longest;
    int64_t count; /* of whole frames, in this stream */
    bool running;  /* a frame is coming, and must have a free place before it is written */
    indel_taped_frame coming;
    indel_frame_tags tags;
} indel_tape;

void indel_tape_init(indel_tape* tape, const indel_scheme* scheme, int64_t capacity,
                     indel_pool* pool);

/* A frame starts. The number and the model must have been checked. */
void indel_tape_mark(indel_tape* tape, long number, int64_t position, indel_model model);
void indel_tape_set_model(indel_tape* tape, indel_model model);

/* Bits or LLRs. Returns how many it has kept: the rest of an overlong frame is dropped. */
int64_t indel_tape_write(indel_tape* tape, indel_samples samples);
void indel_tape_finish(indel_tape* tape);

static inline indel_taped_frame* indel_tape_at(const indel_tape* tape, int64_t index)
{
    return &tape->frames[index % tape->capacity];
}

void indel_taped_frame_play(const indel_taped_frame* frame, indel_chain* chain);

#endif

/* Detects and decodes the frames of a frame scheme, several at once, on a bounded channel. */
#ifndef INDEL_FRAME_DECODER_H
#define INDEL_FRAME_DECODER_H

#include <indel/frame_scheme.h>
#include <indel/receiver.h>

INDEL_BEGIN_API

enum { INDEL_DEFAULT_TURNS = 1000 };

typedef struct indel_frame_decoder indel_frame_decoder;

typedef struct {
    const uint8_t* bits; /* k of them, valid until the next write */
    bool converged;
    int iterations;
    int detections;
} indel_frame_result;

/* It detects once, and then decodes. If `iterative`, it detects before each flooding iteration, and
 * also gives a frame up once the decoder has long stopped getting surer. */
indel_frame_decoder* indel_frame_decoder_create(const indel_frame_scheme* scheme,
                                                const indel_model* model, bool iterative,
                                                int max_iterations, indel_error* error);
void indel_frame_decoder_destroy(indel_frame_decoder* decoder);

bool indel_frame_decoder_set_model(indel_frame_decoder* decoder, const indel_model* model,
                                   indel_error* error);

/* It is fastest when it is kept full. The results are the same either way. */
bool indel_frame_decoder_has_room(const indel_frame_decoder* decoder);
bool indel_frame_decoder_write(indel_frame_decoder* decoder, const uint8_t* received, size_t length,
                               uint64_t number, indel_error* error);

/* Frames come out in order. No call runs the detector more than once on each. */
indel_progress indel_frame_decoder_read(indel_frame_decoder* decoder, indel_frame_result* result);

INDEL_END_API
#endif

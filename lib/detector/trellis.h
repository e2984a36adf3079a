/* Runs the BCJR algorithm on several frames at once, one in each vector lane. */
#ifndef INDEL_DETECTOR_TRELLIS_H
#define INDEL_DETECTOR_TRELLIS_H

#include <indel/model.h>
#include <stddef.h>
#include <stdint.h>

typedef struct indel_trellis indel_trellis;

/* A length that no frame can have. */
enum { INDEL_ERASED = -1 };

/* One frame. Soft bits run from -1 (surely 0) to +1 (surely 1). */
typedef struct {
    const float* received; /* `length` soft bits */
    ptrdiff_t length;
    const float* priors;   /* n soft bits */
    const uint8_t* wanted; /* position j has an output if wanted[j % period] */
    float* odds;           /* n values: the wanted ones are set to P(1) / P(0), extrinsic */
} indel_detection;

indel_trellis* indel_trellis_create(const indel_model* model, size_t n, size_t period,
                                    indel_error* error);
void indel_trellis_destroy(indel_trellis* trellis);

/* A frame of impossible length gets even odds. */
void indel_trellis_run(indel_trellis* trellis, const indel_detection* frames, size_t count);

void indel_odds_to_llrs(float* values, size_t count);

#endif

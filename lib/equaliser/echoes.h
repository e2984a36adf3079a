/* The channel's taps, for each block of slots. Each tap fades by itself, with its own power and a
 * common rate. Both are learnt, so taps that carry nothing cost no accuracy. */
#ifndef INDEL_EQUALISER_ECHOES_H
#define INDEL_EQUALISER_ECHOES_H

#include "equaliser/slots.h"
#include "kernels/kernels.h"
#include "support/fft.h"

enum { INDEL_FADING_LEVELS = 11, INDEL_BANDS = 64 };

typedef struct {
    const indel_kernels* kernels;
    const indel_fft* fft;
    indel_slots* slots;
    int span, block; /* in slots */
    int64_t end;     /* of the blocks that it has */
    float* rows;     /* for each block: the filter's rows, the smoothed taps, their variance */
    indel_tap_model model;

    /* The delay profile. */
    float* power;  /* of each tap */
    float total;   /* of all; twice the power of a sample */
    float* shares; /* of that, before each lag */
    int centre;    /* the lag before which half of it is */
    bool profiled;

    int level; /* of the fading's rate */
    float evidence[INDEL_FADING_LEVELS];
    float* state; /* rows to work in */
} indel_echoes;

void indel_echoes_init(indel_echoes* echoes, const indel_kernels* kernels, const indel_fft* fft,
                       indel_slots* slots, indel_pool* pool);

/* For another burst, with the shortest span and fast fading. */
void indel_echoes_start(indel_echoes* echoes);

/* Forgets the taps and their profile, and takes this span: a power of two. */
void indel_echoes_lay_out(indel_echoes* echoes, int span);

/* Follows the slots' end. New blocks get predicted taps. */
void indel_echoes_cover(indel_echoes* echoes);

/* The whole blocks that these segments are in. */
static inline indel_stretch indel_echoes_blocks(const indel_echoes* echoes, indel_stretch stretch)
{
    const int segments = echoes->block / INDEL_SEGMENT;
    return (indel_stretch){stretch.from / segments, (stretch.to + segments - 1) / segments};
}

/* A block's filter rows, its smoothed taps, and the sum of their variances. */
float* indel_echoes_rows(const indel_echoes* echoes, int64_t block);
indel_complex* indel_echoes_taps(const indel_echoes* echoes, int64_t block);
float indel_echoes_doubt(const indel_echoes* echoes, int64_t block);

/* The spectrum of a block's taps, in four bins for each of its slots. */
void indel_echoes_response(const indel_echoes* echoes, int64_t block, indel_complex* room,
                           indel_complex* response);

/* Sets what the means explain. */
void indel_echoes_explain(const indel_echoes* echoes, indel_stretch stretch);

/* Measures the taps by the residual's correlation with the means, given the noise in each band. */
void indel_echoes_measure(indel_echoes* echoes, indel_stretch stretch, const float* densities);

/* The stretch must reach to the slots' end. */
void indel_echoes_smooth(indel_echoes* echoes, indel_stretch stretch);

/* The inverse of the time in which a tap changes, for each slot. */
double indel_echoes_fading_rate(int level);

/* The model for taps that fade at the rate of this level. */
indel_tap_model indel_echoes_model(const indel_echoes* echoes, int level);

/* Sets a state's rows to what is known with no measurement. */
void indel_echoes_prior(const indel_echoes* echoes, float* state);

/* How far the taps have turned since the block before; how many samples later than their profile
 * they are; and their share of its power. */
typedef struct {
    float angle, delay, strength;
} indel_motion;
indel_motion indel_echoes_motion(const indel_echoes* echoes, int64_t block);

#endif

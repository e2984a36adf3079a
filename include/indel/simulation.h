/* Random codewords through an encoder, the channel and a receiver, counting errors. */
#ifndef INDEL_SIMULATION_H
#define INDEL_SIMULATION_H

#include <indel/frame_decoder.h>

INDEL_BEGIN_API

typedef struct indel_simulation indel_simulation;

typedef struct {
    indel_receiver_options receiver;
    bool blind; /* the receiver gets no marks and no model, and noise comes first; half the bursts
                   are inverted */
    bool plain; /* receive with scalar C and tanh, the yardstick for speed */
} indel_simulation_options;

typedef struct {
    uint64_t codewords;
    uint64_t codeword_errors;
    uint64_t bit_errors;         /* among information bits */
    uint64_t squared_bit_errors; /* codeword by codeword */
    uint64_t iterations;
    uint64_t detections; /* of one frame each */
    uint64_t frames;
    double receiver_seconds;                  /* of processor time */
    double detector_seconds, decoder_seconds; /* parts of that, for a DC scheme */
} indel_tally;

indel_simulation* indel_simulation_create(const indel_scheme* scheme, const indel_model* model,
                                          indel_simulation_options options, indel_error* error);
indel_simulation* indel_simulation_create_framed(const indel_frame_scheme* scheme,
                                                 const indel_model* model, bool iterative,
                                                 int max_iterations, indel_error* error);
/* The code alone, with BPSK in Gaussian noise at this Eb/N0 in dB. */
indel_simulation* indel_simulation_create_gaussian(const indel_ldpc_code* code, double ebn0,
                                                   int max_iterations, indel_error* error);
double indel_sigma_of_ebn0(const indel_ldpc_code* code, double ebn0);
void indel_simulation_destroy(indel_simulation* simulation);

/* For the bursts that start after this. Only a blind receiver can bear them. */
bool indel_simulation_set_faults(indel_simulation* simulation, const indel_faults* faults,
                                 indel_error* error);

/* Starts a burst of codewords, at most a DC scheme's burst_length. Its data and noise follow from
 * `seed` and `burst` alone, so bursts can be shared out among threads. */
bool indel_simulation_start(indel_simulation* simulation, uint64_t seed, uint64_t burst,
                            size_t codewords, indel_error* error);

/* Does a little of the work, and adds to the tally. Returns false once the burst is over. */
bool indel_simulation_step(indel_simulation* simulation, indel_tally* tally);

INDEL_END_API
#endif

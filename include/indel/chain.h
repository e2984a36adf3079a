/* The chained detector: finds each codeword's LLRs, with the decoded ones as pilots. */
#ifndef INDEL_CHAIN_H
#define INDEL_CHAIN_H

#include <indel/constellation.h>
#include <indel/model.h>
#include <indel/scheme.h>

INDEL_BEGIN_API

typedef struct indel_chain indel_chain;

/* QPSK has a bit on I and one on Q, in any of the eight turns and mirrorings. */
typedef enum { INDEL_BPSK = 1, INDEL_QPSK = 2 } indel_modulation;

/* The channel as the detector takes it to be. */
typedef struct {
    indel_model model;
    double llr_scale; /* what soft input is multiplied by */
    bool inverted;
} indel_estimate;

/* With a bounded model, a stream that has a mark within its first frame is taken frame by frame, as
 * in the paper. Any other stream is searched for bursts and tracked, and its marks are ignored.
 * With a NULL model the rates are learnt. */
indel_chain* indel_chain_create(const indel_scheme* scheme, const indel_model* model,
                                indel_error* error);
void indel_chain_destroy(indel_chain* chain);

bool indel_chain_set_model(indel_chain* chain, const indel_model* model, indel_error* error);
indel_estimate indel_chain_estimate(const indel_chain* chain);

/* The inputs. After each, call indel_chain_detect until it returns false.
 * A stream is all bits, all LLRs or all symbols, and a write sets *count to the number that it
 * took. A symbol is two floats, I and Q. Mark says that the frame with this number starts next,
 * and a hint that samples may be missing here. Finish ends the stream, and another may follow. */
bool indel_chain_write(indel_chain* chain, const uint8_t* bits, size_t* count, indel_error* error);
bool indel_chain_write_llrs(indel_chain* chain, const float* llrs, size_t* count,
                            indel_error* error);
bool indel_chain_write_symbols(indel_chain* chain, indel_modulation modulation,
                               const float* symbols, size_t* count, indel_error* error);
/* For any other constellation, which must outlive the chain. */
bool indel_chain_write_points(indel_chain* chain, const indel_constellation* constellation,
                              const float* symbols, size_t* count, indel_error* error);
void indel_chain_hint_jump(indel_chain* chain);
bool indel_chain_mark(indel_chain* chain, long number, indel_error* error);
void indel_chain_finish(indel_chain* chain);

/* Gives the next codeword's n LLRs, in the code's order and descrambled, or returns false if that
 * needs more input. Each must be answered with what the decoder made of it. */
bool indel_chain_detect(indel_chain* chain, float* llrs);
void indel_chain_feed_back(indel_chain* chain, const float* extrinsic, bool converged);

INDEL_END_API
#endif

/* Flooding belief propagation, one iteration at a time, for a detector to take turns with. */
#ifndef INDEL_LDPC_DECODER_INTERNAL_H
#define INDEL_LDPC_DECODER_INTERNAL_H

#include <indel/ldpc_decoder.h>

/* Like indel_ldpc_decoder_run for one iteration, but the checks keep their messages unless this is
 * the `first`. Returns whether it converged. */
bool indel_ldpc_decoder_flood(indel_ldpc_decoder* decoder, bool first, const float* llrs,
                              uint8_t* bits, float* extrinsic);

#endif

/* The chained detector and the LDPC decoder, closed into a loop. */
#ifndef INDEL_DC_DECODER_H
#define INDEL_DC_DECODER_H

#include <indel/chain.h>
#include <indel/ldpc_decoder.h>

typedef struct indel_dc_decoder indel_dc_decoder;

typedef struct {
    const uint8_t* bits; /* k of them, valid until the next read */
    indel_ldpc_result result;
} indel_decoded;

indel_dc_decoder* indel_dc_decoder_create(const indel_scheme* scheme, const indel_model* model,
                                          int max_iterations, indel_error* error);
void indel_dc_decoder_destroy(indel_dc_decoder* decoder);

/* Input goes to this chain. After each, read until there is no more. */
indel_chain* indel_dc_decoder_chain(indel_dc_decoder* decoder);
bool indel_dc_decoder_read(indel_dc_decoder* decoder, indel_decoded* decoded);

#endif

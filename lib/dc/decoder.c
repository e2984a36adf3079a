#include "dc/decoder.h"

#include "dc/scheme.h"

struct indel_dc_decoder {
    indel_pool pool;
    indel_chain* chain;
    indel_ldpc_decoder* ldpc;
    float *llrs, *extrinsic;
    uint8_t* bits;
};

indel_dc_decoder* indel_dc_decoder_create(const indel_scheme* scheme, const indel_model* model,
                                          int max_iterations, indel_error* error)
{
    indel_dc_decoder* d = indel_object_create(sizeof *d, error);
    if (d && (d->ldpc = indel_ldpc_decoder_create(scheme->code, max_iterations, error)) &&
        (d->chain = indel_chain_create(scheme, model, error))) {
        d->llrs = indel_pool_take(&d->pool, scheme->n, sizeof(float));
        d->extrinsic = indel_pool_take(&d->pool, scheme->n, sizeof(float));
        d->bits = indel_pool_take(&d->pool, scheme->k, 1);
        if (indel_pool_check(&d->pool, error))
            return d;
    }
    indel_dc_decoder_destroy(d);
    return NULL;
}

void indel_dc_decoder_destroy(indel_dc_decoder* decoder)
{
    if (decoder) {
        indel_chain_destroy(decoder->chain);
        indel_ldpc_decoder_destroy(decoder->ldpc);
        indel_pool_free(decoder->pool);
    }
}

indel_chain* indel_dc_decoder_chain(indel_dc_decoder* decoder)
{
    return decoder->chain;
}

bool indel_dc_decoder_read(indel_dc_decoder* decoder, indel_decoded* decoded)
{
    if (!indel_chain_detect(decoder->chain, decoder->llrs))
        return false;
    decoded->bits = decoder->bits;
    decoded->result =
        indel_ldpc_decoder_run(decoder->ldpc, decoder->llrs, decoder->bits, decoder->extrinsic);
    indel_chain_feed_back(decoder->chain, decoder->extrinsic);
    return true;
}

#ifndef INCLUDED_INDEL_DC_RECEIVER_H
#define INCLUDED_INDEL_DC_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/indel/dc_scheme.h>
#include <gnuradio/indel/ids_model.h>
#include <indel/ldpc_decoder.h>

namespace gr::indel
{

//! Channel bits in, payload bytes out. Lost bytes between good ones come out as zeros, under an
//! "indel_lost" tag with their number. "status" sends a dictionary for each codeword.
class INDEL_API dc_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<dc_receiver>;
    static sptr make(const dc_scheme& scheme, const ids_model& model,
                     int max_iterations = INDEL_DEFAULT_ITERATIONS);

    virtual void set_model(const ids_model& model) = 0;
};

} // namespace gr::indel

#endif

#ifndef INCLUDED_INDEL_DC_TRANSMITTER_H
#define INCLUDED_INDEL_DC_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/indel/dc_scheme.h>

namespace gr::indel
{

//! Payload bytes in, tagged frames out: header and CRC, LDPC encoder and DC encoder in one.
class INDEL_API dc_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<dc_transmitter>;
    static sptr make(const dc_scheme& scheme);
};

} // namespace gr::indel

#endif

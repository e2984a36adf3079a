#ifndef INCLUDED_INDEL_CHAINED_DETECTOR_H
#define INCLUDED_INDEL_CHAINED_DETECTOR_H

#include <gnuradio/block.h>
#include <gnuradio/indel/dc_scheme.h>
#include <gnuradio/indel/ids_model.h>

namespace gr::indel
{

//! Channel bits in, n LLRs out for each codeword. It then waits for an LDPC decoder's answer on
//! "feedback".
class INDEL_API chained_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<chained_detector>;
    static sptr make(const dc_scheme& scheme, const ids_model& model);

    virtual void set_model(const ids_model& model) = 0;
};

} // namespace gr::indel

#endif

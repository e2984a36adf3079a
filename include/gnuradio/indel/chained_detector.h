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
    //! Without a model it learns the channel. With `soft` the input is float LLRs.
    static sptr make(const dc_scheme& scheme, const std::optional<ids_model>& model = std::nullopt,
                     bool soft = false);

    virtual void set_model(const std::optional<ids_model>& model) = 0;
};

} // namespace gr::indel

#endif

#ifndef INCLUDED_INDEL_DC_RECEIVER_H
#define INCLUDED_INDEL_DC_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/indel/constellation_table.h>
#include <gnuradio/indel/dc_scheme.h>
#include <gnuradio/indel/ids_model.h>
#include <gnuradio/indel/input.h>
#include <indel/receiver.h>

namespace gr::indel
{

//! Channel bits in, payload bytes out. Lost bytes between good ones come out as zeros, under an
//! "indel_lost" tag with their number. "status" sends a dictionary for each codeword, and "pdus"
//! the packets. Either kind of output may be left unconnected.
class INDEL_API dc_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<dc_receiver>;
    //! Without a model it learns the channel. With `soft` the input is float LLRs. For the other
    //! arguments, see indel_receiver_options.
    static sptr make(const dc_scheme& scheme, const std::optional<ids_model>& model = std::nullopt,
                     bool soft = false, int max_iterations = INDEL_DEFAULT_ITERATIONS,
                     int retries = INDEL_DEFAULT_RETRIES, bool backward = true, int threads = 1);

    //! For bursts of any of these schemes; with none, of any built-in profile.
    static sptr make_for(const std::vector<dc_scheme>& schemes, input kind,
                         const std::optional<ids_model>& model = std::nullopt,
                         int max_iterations = INDEL_DEFAULT_ITERATIONS,
                         int retries = INDEL_DEFAULT_RETRIES, bool backward = true,
                         int threads = 1);

    //! The same for complex symbols of any constellation. `points` may be a GNU Radio one.
    static sptr make_for_points(const std::vector<dc_scheme>& schemes,
                                const constellation_table& points,
                                const std::optional<ids_model>& model = std::nullopt,
                                int max_iterations = INDEL_DEFAULT_ITERATIONS,
                                int retries = INDEL_DEFAULT_RETRIES, bool backward = true,
                                int threads = 1);

    virtual void set_model(const std::optional<ids_model>& model) = 0;
};

} // namespace gr::indel

#endif

#ifndef INCLUDED_INDEL_MODEM_RECEIVER_H
#define INCLUDED_INDEL_MODEM_RECEIVER_H

#include <gnuradio/hier_block2.h>
#include <gnuradio/indel/api.h>
#include <gnuradio/indel/modulation.h>

namespace gr::indel
{

//! Complex baseband in, bytes or PDUs out. It finds the carrier, and equalises echoes. The
//! message ports are "pdus", "status" and "state".
class INDEL_API modem_receiver : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<modem_receiver>;
    //! The profile is a name or a file, "packets", or "any" for packets and every built-in profile.
    //! With "packets" or with `pdus`, it has no stream output. `symbols` is what it expects where
    //! it has missed the lead-in. The carrier may be off by `search` symbol rates. Up to four
    //! `threads` share the equaliser's work.
    static sptr make(const std::string& profile = "radio", modulation symbols = modulation::qpsk,
                     double samples_per_symbol = 4, bool pdus = false, double search = 0.3,
                     int threads = 1);
};

} // namespace gr::indel

#endif

#ifndef INCLUDED_INDEL_MODEM_TRANSMITTER_H
#define INCLUDED_INDEL_MODEM_TRANSMITTER_H

#include <gnuradio/hier_block2.h>
#include <gnuradio/indel/api.h>
#include <gnuradio/indel/modulation.h>
#include <indel/transmitter.h>
#include <optional>

namespace gr::indel
{

//! Bytes or PDUs in, complex baseband out: a DC Transmitter or a Packet Transmitter, and a PSK
//! Modulator.
class INDEL_API modem_transmitter : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<modem_transmitter>;
    //! The profile is a name or a file, or "packets". With that or with `pdus`, it has the port
    //! "pdus" in place of a stream input. "packets" sends each PDU as a message. `leader` is the
    //! seconds before each burst, for a VOX or a squelch to open on, at this `baud`. The other
    //! arguments go to the blocks inside.
    static sptr make(const std::string& profile = "radio", modulation symbols = modulation::qpsk,
                     int samples_per_symbol = 4, bool pdus = false,
                     const std::string& length_tag = "",
                     std::optional<double> idle_timeout = std::nullopt, int padding = 0,
                     int header_version = INDEL_HEADER_VERSION, bool continuous = false,
                     double leader = 0, double baud = 1600);
};

} // namespace gr::indel

#endif

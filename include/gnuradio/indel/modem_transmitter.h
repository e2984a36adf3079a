// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_INDEL_MODEM_TRANSMITTER_H
#define INCLUDED_INDEL_MODEM_TRANSMITTER_H

#include <gnuradio/hier_block2.h>
#include <gnuradio/indel/api.h>
#include <gnuradio/indel/modem_tuning.h>
#include <gnuradio/indel/modulation.h>
#include <indel/modem.h>
#include <optional>

namespace gr::indel
{

//! Bytes or PDUs in, complex baseband or sound out. It is the transmitter of indel/modem.h. The
//! port "command" takes a "profile", "symbols", or a receiver's advice. Its methods may be called
//! from any thread while it runs.
class INDEL_API modem_transmitter : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<modem_transmitter>;

    //! \param profile A profile's name or file. "packets" sends each PDU as a message, and
    //! "strong-packets" as a strong one. "auto" sends
    //!     messages while it takes less air time, and is otherwise the radio profile.
    //! \param symbols The constellation.
    //! \param samples_per_symbol From 2 to 10,000.
    //! \param pdus With this, or with "packets", it has only the port "pdus", and no stream input.
    //! \param length_tag If it is not empty, each burst waits until it is whole, and a tag of this
    //!     name gives its samples. A Soapy sink needs that.
    //! \param idle_timeout After so many seconds without input it ends its burst, so that all it
    //!     has gets through. With none, that is 0.1 s after a PDU, and never after a stream's
    //!     bytes.
    //! \param padding Samples of silence after each transmission, which flush a radio's buffers: 0
    //!     to 2^24.
    //! \param header_version 2, or 1 for a receiver that knows no other.
    //! \param continuous Whether it fills out a codeword whenever the sink is about to run dry.
    //! \param leader The seconds of signal before each burst, for a VOX or a squelch to open on.
    //! \param baud The symbol rate, which turns those seconds into symbols.
    //! \param signal_version 3, or 2 for a receiver that knows no resyncs.
    static sptr make(const std::string& profile = "radio", modulation symbols = modulation::qpsk,
                     int samples_per_symbol = 4, bool pdus = false,
                     const std::string& length_tag = "",
                     std::optional<double> idle_timeout = std::nullopt, int padding = 0,
                     int header_version = INDEL_HEADER_VERSION, bool continuous = false,
                     double leader = 0, double baud = 1600,
                     int signal_version = INDEL_SIGNAL_VERSION);

    //! The same for any tuning. In sound, a padding of 0 stands for half a second.
    static sptr make_tuned(const std::string& profile, modulation symbols,
                           const modem_tuning& tuning, bool pdus = false,
                           const std::string& length_tag = "",
                           std::optional<double> idle_timeout = std::nullopt, int padding = 0,
                           int header_version = INDEL_HEADER_VERSION, bool continuous = false,
                           double leader = 0, int signal_version = INDEL_SIGNAL_VERSION);

    //! Each of these two holds within a latency, and loses no byte. A receiver follows a change of
    //! profile if it listens for "any". A block that takes bytes cannot change to "packets".
    virtual void set_profile(const std::string& profile) = 0;
    virtual void set_symbols(modulation symbols) = 0;

    //! Whether it follows the advice that comes to "command", as it does at first. If not, it goes
    //! back to what it was last set to.
    virtual void set_adaptive(bool adaptive) = 0;

    //! The seconds that a PDU may wait for the link, or with none, any time. Those that have waited
    //! for longer are dropped, logged and counted.
    virtual void set_max_delay(std::optional<double> seconds) = 0;
    //! How many PDUs wait. The port "queue" reports that too.
    virtual uint64_t queued() const = 0;
    //! How many messages on "pdus" were not sent.
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::indel

#endif

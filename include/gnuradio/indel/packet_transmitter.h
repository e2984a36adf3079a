// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_INDEL_PACKET_TRANSMITTER_H
#define INCLUDED_INDEL_PACKET_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/indel/api.h>
#include <optional>

namespace gr::indel
{

//! PDUs of up to 1,500 bytes in on "pdus", channel bits out. Each packet's first bit has tx_sob and
//! a tag with its length in bits, and its last has tx_eob. If filters follow, and no other packet
//! waits, it ends with enough further bits to push it through them.
class INDEL_API packet_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_transmitter>;

    //! \param fast Whether the code has the rate 3/4, for good links. A receiver takes both rates.
    //! \param length_tag The name of the tag that has a packet's length.
    static sptr make(bool fast = false, const std::string& length_tag = "packet_len");

    //! For messages of up to 5,000 bytes, which bear more slips, and also fades and jumps.
    //! \param strong Whether each takes about twice the bits, to bear twice the slips. It then
    //! holds
    //!     up to 2,500 bytes.
    static sptr make_for_messages(const std::string& length_tag = "packet_len",
                                  bool strong = false);

    static constexpr uint64_t DEFAULT_MAX_QUEUE = 16 << 20;

    //! The bytes of packets that may wait for the link. Any more are dropped, logged and counted.
    virtual void set_max_queue(uint64_t max_queue) = 0;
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

// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/support/random.h"
#include "buffered_block.h"
#include "checked.h"
#include "names.h"
#include "packet_queue.h"
#include "topology.h"
#include <gnuradio/indel/packet_transmitter.h>
#include <indel/message.h>

namespace gr::indel
{

class packet_transmitter_impl : public packet_transmitter, public buffered_block
{
public:
    // With a strength, it sends messages.
    packet_transmitter_impl(std::optional<indel_strength> strength, bool fast,
                            const std::string& length_tag)
        : gr::block("packet_transmitter", gr::io_signature::make(0, 0, 0), stream_of(1)),
          d_strength(strength), d_fast(fast), d_length_tag(pmt::mp(length_tag)),
          d_packets(*this, d_logger,
                    strength ? indel_message_max_bytes(*strength) : size_t{INDEL_PACKET_MAX_BYTES},
                    DEFAULT_MAX_QUEUE)
    {
    }

    void set_max_queue(uint64_t max_queue) override { d_packets.set_limit(max_queue); }
    void set_max_delay(std::optional<double> seconds) override { d_packets.set_max_delay(seconds); }
    uint64_t queued() const override { return d_packets.queued(); }
    uint64_t dropped() const override { return d_packets.dropped(); }

private:
    size_t accept(const void* /*items*/, size_t /*count*/) override { return 0; }

    // The bits that push a packet through the filters after this block. Twice what those hold
    // leaves room for a clock loop, and a multiple of 24 makes whole bytes and symbols.
    size_t flush_length() const
    {
        constexpr size_t MULTIPLE = 24;
        const auto buffered = static_cast<size_t>(items_buffered_after(*this));
        return (2 * buffered + MULTIPLE - 1) / MULTIPLE * MULTIPLE;
    }

    step advance() override
    {
        d_packets.collect();
        if (d_packets.empty())
            return step::needs_input;
        size_t size = 0;
        const packet_queue::packet packet = d_packets.front();
        const uint8_t* bytes = pmt::u8vector_elements(packet.bytes, size);
        d_packets.pop();
        const bool is_pushed = !d_packets.empty() && !d_packets.front().time; // by the next one
        const size_t flush = is_pushed ? 0 : flush_length();
        if (packet.time)
            tag_next(pmt::mp(SEND_TIME_TAG), packet.time);
        const size_t length = d_strength ? indel_message_length_as(*d_strength, size, false)
                                         : indel_packet_length(size, d_fast);
        tag_next(d_length_tag, pmt::from_long(static_cast<long>(length + flush)));
        tag_next(pmt::mp(BURST_START_TAG), pmt::PMT_T);
        auto* bits = static_cast<uint8_t*>(extend(length + flush));
        if (d_strength)
            checked(indel_message_encode_as, *d_strength, bytes, size, nullptr, bits);
        else
            checked(indel_packet_encode, bytes, size, d_fast, bits);
        for (size_t i = 0; i < flush; i++) // random, so that a receiver's loops keep running
            bits[length + i] = static_cast<uint8_t>(indel_random_bit(1, i));
        tag_last(pmt::mp(BURST_END_TAG), pmt::PMT_T);
        return step::done;
    }

    const std::optional<indel_strength> d_strength;
    const bool d_fast;
    const pmt::pmt_t d_length_tag;
    packet_queue d_packets;
};

packet_transmitter::sptr packet_transmitter::make(bool fast, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<packet_transmitter_impl>(std::nullopt, fast, length_tag);
}

packet_transmitter::sptr packet_transmitter::make_for_messages(const std::string& length_tag,
                                                               bool strong)
{
    return gnuradio::make_block_sptr<packet_transmitter_impl>(
        strong ? INDEL_STRONG : INDEL_ORDINARY, false, length_tag);
}

} // namespace gr::indel

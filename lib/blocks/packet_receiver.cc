#include "buffered_block.h"
#include "checked.h"
#include "dictionary.h"
#include "input_kind.h"
#include "names.h"
#include <cmath>
#include <gnuradio/indel/packet_receiver.h>

namespace gr::indel
{

static pmt::pmt_t pdu_of(const indel_packet& packet)
{
    dictionary metadata;
    if (!std::isnan(packet.snr_db))
        metadata.add("snr_db", packet.snr_db);
    metadata.add("phase_slips", packet.phase_slips).add("symbol_bits", packet.symbol_bits);
    metadata.add("p_sub", packet.rates.p_sub).add("p_del", packet.rates.p_del);
    metadata.add("p_ins", packet.rates.p_ins).add("effort", packet.effort);
    metadata.add("fast", packet.fast).add("position", packet.position);
    return pmt::cons(metadata.get(), pmt::init_u8vector(packet.size, packet.bytes));
}

class packet_receiver_impl : public packet_receiver, public buffered_block
{
public:
    packet_receiver_impl(const input_kind& kind, int effort)
        : gr::block("packet_receiver", stream_of(kind.items), gr::io_signature::make(0, 0, 0)),
          d_kind(kind), d_receiver(kind.packet_receiver(effort))
    {
        message_port_register_out(d_port);
    }

    uint64_t lost() const override { return d_lost; }

private:
    size_t accept(const void* items, size_t count) override
    {
        const size_t size = input_signature()->sizeof_stream_item(0);
        size_t done = 0;
        // It wants only a few items at a time, too few to go back to the scheduler for.
        for (size_t run = 0; done < count && !d_waiting; done += run) {
            run = count - done;
            checked(indel_packet_receiver_write, d_receiver.get(),
                    static_cast<const void*>(static_cast<const char*>(items) + done * size), &run);
            d_waiting = indel_packet_receiver_read(d_receiver.get(), &d_packet);
        }
        return done;
    }

    void finish() override { indel_packet_receiver_finish(d_receiver.get()); }
    bool wakeful() const override { return d_waiting; }

    step advance() override
    {
        if (!d_waiting && !indel_packet_receiver_read(d_receiver.get(), &d_packet))
            return step::needs_input;
        if (d_packet.good)
            message_port_pub(d_port, pdu_of(d_packet));
        else if (const uint64_t lost = ++d_lost; (lost & (lost - 1)) == 0) // at each power of two
            d_logger->warn("a packet at item {:d} is lost, which makes {:d}", d_packet.position,
                           lost);
        if (d_packet.hurried && !d_hurried)
            d_logger->warn("packets are so damaged that their search is being cut short. A fast "
                           "link may fall behind: lower the effort, or improve the link");
        d_hurried = d_packet.hurried || (d_hurried && !d_packet.good);
        d_waiting = indel_packet_receiver_read(d_receiver.get(), &d_packet);
        return step::done;
    }

    const pmt::pmt_t d_port = pmt::mp(PACKET_PORT);
    const input_kind d_kind;
    const owned<indel_packet_receiver> d_receiver;
    indel_packet d_packet{};
    bool d_waiting = false; // to be announced
    bool d_hurried = false;
    std::atomic<uint64_t> d_lost{0};
};

packet_receiver::sptr packet_receiver::make(input kind, int effort)
{
    return gnuradio::make_block_sptr<packet_receiver_impl>(input_kind{kind}, effort);
}

packet_receiver::sptr packet_receiver::make_for_points(const constellation_table& points,
                                                       int effort)
{
    return gnuradio::make_block_sptr<packet_receiver_impl>(input_kind{input::qpsk, points}, effort);
}

} // namespace gr::indel

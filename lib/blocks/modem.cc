#include "names.h"
#include "topology.h"
#include <gnuradio/indel/dc_receiver.h>
#include <gnuradio/indel/dc_transmitter.h>
#include <gnuradio/indel/modem_receiver.h>
#include <gnuradio/indel/modem_transmitter.h>
#include <gnuradio/indel/packet_receiver.h>
#include <gnuradio/indel/packet_transmitter.h>
#include <gnuradio/indel/psk_demodulator.h>
#include <gnuradio/indel/psk_modulator.h>

namespace gr::indel
{

constexpr const char* PACKETS = "packets";
constexpr const char* ANY_PROFILE = "any";

// A hierarchical block cannot leave a stream port open, so it has one only if it is used.
static io_signature::sptr bytes_unless(bool pdus)
{
    return pdus ? io_signature::make(0, 0, 0) : io_signature::make(1, 1, 1);
}

class modem_transmitter_impl : public modem_transmitter
{
public:
    modem_transmitter_impl(const gr::block_sptr& transmitter, const psk_modulator::sptr& modulator,
                           bool pdus)
        : gr::hier_block2("modem_transmitter", bytes_unless(pdus),
                          io_signature::make(1, 1, sizeof(gr_complex)))
    {
        if (pdus) {
            message_port_register_hier_in(pmt::mp(PACKET_PORT));
            msg_connect(unowned(*this), PACKET_PORT, transmitter, PACKET_PORT);
        } else {
            connect(self(), 0, transmitter, 0);
        }
        connect_in_turn(*this, {transmitter, modulator, self()});
    }
};

modem_transmitter::sptr modem_transmitter::make(const std::string& profile, modulation symbols,
                                                int samples_per_symbol, bool pdus,
                                                const std::string& length_tag,
                                                std::optional<double> idle_timeout, int padding,
                                                int header_version, bool continuous)
{
    if (continuous && (profile == PACKETS || !length_tag.empty()))
        throw std::invalid_argument("a continuous transmission has no end and no length: leave out "
                                    "length_tag, and take a profile such as live");
    const auto modulator = psk_modulator::make(symbols, samples_per_symbol, length_tag, padding);
    if (profile == PACKETS)
        return gnuradio::make_block_sptr<modem_transmitter_impl>(packet_transmitter::make(),
                                                                 modulator, true);
    const auto transmitter =
        dc_transmitter::make(dc_scheme::profile(profile), idle_timeout, header_version);
    transmitter->set_burst_tags(true);
    transmitter->set_continuous(continuous);
    return gnuradio::make_block_sptr<modem_transmitter_impl>(transmitter, modulator, pdus);
}

class modem_receiver_impl : public modem_receiver
{
public:
    // Either receiver may be null.
    modem_receiver_impl(const psk_demodulator::sptr& demodulator, const gr::block_sptr& of_streams,
                        const gr::block_sptr& of_packets, bool pdus)
        : gr::hier_block2("modem_receiver", io_signature::make(1, 1, sizeof(gr_complex)),
                          bytes_unless(pdus))
    {
        message_port_register_hier_out(pmt::mp(PACKET_PORT));
        message_port_register_hier_out(pmt::mp("status"));
        message_port_register_hier_out(pmt::mp(STATE_PORT));
        connect(self(), 0, demodulator, 0);
        for (const gr::block_sptr& receiver : {of_streams, of_packets})
            if (receiver) {
                connect(demodulator, 0, receiver, 0);
                msg_connect(receiver, PACKET_PORT, unowned(*this), PACKET_PORT);
            }
        for (const char* port : {"status", STATE_PORT})
            if (of_streams)
                msg_connect(of_streams, port, unowned(*this), port);
        if (!pdus)
            connect(of_streams, 0, self(), 0);
    }
};

modem_receiver::sptr modem_receiver::make(const std::string& profile, modulation symbols,
                                          double samples_per_symbol, bool pdus)
{
    const input kind = symbols == modulation::bpsk ? input::bpsk : input::qpsk;
    const auto demodulator = psk_demodulator::make(symbols, samples_per_symbol);
    gr::block_sptr of_streams, of_packets;
    if (profile == PACKETS || profile == ANY_PROFILE)
        of_packets = packet_receiver::make(kind);
    if (profile == ANY_PROFILE)
        of_streams = dc_receiver::make_for({}, kind);
    else if (profile != PACKETS)
        of_streams = dc_receiver::make_for({dc_scheme::profile(profile)}, kind);
    return gnuradio::make_block_sptr<modem_receiver_impl>(demodulator, of_streams, of_packets,
                                                          pdus || !of_streams);
}

} // namespace gr::indel

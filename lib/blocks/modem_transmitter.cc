// SPDX-License-Identifier: GPL-3.0-or-later
#include "modes.h"
#include "topology.h"
#include "transmitter_core.h"
#include <gnuradio/indel/modem_transmitter.h>
#include <gnuradio/indel/packet_transmitter.h>

namespace gr::indel
{

// In seconds. A sound card plays only whole buffers, and drops those that it holds when it stops.
constexpr double SOUND_PADDING = 0.5;

class modem_transmitter_impl : public modem_transmitter
{
public:
    modem_transmitter_impl(const std::shared_ptr<transmitter_core>& core, bool pdus)
        : gr::hier_block2("modem_transmitter", bytes_unless(pdus), core->output_signature()),
          d_core(core)
    {
        if (!pdus)
            connect(self(), 0, core, 0);
        connect(core, 0, self(), 0);
        for (const char* port : {PACKET_PORT, COMMAND_PORT}) {
            message_port_register_hier_in(pmt::mp(port));
            msg_connect(unowned(*this), port, core, port);
        }
        message_port_register_hier_out(pmt::mp(QUEUE_PORT));
        msg_connect(core, QUEUE_PORT, unowned(*this), QUEUE_PORT);
    }

    void set_profile(const std::string& profile) override { d_core->obey({profile, std::nullopt}); }

    void set_symbols(modulation symbols) override
    {
        d_core->obey({std::nullopt, INDEL_MODE_TABLE[mode_of(symbols)].name});
    }

    void set_adaptive(bool adaptive) override { d_core->set_adaptive(adaptive); }
    void set_max_delay(std::optional<double> seconds) override
    {
        d_core->queue().set_max_delay(seconds);
    }
    uint64_t queued() const override { return d_core->queue().queued(); }
    uint64_t dropped() const override { return d_core->queue().dropped(); }

private:
    const std::shared_ptr<transmitter_core> d_core;
};

modem_transmitter::sptr modem_transmitter::make(const std::string& profile, modulation symbols,
                                                int samples_per_symbol, bool pdus,
                                                const std::string& length_tag,
                                                std::optional<double> idle_timeout, int padding,
                                                int header_version, bool continuous, double leader,
                                                double baud, int signal_version)
{
    return make_tuned(profile, symbols, {static_cast<double>(samples_per_symbol), baud}, pdus,
                      length_tag, idle_timeout, padding, header_version, continuous, leader,
                      signal_version);
}

modem_transmitter::sptr
modem_transmitter::make_tuned(const std::string& profile, modulation symbols,
                              const modem_tuning& tuning, bool pdus, const std::string& length_tag,
                              std::optional<double> idle_timeout, int padding, int header_version,
                              bool continuous, double leader, int signal_version)
{
    if (!(leader >= 0 && tuning.baud > 0 && leader * tuning.baud <= INDEL_LONGEST_LEADER))
        throw std::invalid_argument("leader must be 0 seconds or more, and at most 16777216 "
                                    "symbols at a baud above 0");
    const bool only_messages = profile == PACKETS_PROFILE || profile == STRONG_PACKETS_PROFILE;
    indel_modem_transmitter_settings modem = indel_modem_transmitter_defaults();
    modem.signal = signal_settings(symbols, tuning, length_tag, padding,
                                   static_cast<int>(std::lround(leader * tuning.baud)));
    if (tuning.sound && padding == 0)
        modem.signal.padding = static_cast<int>(
            std::min(SOUND_PADDING * sample_rate_of(tuning), double{INDEL_LONGEST_PADDING}));
    modem.header_version = only_messages ? INDEL_HEADER_VERSION : header_version;
    modem.signal_version = signal_version;
    const auto core = gnuradio::make_block_sptr<transmitter_core>(
        transmitter_core::setting_for(profile, modem.signal.symbol_bits),
        transmitter_core::options{modem, length_tag, idle_timeout, continuous, tuning.sound,
                                  !pdus && !only_messages});
    if (only_messages)
        core->queue().set_limit(packet_transmitter::DEFAULT_MAX_QUEUE);
    return gnuradio::make_block_sptr<modem_transmitter_impl>(core, pdus || only_messages);
}

} // namespace gr::indel

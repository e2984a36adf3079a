// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_INDEL_TRANSMITTER_CORE_H
#define INCLUDED_INDEL_TRANSMITTER_CORE_H

#include "checked.h"
#include "command.h"
#include "signal_block.h"
#include "stream_source.h"
#include <gnuradio/indel/dc_scheme.h>
#include <mutex>

namespace gr::indel
{

// The block inside a Modem Transmitter.
class transmitter_core : public stream_source, public signal_block
{
public:
    // What can be changed while it runs.
    struct setting {
        enum { IN_STREAM, AS_MESSAGES, THE_CHEAPER } pdus; // how those are sent
        dc_scheme scheme;
        int symbol_bits;
        indel_strength strength = INDEL_ORDINARY; // of messages
    };

    struct options {
        indel_modem_transmitter_settings modem; // but for its scheme
        std::string length_tag;
        std::optional<double> idle_timeout;
        bool continuous, sound, has_bytes;
    };

    // From a profile's name or file, "packets", "strong-packets" or "auto".
    static setting setting_for(const std::string& profile, int symbol_bits);

    transmitter_core(const setting& first, const options& fixed);

    // These may be called from any thread.
    void obey(const command& given);
    void set_adaptive(bool adaptive);
    packet_queue& queue() { return d_packets; }

private:
    indel_transmitter* transmitter() override { return d_stream; }
    bool send_next() override;
    bool begin_change() override;
    bool goes_alone(bool has_burst) const override;
    void send_alone(const uint8_t* bytes, size_t size) override;
    void time_burst(const pmt::pmt_t& time) override { set_burst_time(time); }

    void choose(const setting& chosen);
    setting wanted() const;
    size_t largest_message(const setting& chosen) const;

    const options d_options;
    setting d_in_use;
    dc_scheme d_ending; // the scheme before that, whose burst may not have ended
    const owned<indel_modem_transmitter> d_modem;
    indel_transmitter* const d_stream;

    mutable std::mutex d_mutex; // for the rest
    setting d_chosen;           // by the user
    std::optional<setting> d_advised;
    bool d_is_overruled = false; // the user has chosen since that advice came
    bool d_is_adaptive = true;
};

} // namespace gr::indel

#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "transmitter_core.h"

#include "any_scheme.h"
#include "modem/tx/air_time.h"
#include "modes.h"

namespace gr::indel
{

static size_t samples_in_half_a_frame(const transmitter_core::setting& setting,
                                      const indel_signal_settings& signal)
{
    return setting.scheme.frame_length() * std::lround(signal.samples_per_symbol) /
           setting.symbol_bits / 2;
}

static owned<indel_modem_transmitter> transmitter_for(const dc_scheme& scheme,
                                                      indel_modem_transmitter_settings settings)
{
    settings.scheme = scheme.get();
    return {checked(indel_modem_transmitter_create, &settings), indel_modem_transmitter_destroy};
}

transmitter_core::setting transmitter_core::setting_for(const std::string& profile, int symbol_bits)
{
    if (profile == PACKETS_PROFILE)
        return {setting::AS_MESSAGES, scheme_named("radio"), symbol_bits};
    if (profile == STRONG_PACKETS_PROFILE)
        return {setting::AS_MESSAGES, scheme_named("radio"), symbol_bits, INDEL_STRONG};
    if (profile == AUTO_PROFILE)
        return {setting::THE_CHEAPER, scheme_named("radio"), symbol_bits};
    return {setting::IN_STREAM, scheme_named(profile), symbol_bits};
}

transmitter_core::transmitter_core(const setting& first, const options& fixed)
    : gr::block("modem_transmitter_core", stream_of(1, false),
                stream_of(fixed.sound ? sizeof(float) : sizeof(gr_complex))),
      stream_source(fixed.idle_timeout, samples_in_half_a_frame(first, fixed.modem.signal)),
      signal_block(fixed.length_tag), d_options(fixed), d_in_use(first), d_ending(first.scheme),
      d_modem(transmitter_for(first.scheme, fixed.modem)),
      d_stream(checked(indel_modem_transmitter_stream, d_modem.get())), d_chosen(first)
{
    make_continuous(fixed.continuous);
    choose(first);
    take_commands(*this, d_logger, [this](const command& given) { obey(given); });
}

size_t transmitter_core::largest_message(const setting& chosen) const
{
    return d_options.modem.header_version > 1 ? indel_message_max_bytes(chosen.strength)
                                              : size_t{INDEL_PACKET_MAX_BYTES};
}

// A bad one is refused here, and not in the block's own thread.
void transmitter_core::choose(const setting& chosen)
{
    const bool has_no_stream = chosen.pdus == setting::AS_MESSAGES;
    if (d_options.continuous && (has_no_stream || !d_options.length_tag.empty()))
        throw std::invalid_argument("a continuous transmission has no end and no length: leave out "
                                    "length_tag, and take a profile such as live");
    if (d_options.has_bytes && has_no_stream)
        throw std::invalid_argument("the profile packets is for PDUs, and this block takes bytes");
    if (chosen.strength == INDEL_STRONG && d_options.modem.header_version == 1)
        throw std::invalid_argument("the profile strong-packets needs a header_version of 2");
    indel_transmitter_destroy(checked(indel_transmitter_create, chosen.scheme.get()));
    d_packets.set_max_packet(has_no_stream ? largest_message(chosen)
                                           : size_t{INDEL_MAX_PACKET_SIZE});
    d_chosen = chosen;
    d_is_overruled = true;
}

void transmitter_core::obey(const command& given)
{
    const std::lock_guard lock(d_mutex);
    setting next = given.profile ? setting_for(*given.profile, d_chosen.symbol_bits) : d_chosen;
    if (given.symbols)
        next.symbol_bits = static_cast<int>(modulation_named(*given.symbols));
    if (given.is_advice) {
        d_advised = next;
        d_is_overruled = false;
    } else {
        choose(next);
    }
}

void transmitter_core::set_adaptive(bool adaptive)
{
    const std::lock_guard lock(d_mutex);
    d_is_overruled = d_is_overruled && d_is_adaptive;
    d_is_adaptive = adaptive;
}

// Advice does not change how PDUs are sent.
transmitter_core::setting transmitter_core::wanted() const
{
    const std::lock_guard lock(d_mutex);
    if (!d_is_adaptive || !d_advised || d_is_overruled)
        return d_chosen;
    return {d_chosen.pdus, d_advised->scheme, d_advised->symbol_bits, d_chosen.strength};
}

bool transmitter_core::begin_change()
{
    const setting next = wanted();
    if (next.scheme.get() == d_in_use.scheme.get() && next.symbol_bits == d_in_use.symbol_bits)
        return false;
    checked(indel_modem_transmitter_change, d_modem.get(), next.scheme.get(), next.symbol_bits);
    d_ending = std::exchange(d_in_use, next).scheme;
    set_least_backlog(samples_in_half_a_frame(next, d_options.modem.signal));
    return true;
}

// A burst costs a latency however little it holds, but takes more PDUs at no such cost. So messages
// are cheaper for a few, and a stream for many. An old receiver may know only streams.
bool transmitter_core::goes_alone(bool has_burst) const
{
    const setting now = wanted();
    if (now.pdus == setting::AS_MESSAGES)
        return pmt::length(d_packets.front().bytes) <= largest_message(now);
    if (now.pdus == setting::IN_STREAM || has_burst || is_continuous() || d_options.has_bytes ||
        d_options.modem.header_version == 1)
        return false;
    double as_messages = 0;
    size_t count = 0, bytes = 0;
    for (const packet_queue::packet& each : d_packets.packets()) {
        if (count > 0 && each.time)
            break;
        as_messages += indel_symbols_as_message(pmt::length(each.bytes), now.symbol_bits);
        bytes += pmt::length(each.bytes);
        if (as_messages >
            indel_symbols_in_stream(now.scheme.get(), ++count, bytes, now.symbol_bits))
            return false;
    }
    return true;
}

void transmitter_core::send_alone(const uint8_t* bytes, size_t size)
{
    // The profile may have changed since this PDU was found to fit.
    const indel_strength strength = wanted().strength;
    checked(indel_modem_transmitter_set_strength, d_modem.get(),
            size <= indel_message_max_bytes(strength) ? strength : INDEL_ORDINARY);
    checked(indel_modem_transmitter_send_message, d_modem.get(), bytes, size);
}

bool transmitter_core::send_next()
{
    indel_modem_transmitter_expect_more(d_modem.get(),
                                        !d_packets.empty() && !d_packets.front().time);
    indel_modem_samples given{};
    checked(indel_modem_transmitter_read, d_modem.get(), room(), ROOM, &given);
    return send(given);
}

} // namespace gr::indel

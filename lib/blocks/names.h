// SPDX-License-Identifier: GPL-3.0-or-later
// The names of tags, ports, keys and blocks that one block writes and another reads.
#ifndef INCLUDED_INDEL_NAMES_H
#define INCLUDED_INDEL_NAMES_H

#include <gnuradio/tags.h>

namespace gr::indel
{

constexpr const char* FRAME_TAG = "indel_frame";       // its value is the frame's number
constexpr const char* CODEWORD_TAG = "indel_codeword"; // its value is n
constexpr const char* JOINED_TAG = "indel_joined";     // its value is the byte's offset
constexpr const char* LOST_TAG = "indel_lost";         // its value is the number of zeros
constexpr const char* BEGIN_TAG = "indel_begin";       // on a received transmission's first byte
constexpr const char* END_TAG = "indel_end";      // on its last; its value is whether it is whole
constexpr const char* BURST_START_TAG = "tx_sob"; // on a burst's first item
constexpr const char* BURST_END_TAG = "tx_eob";   // on its last
constexpr const char* TIME_TAG = "rx_time";       // a radio sends it anew after an overflow
constexpr const char* SEND_TIME_TAG = "tx_time";  // on a timed burst's first item; a PDU's key too
constexpr const char* COMMAND_PORT = "command";
constexpr const char* ADVICE_PORT = "advice";
constexpr const char* BUSY_PORT = "busy";
constexpr const char* QUEUE_PORT = "queue";
constexpr const char* FILES_PORT = "files";
constexpr const char* STATUS_PORT = "status";
constexpr const char* STATE_PORT = "state";
constexpr const char* FEEDBACK_PORT = "feedback";
constexpr const char* CONVERGED_KEY = "converged";
constexpr const char* PACKET_PORT = "pdus";
constexpr const char* PACKETS_PROFILE = "packets";
constexpr const char* STRONG_PACKETS_PROFILE = "strong-packets";
constexpr const char* AUTO_PROFILE = "auto";
constexpr const char* MODULATOR_CORE = "modulator_core"; // the block inside a PSK Modulator

inline long frame_number(const gr::tag_t& tag)
{
    if (!pmt::is_integer(tag.value))
        throw std::invalid_argument("an indel_frame tag must hold the frame's number");
    return pmt::to_long(tag.value);
}

} // namespace gr::indel

#endif

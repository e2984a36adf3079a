// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_INDEL_PACKET_QUEUE_H
#define INCLUDED_INDEL_PACKET_QUEUE_H

#include "names.h"
#include <atomic>
#include <chrono>
#include <deque>
#include <gnuradio/basic_block.h>
#include <gnuradio/logger.h>
#include <limits>
#include <optional>
#include <pmt/pmt.h>

namespace gr::indel
{

// The packets that wait for a link. Messages cannot be held back, so past a limit they are dropped:
// the newest if the queue is too large, and the oldest if they have waited too long.
class packet_queue
{
public:
    using clock = std::chrono::steady_clock;

    struct packet {
        pmt::pmt_t bytes;
        pmt::pmt_t time; // that it is to be sent at, or null
        clock::time_point arrived;
    };

    // It gives the block its port for PDUs, and the one that reports on the queue.
    packet_queue(gr::basic_block& block, const gr::logger_ptr& logger, size_t max_packet,
                 uint64_t limit);

    // These may be called from any thread.
    void set_limit(uint64_t bytes);
    void set_max_delay(std::optional<double> seconds);
    void set_max_packet(size_t bytes) { d_max_packet = bytes; }
    uint64_t dropped() const { return d_dropped; }
    uint64_t queued() const { return d_queued; }

    // Takes those that have come since the scheduler's look at the port.
    void collect();

    bool empty() const { return d_packets.empty(); }
    const std::deque<packet>& packets() const { return d_packets; }
    const packet& front() const { return d_packets.front(); }
    void pop();

    // Some of the first one has been sent, so the rest must be too.
    void begin() { d_is_begun = true; }
    bool is_begun() const { return d_is_begun; }

private:
    void push(const pmt::pmt_t& message);
    void remove(size_t index);
    void drop_late_ones();
    bool count_overflow();
    double age_of(size_t index) const;
    void report();

    gr::basic_block& d_block;
    const pmt::pmt_t d_port = pmt::mp(PACKET_PORT), d_report_port = pmt::mp(QUEUE_PORT);
    const gr::logger_ptr& d_logger; // the block's; GCC 14 takes a copy of it for an unset value
    std::atomic<size_t> d_max_packet;
    std::atomic<uint64_t> d_limit, d_dropped{0}, d_queued{0};
    std::atomic<double> d_max_delay{std::numeric_limits<double>::infinity()};
    std::deque<packet> d_packets;
    uint64_t d_bytes = 0; // of their payloads
    bool d_is_begun = false;

    // Since it was last empty.
    bool d_warned = false;
    uint64_t d_overflows = 0;

    // Of the latest report.
    clock::time_point d_reported;
    uint64_t d_reported_packets = 0, d_reported_drops = 0;
};

} // namespace gr::indel

#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "packet_queue.h"

#include "dictionary.h"
#include "state_reporter.h"
#include <cmath>
#include <utility>

namespace gr::indel
{

// About what a packet's containers take, so that tiny ones cannot pile up unseen.
constexpr uint64_t CONTAINER_BYTES = 128;

// A radio wants a tuple of whole seconds and a fraction. GNU Radio's PDU blocks also give those as
// a pair, or as one number. It is null for anything else.
static pmt::pmt_t as_radio_time(const pmt::pmt_t& time)
{
    if (pmt::is_pair(time))
        return as_radio_time(pmt::make_tuple(pmt::car(time), pmt::cdr(time)));
    if (pmt::is_real(time)) {
        const double seconds = pmt::to_double(time), whole = std::floor(seconds);
        return seconds >= 0 && seconds < 1e18
                   ? pmt::make_tuple(pmt::from_uint64(static_cast<uint64_t>(whole)),
                                     pmt::from_double(seconds - whole))
                   : nullptr;
    }
    if (!pmt::is_tuple(time) || pmt::length(time) != 2)
        return nullptr;
    const pmt::pmt_t whole = pmt::tuple_ref(time, 0), fraction = pmt::tuple_ref(time, 1);
    const bool is_count =
        pmt::is_uint64(whole) || (pmt::is_integer(whole) && pmt::to_long(whole) >= 0);
    return is_count && pmt::is_real(fraction)
               ? pmt::make_tuple(pmt::from_uint64(pmt::to_uint64(whole)), fraction)
               : nullptr;
}

packet_queue::packet_queue(gr::basic_block& block, const gr::logger_ptr& logger, size_t max_packet,
                           uint64_t limit)
    : d_block(block), d_logger(logger), d_max_packet(max_packet), d_limit(limit)
{
    block.message_port_register_in(d_port);
    block.message_port_register_out(d_report_port);
    block.set_msg_handler(d_port, [this](const pmt::pmt_t& message) {
        push(message);
        report();
    });
}

void packet_queue::collect()
{
    while (const pmt::pmt_t message = d_block.delete_head_nowait(d_port))
        push(message);
    drop_late_ones();
    report();
}

void packet_queue::set_limit(uint64_t bytes)
{
    if (bytes < 1)
        throw std::invalid_argument("max_queue must be 1 byte or more");
    d_limit = bytes;
}

void packet_queue::set_max_delay(std::optional<double> seconds)
{
    if (seconds && !(*seconds > 0))
        throw std::invalid_argument("max_delay must be more than 0 seconds, or None");
    d_max_delay = seconds.value_or(INFINITY);
}

// Returns whether to log it, which is at each power of two.
bool packet_queue::count_overflow()
{
    d_dropped++;
    d_overflows++;
    return (d_overflows & (d_overflows - 1)) == 0;
}

void packet_queue::push(const pmt::pmt_t& message)
{
    drop_late_ones();
    if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
        d_dropped++;
        d_logger->error("dropped a message on 'pdus': it must be a PDU of bytes");
        return;
    }
    const uint64_t limit = d_limit, size = pmt::length(pmt::cdr(message));
    const uint64_t memory = d_bytes + size + CONTAINER_BYTES * (d_packets.size() + 1);
    const pmt::pmt_t time = entry_of(pmt::car(message), SEND_TIME_TAG);
    if (size > d_max_packet) {
        d_dropped++;
        d_logger->error(
            "dropped a packet over the limit of {:d} bytes: split it, or send it as a stream",
            d_max_packet.load());
    } else if (time && !as_radio_time(time)) {
        d_dropped++;
        d_logger->error("dropped a packet whose tx_time is not a time: give a tuple of whole "
                        "seconds and a fraction");
    } else if (!empty() && memory > limit) {
        if (count_overflow())
            d_logger->error("dropped {:d} packets so far, as the queue of {:d} bytes is full: send "
                            "them more slowly, or raise max_queue",
                            d_dropped.load(), limit);
    } else {
        d_packets.push_back({pmt::cdr(message), time ? as_radio_time(time) : time, clock::now()});
        d_bytes += size;
        d_queued = d_packets.size();
        if (memory > limit / 4 && !std::exchange(d_warned, true))
            d_logger->warn("packets come faster than the link takes them: {:d} bytes wait, and "
                           "past max_queue, {:d}, they will be dropped",
                           memory, limit);
    }
}

void packet_queue::remove(size_t index)
{
    d_bytes -= pmt::length(d_packets[index].bytes);
    d_packets.erase(d_packets.begin() + static_cast<ptrdiff_t>(index));
    d_queued = d_packets.size();
}

// In seconds; 0 if there is no such packet.
double packet_queue::age_of(size_t index) const
{
    return index < d_packets.size()
               ? std::chrono::duration<double>(clock::now() - d_packets[index].arrived).count()
               : 0;
}

void packet_queue::drop_late_ones()
{
    const double max_delay = d_max_delay;
    for (const size_t oldest = d_is_begun ? 1 : 0; age_of(oldest) > max_delay;) {
        remove(oldest);
        if (count_overflow())
            d_logger->warn("dropped {:d} packets so far, as they waited for over max_delay, {:g} "
                           "s: send them more slowly, or take a faster setting",
                           d_dropped.load(), max_delay);
    }
}

void packet_queue::pop()
{
    remove(0);
    d_is_begun = false;
    if (!empty())
        return;
    d_warned = false;
    if (std::exchange(d_overflows, 0) > 0)
        d_logger->warn("the queue is empty again; {:d} packets were dropped in all",
                       d_dropped.load());
}

// As often as a receiver's state while any wait, and once more when none do.
void packet_queue::report()
{
    const bool is_news = d_reported_packets > 0 || d_reported_drops != d_dropped;
    if (empty() ? !is_news : clock::now() < d_reported + state_reporter::PERIOD)
        return;
    d_reported = clock::now();
    d_reported_packets = d_packets.size();
    d_reported_drops = d_dropped;
    dictionary queue;
    queue.add("dropped", d_reported_drops).add("delay", age_of(0)).add("bytes", d_bytes);
    d_block.message_port_pub(d_report_port, queue.add("pdus", d_reported_packets).get());
}

} // namespace gr::indel

#include "backlog.h"

#include <cmath>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/indel/dc_receiver.h>

namespace gr::indel
{

// In seconds: how far ahead of the sink it stays, the memory of its rate, and a standstill.
constexpr double LEAD_TIME = 0.1, RATE_MEMORY = 0.5, STANDSTILL = 2;

// Beyond those that its block needs, to run at all.
static double waiting_at(gr::buffer_reader& reader, const gr::block& block)
{
    const double needed = block.history() - 1 + block.output_multiple() / block.relative_rate();
    const gr::thread::scoped_lock lock(*reader.mutex());
    return std::max(0.0, reader.items_available() - needed);
}

// On the fullest way from this block to a sink, in its output items. A receiver ends a way.
static double queued_after(const gr::block& block, bool directly = false)
{
    const gr::block_detail_sptr wiring = block.detail();
    double most = 0;
    for (int port = 0; wiring && port < wiring->noutputs(); port++)
        for (size_t i = 0; i < wiring->output(port)->nreaders(); i++) {
            gr::buffer_reader& reader = *wiring->output(port)->reader(i);
            const gr::block_sptr next = reader.link();
            const bool ends = directly || dynamic_cast<dc_receiver*>(next.get());
            const double further = ends ? 0 : queued_after(*next) / next->relative_rate();
            most = std::max(most, waiting_at(reader, *next) + further);
        }
    return most;
}

backlog::backlog(const gr::block& source, size_t least)
    : d_source(source), d_least(static_cast<double>(least))
{
}

void backlog::restart()
{
    d_floor = d_rate = d_queued = 0;
    d_written = d_source.detail()->nitems_written(0);
    d_looked = d_moved = clock::now();
}

bool backlog::is_low()
{
    const clock::time_point now = clock::now();
    const auto since = [now](clock::time_point then) {
        return std::chrono::duration<double>(now - then).count();
    };
    const uint64_t written = d_source.detail()->nitems_written(0);
    d_rate = d_rate * std::exp(-since(std::exchange(d_looked, now)) / RATE_MEMORY) +
             static_cast<double>(written - std::exchange(d_written, written)) / RATE_MEMORY;

    const double queued = queued_after(d_source);
    if (queued != std::exchange(d_queued, queued))
        d_moved = now;
    else if (since(d_moved) > STANDSTILL && queued_after(d_source, true) < d_least)
        d_floor = 2 * queued;
    return queued < d_floor + std::max(d_least, LEAD_TIME * d_rate);
}

} // namespace gr::indel

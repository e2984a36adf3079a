#ifndef INCLUDED_INDEL_BACKLOG_H
#define INCLUDED_INDEL_BACKLOG_H

#include <chrono>
#include <gnuradio/block.h>

namespace gr::indel
{

// Tells a source when the sink is about to run dry. A full output buffer cannot tell that, since
// each block on the way has a buffer of its own, and together they can hold many seconds.
class backlog
{
public:
    // The block's first output is watched. Fewer than `least` items are always too few.
    backlog(const gr::block& source, size_t least);

    void restart();

    // Only for the source's own thread.
    bool is_low();

private:
    using clock = std::chrono::steady_clock;

    const gr::block& d_source;
    const double d_least;
    double d_floor = 0; // items that the blocks on the way keep, without saying so
    double d_rate = 0;  // items a second
    double d_queued = 0;
    uint64_t d_written = 0;
    clock::time_point d_looked, d_moved;
};

} // namespace gr::indel

#endif

#ifndef INCLUDED_INDEL_TOPOLOGY_H
#define INCLUDED_INDEL_TOPOLOGY_H

#include <gnuradio/block.h>

namespace gr::indel
{

// Whether, in a running flowgraph, streams and messages lead from a block back to this input port.
// GNU Radio tells only the sender of a message connection about it.
bool loops_back(const gr::block_sptr& block, const pmt::pmt_t& port);

} // namespace gr::indel

#endif

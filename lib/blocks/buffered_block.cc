#include "buffered_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::indel
{

buffered_block::buffered_block()
{
    set_tag_propagation_policy(TPP_DONT);
}

gr::io_signature::sptr buffered_block::stream_of(size_t item_size)
{
    return gr::io_signature::make(1, 1, static_cast<int>(item_size));
}

size_t buffered_block::item_size() const
{
    return output_signature()->sizeof_stream_item(0);
}

void* buffered_block::extend(size_t count)
{
    const size_t start = d_queued;
    d_queued += count * item_size();
    if (d_queue.size() < d_queued)
        d_queue.resize(d_queued);
    return d_queue.data() + start;
}

void buffered_block::retract(size_t count)
{
    d_queued -= count * item_size();
}

void buffered_block::tag_next(const pmt::pmt_t& key, const pmt::pmt_t& value,
                              const pmt::pmt_t& source)
{
    add_item_tag(0, nitems_written(0) + (d_queued - d_sent) / item_size(), key, value, source);
}

bool buffered_block::input_ended()
{
    const auto reader = detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && reader->items_available() == 0;
}

// The scheduler ends a block that asks for input which will never come, so this one stops asking.
void buffered_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    required[0] = d_starved && !input_ended() ? 1 : 0;
}

// Sleeps where the scheduler would: a message, more input or stop() wakes it.
void buffered_block::wait_for_message()
{
    gr::tpb_detail& state = detail()->d_tpb;
    gr::thread::scoped_lock lock(state.mutex);
    if (!state.input_changed)
        state.input_cond.timed_wait(lock, boost::posix_time::milliseconds(250));
}

// Returns false once the block is over.
bool buffered_block::refill(const void* items, size_t count)
{
    d_queued = d_sent = 0;
    d_starved = false;
    const step result = advance();
    if (result == step::done)
        return true;
    if (result == step::needs_message) {
        wait_for_message();
        return !detail()->output(0)->done();
    }
    if (d_finishing)
        return false;
    if (count > 0) {
        consume_each(static_cast<int>(accept(items, count)));
    } else if (input_ended()) {
        d_finishing = true;
        finish();
    } else {
        d_starved = true;
    }
    return true;
}

int buffered_block::general_work(int noutput_items, gr_vector_int& available,
                                 gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    bool running = false;
    try {
        running = d_sent < d_queued || refill(inputs[0], available[0]);
    } catch (const std::exception& error) {
        d_logger->error("{:s}", error.what());
    }
    if (!running) {
        d_queued = d_sent = 0;
        d_finishing = false;
        return WORK_DONE;
    }
    const size_t bytes = std::min(d_queued - d_sent, noutput_items * item_size());
    std::copy_n(d_queue.data() + d_sent, bytes, static_cast<char*>(outputs[0]));
    d_sent += bytes;
    return static_cast<int>(bytes / item_size());
}

} // namespace gr::indel

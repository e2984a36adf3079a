// One block with two inputs would be ended with the first of them, so each input has its own.
#include "names.h"
#include <bitset>
#include <deque>
#include <gnuradio/indel/error_meter.h>
#include <gnuradio/sync_block.h>
#include <mutex>

namespace gr::indel
{

class comparison
{
public:
    struct count {
        uint64_t bits = 0;
        uint64_t errors = 0;
    };

    comparison(bool packed, uint64_t window, uint64_t max_delay)
        : d_width(packed ? 8 : 1), d_window(window), d_max_delay(max_delay)
    {
    }

    // Null items are ones that never came. Returns the error rate, if a window is complete.
    std::optional<double> add(int side, const uint8_t* items, uint64_t size)
    {
        const std::lock_guard lock(d_mutex);
        for (uint64_t i = 0; i < size; i++)
            add_item(side, items ? items[i] : MISSING);
        if (d_recent.bits < d_window)
            return std::nullopt;
        const count recent = std::exchange(d_recent, {});
        return static_cast<double>(recent.errors) / static_cast<double>(recent.bits);
    }

    count total() const
    {
        const std::lock_guard lock(d_mutex);
        return d_total;
    }

private:
    static constexpr int16_t MISSING = -1;

    void add_item(int side, int16_t item)
    {
        if (side == d_leader || (d_waiting.empty() && d_given_up == 0)) {
            d_leader = side;
            d_waiting.push_back(item);
            if (d_waiting.size() > d_max_delay) {
                score(d_waiting.front(), MISSING);
                d_given_up++;
            }
        } else if (d_given_up > 0) {
            d_given_up--;
        } else {
            score(d_waiting.front(), item);
        }
    }

    void score(int16_t waited, int16_t item)
    {
        const bool missing = waited == MISSING || item == MISSING;
        for (count* c : {&d_total, &d_recent}) {
            c->bits += d_width;
            c->errors +=
                missing ? d_width : std::min(d_width, std::bitset<8>(waited ^ item).count());
        }
        d_waiting.pop_front();
    }

    const size_t d_width;
    const uint64_t d_window, d_max_delay;
    mutable std::mutex d_mutex;
    int d_leader = 0; // the side whose items wait
    std::deque<int16_t> d_waiting;
    uint64_t d_given_up = 0; // items before those
    count d_total, d_recent;
};

class meter_input : public gr::sync_block
{
public:
    // Listeners end with the first block that they hear from, so the sent side speaks through the
    // other.
    meter_input(std::shared_ptr<comparison> shared, std::shared_ptr<meter_input> received)
        : gr::sync_block("error_meter_input", io_signature::make(1, 1, 1),
                         io_signature::make(0, 0, 0)),
          d_comparison(std::move(shared)), d_received(std::move(received))
    {
        message_port_register_out(d_port);
    }

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        std::vector<gr::tag_t> tags;
        if (nitems_read(0) == 0)
            get_tags_in_window(tags, 0, 0, 1, pmt::mp(JOINED_TAG));
        for (const gr::tag_t& tag : tags)
            add(nullptr, pmt::is_uint64(tag.value) ? pmt::to_uint64(tag.value) : 0);
        add(static_cast<const uint8_t*>(inputs[0]), count);
        return count;
    }

private:
    void add(const uint8_t* items, uint64_t count)
    {
        if (const auto ber = d_comparison->add(d_received ? 0 : 1, items, count))
            (d_received ? d_received.get() : this)
                ->message_port_pub(d_port, pmt::cons(d_port, pmt::from_double(*ber)));
    }

    const pmt::pmt_t d_port = pmt::mp("ber");
    const std::shared_ptr<comparison> d_comparison;
    const std::shared_ptr<meter_input> d_received; // null in that one
};

class error_meter_impl : public error_meter
{
public:
    error_meter_impl(bool packed, uint64_t window, uint64_t max_delay)
        : gr::hier_block2("error_meter", io_signature::make(2, 2, 1), io_signature::make(0, 0, 0)),
          d_comparison(std::make_shared<comparison>(packed, window, max_delay))
    {
        const pmt::pmt_t port = pmt::mp("ber");
        message_port_register_hier_out(port);
        const auto received = gnuradio::make_block_sptr<meter_input>(d_comparison, nullptr);
        connect(self(), 0, gnuradio::make_block_sptr<meter_input>(d_comparison, received), 0);
        connect(self(), 1, received, 0);
        msg_connect(received, port, self(), port);
    }

    uint64_t bits() const override { return d_comparison->total().bits; }
    uint64_t errors() const override { return d_comparison->total().errors; }

private:
    const std::shared_ptr<comparison> d_comparison;
};

error_meter::sptr error_meter::make(bool packed, uint64_t window, uint64_t max_delay)
{
    if (window < 1 || max_delay < 1 || max_delay > 1 << 30)
        throw std::invalid_argument("window must be 1 or more, and max_delay from 1 to 1073741824");
    return gnuradio::make_block_sptr<error_meter_impl>(packed, window, max_delay);
}

} // namespace gr::indel

#include "buffered_block.h"
#include "checked.h"
#include "mailbox.h"
#include "names.h"
#include <gnuradio/indel/frame_decoder.h>

namespace gr::indel
{

class frame_decoder_impl : public frame_decoder, public buffered_block
{
public:
    frame_decoder_impl(const ldpc_code& code, const ids_model& model, int marker_spacing,
                       bool iterative, int max_iterations)
        : gr::block("frame_decoder", stream_of(1), stream_of(1)), d_code(code),
          d_scheme(checked(indel_frame_scheme_create, code.get(), marker_spacing),
                   indel_frame_scheme_destroy),
          d_decoder(checked(indel_frame_decoder_create, d_scheme.get(), model.get(), iterative,
                            max_iterations),
                    indel_frame_decoder_destroy),
          d_length(indel_frame_scheme_length(d_scheme.get()))
    {
        message_port_register_out(d_port);
    }

    void set_model(const ids_model& model) override { d_new_model.put(model); }

private:
    void restart() override
    {
        d_number.reset();
        d_frame.clear();
        d_ended = false;
    }

    // A frame ends where the next one's tag is.
    size_t accept(const void* items, size_t count) override
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count, pmt::mp(FRAME_TAG));
        std::sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
        for (const gr::tag_t& tag : tags) {
            if (tag.offset > nitems_read(0)) {
                count = tag.offset - nitems_read(0);
                break;
            }
            if (!pmt::is_integer(tag.value))
                throw std::invalid_argument("an indel_frame tag must hold the frame's number");
            end_frame();
            d_number = pmt::to_long(tag.value);
        }
        const auto* bits = static_cast<const uint8_t*>(items);
        d_frame.insert(d_frame.end(), bits, bits + count);
        if (d_frame.size() > 2 * d_length)
            throw std::invalid_argument(
                "no indel_frame tag came in twice a frame's length: feed this block from a Frame "
                "Encoder with the same code and markers, through blocks that keep tags");
        return count;
    }

    void end_frame()
    {
        if (d_number && !d_frame.empty()) {
            checked(indel_frame_decoder_write, d_decoder.get(), d_frame.data(), d_frame.size(),
                    *d_number);
            d_waiting++;
        }
        d_frame.clear();
    }

    void finish() override
    {
        end_frame();
        d_ended = true;
    }

    bool wakeful() const override { return d_waiting > 0; }
    bool idle() override { return d_dry = d_waiting > 0; }

    // Takes what input there is before each turn, since a turn costs the same for any number of
    // frames.
    step advance() override
    {
        if (!std::exchange(d_dry, false) && !d_ended &&
            indel_frame_decoder_has_room(d_decoder.get()))
            return step::needs_input;
        if (const auto model = d_new_model.take())
            checked(indel_frame_decoder_set_model, d_decoder.get(), model->get());
        indel_frame_result result{};
        const indel_progress progress = indel_frame_decoder_read(d_decoder.get(), &result);
        if (progress == INDEL_READY)
            send(result);
        return progress == INDEL_NEEDS_INPUT ? step::needs_input : step::done;
    }

    void send(const indel_frame_result& result)
    {
        d_waiting--;
        std::copy_n(result.bits, d_code.k(), static_cast<uint8_t*>(extend(d_code.k())));
        pmt::pmt_t status = pmt::make_dict();
        status = pmt::dict_add(status, pmt::mp(CONVERGED_KEY), pmt::from_bool(result.converged));
        status = pmt::dict_add(status, pmt::mp("iterations"), pmt::from_long(result.iterations));
        status = pmt::dict_add(status, pmt::mp("detections"), pmt::from_long(result.detections));
        message_port_pub(d_port, status);
    }

    const pmt::pmt_t d_port = pmt::mp("status");
    const ldpc_code d_code;
    const owned<indel_frame_scheme> d_scheme;
    const owned<indel_frame_decoder> d_decoder;
    const size_t d_length;
    mailbox<ids_model> d_new_model;
    std::optional<long> d_number;
    std::vector<uint8_t> d_frame;
    int d_waiting = 0;
    bool d_dry = false;
    bool d_ended = false;
};

frame_decoder::sptr frame_decoder::make(const ldpc_code& code, const ids_model& model,
                                        int marker_spacing, bool iterative,
                                        std::optional<int> max_iterations)
{
    const int usual = iterative ? int{INDEL_DEFAULT_TURNS} : int{INDEL_DEFAULT_ITERATIONS};
    return gnuradio::make_block_sptr<frame_decoder_impl>(code, model, marker_spacing, iterative,
                                                         max_iterations.value_or(usual));
}

} // namespace gr::indel

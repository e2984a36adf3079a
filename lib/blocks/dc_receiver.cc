#include "chain_block.h"
#include "checked.h"
#include "names.h"
#include <gnuradio/indel/dc_receiver.h>
#include <indel/receiver.h>

namespace gr::indel
{

static pmt::pmt_t status_of(const indel_report& report)
{
    pmt::pmt_t status = pmt::make_dict();
    const auto add = [&status](const char* key, const pmt::pmt_t& value) {
        status = pmt::dict_add(status, pmt::mp(key), value);
    };
    add("inverted", pmt::from_bool(report.estimate.inverted));
    add("llr_scale", pmt::from_double(report.estimate.llr_scale));
    add("p_sub", pmt::from_double(report.estimate.model.p_sub));
    add("p_del", pmt::from_double(report.estimate.model.p_del));
    add("p_ins", pmt::from_double(report.estimate.model.p_ins));
    if (report.good) {
        add("last", pmt::from_bool(report.last));
        add("length", pmt::from_long(static_cast<long>(report.length)));
        add("offset", pmt::from_long(static_cast<long>(report.offset)));
    }
    add("backward", pmt::from_bool(report.effort.backward));
    add("retries", pmt::from_long(report.effort.retries));
    add("iterations", pmt::from_long(report.effort.iterations));
    add("good", pmt::from_bool(report.good));
    add("index", pmt::from_long(static_cast<long>(report.index)));
    return status;
}

class dc_receiver_impl : public dc_receiver, public chain_block
{
public:
    dc_receiver_impl(const dc_scheme& scheme, const std::optional<ids_model>& model, bool soft,
                     indel_receiver_options options)
        : gr::block("dc_receiver", input_of(soft), stream_of(1, false)), d_scheme(scheme),
          d_receiver(checked(indel_receiver_create, scheme.get(), pointer_to(model), options),
                     indel_receiver_destroy)
    {
        message_port_register_out(d_status_port);
        message_port_register_out(d_packet_port);
    }

    void set_model(const std::optional<ids_model>& model) override { d_new_model.put(model); }

private:
    indel_chain* chain() override { return indel_receiver_chain(d_receiver.get()); }

    step advance() override
    {
        if (d_report.missing == 0 && d_report.length == 0) {
            const indel_progress progress = indel_receiver_read(d_receiver.get(), &d_report);
            if (progress != INDEL_READY)
                return progress == INDEL_BUSY ? step::done : step::needs_input;
            announce();
        }
        const size_t zeros = std::min<uint64_t>(d_report.missing, 1 << 16);
        std::fill_n(static_cast<uint8_t*>(extend(zeros)), zeros, 0);
        d_report.missing -= zeros;
        if (d_report.missing == 0) {
            const size_t length = std::exchange(d_report.length, 0);
            std::copy_n(d_report.payload, length, static_cast<uint8_t*>(extend(length)));
        }
        return step::done;
    }

    void announce()
    {
        const uint8_t* packet = nullptr;
        for (size_t size = 0; indel_receiver_read_packet(d_receiver.get(), &packet, &size);)
            message_port_pub(d_packet_port,
                             pmt::cons(pmt::make_dict(), pmt::init_u8vector(size, packet)));
        message_port_pub(d_status_port, status_of(d_report));
        if (d_report.joined)
            tag_next(pmt::mp("indel_joined"), pmt::from_uint64(d_report.offset));
        if (d_report.missing > 0)
            tag_next(pmt::mp("indel_lost"), pmt::from_uint64(d_report.missing));
        if (!d_report.good && !d_losing)
            d_logger->warn("codeword {:d} is lost, and perhaps more after it: {:s}", d_report.index,
                           d_report.problem);
        d_losing = !d_report.good;
    }

    const pmt::pmt_t d_status_port = pmt::mp("status");
    const pmt::pmt_t d_packet_port = pmt::mp(PACKET_PORT);
    const dc_scheme d_scheme;
    const owned<indel_receiver> d_receiver;
    indel_report d_report{}; // what is left of it to send
    bool d_losing = false;
};

dc_receiver::sptr dc_receiver::make(const dc_scheme& scheme, const std::optional<ids_model>& model,
                                    bool soft, int max_iterations, int retries, bool backward)
{
    return gnuradio::make_block_sptr<dc_receiver_impl>(
        scheme, model, soft, indel_receiver_options{max_iterations, retries, backward});
}

} // namespace gr::indel

#include "any_scheme.h"
#include "chain_block.h"
#include "checked.h"
#include "dictionary.h"
#include "input_kind.h"
#include "names.h"
#include "samples/gauge.h"
#include "scout.h"
#include "state_reporter.h"
#include <cmath>
#include <gnuradio/indel/dc_receiver.h>
#include <thread>

namespace gr::indel
{

static pmt::pmt_t status_of(const indel_report& report, const indel_conditions& conditions,
                            const indel_origin& origin, const dc_scheme& scheme)
{
    const indel_model& model = report.estimate.model;
    const indel_observation& seen = report.observation;
    dictionary status;
    if (seen.delay_count > 0)
        status.add("information", pmt::init_f32vector(seen.delay_count, seen.information))
            .add("information_rate", conditions.information);
    status.add("needed_rate", indel_scheme_needed_information(scheme.get()));
    status.add("code", pmt::mp(scheme.code().name()));
    if (seen.placed)
        status.add("drift", seen.drift).add("position", seen.position);
    if (!std::isnan(conditions.snr_db))
        status.add("snr_db", conditions.snr_db);
    status.add("jumps", conditions.jumps).add("phase_slips", conditions.phase_slips);
    status.add("symbol_bits", conditions.symbol_bits);
    status.add("inverted", report.estimate.inverted).add("llr_scale", report.estimate.llr_scale);
    status.add("p_sub", model.p_sub).add("p_del", model.p_del).add("p_ins", model.p_ins);
    if (report.good)
        status.add("last", report.last).add("length", report.length).add("offset", report.offset);
    if (report.good && origin.header_version > 1)
        status.add("mixed", origin.mixed).add("identity", uint64_t{origin.identity});
    status.add("backward", report.effort.backward).add("retries", report.effort.retries);
    status.add("iterations", report.effort.iterations).add("good", report.good);
    return status.add("index", report.index).get();
}

// Of a signal that a receiver of these schemes has made nothing of.
static scout::finding inspect(const std::vector<char>& items, const input_kind& kind,
                              const std::vector<dc_scheme>& schemes)
{
    const std::vector<dc_scheme> all = built_in_profiles();
    const auto receiver = receiver_for(all, std::nullopt, {INDEL_DEFAULT_ITERATIONS, 1, false, 1});
    scout::finding found;
    size_t done = 0;
    for (bool ended = false; !ended;) {
        size_t count = (items.size() - done) / kind.item_size();
        ended = count == 0;
        if (ended)
            indel_receiver_finish(receiver.get());
        else
            kind.write(receiver.get(), items.data() + done, &count);
        done += count * kind.item_size();
        indel_report report{};
        while (const indel_progress progress = indel_receiver_read(receiver.get(), &report)) {
            found.sighted = found.sighted || progress == INDEL_READY;
            if (progress == INDEL_READY && report.good)
                return {true,
                        advice_for(all[indel_receiver_conditions(receiver.get()).scheme], schemes)};
        }
    }
    return found;
}

static indel_gauge gauge_for(const input_kind& kind)
{
    indel_gauge gauge{};
    gauge.parts = static_cast<int>(kind.item_size() / sizeof(float));
    gauge.kurtosis = 1;
    if (kind.table) {
        const std::vector<gr_complex> points = kind.table->points();
        gauge.kurtosis =
            indel_kurtosis(reinterpret_cast<const float*>(points.data()), points.size());
    }
    return gauge;
}

using receiver_block = chain_block<indel_receiver, indel_receiver_set_model, indel_receiver_mark,
                                   indel_receiver_hint_jump, indel_receiver_finish>;

// The kind is a base so that it outlives the receiver's threads.
class dc_receiver_impl : public dc_receiver, private input_kind, public receiver_block
{
public:
    dc_receiver_impl(const std::vector<dc_scheme>& schemes, const input_kind& kind,
                     const std::optional<ids_model>& model, indel_receiver_options options)
        : gr::block("dc_receiver", stream_of(kind.items), stream_of(1, false)), input_kind(kind),
          receiver_block(schemes, model, receiver_for(schemes, model, options)),
          d_gauge(gauge_for(kind)),
          d_scout(
              d_logger, schemes, kind.item_size(), 1.0 / kind.bits(),
              [kind, schemes](const auto& signal) { return inspect(signal, kind, schemes); },
              "check that a DC Transmitter sends it, with this scheme; that the input's kind or "
              "constellation is right, at one item for each symbol; and that no differential "
              "code is on")
    {
        set_blkd_input_timer_value(POLL_MILLISECONDS);
        message_port_register_out(d_state_port);
        message_port_register_out(d_status_port);
        message_port_register_out(d_packet_port);
    }

    void set_model(const std::optional<ids_model>& model) override { d_new_model.put(model); }

private:
    void write(const void* samples, size_t* count) override
    {
        input_kind::write(d_target.get(), samples, count);
        if (d_gauge.parts > 0)
            indel_gauge_add(&d_gauge, static_cast<const float*>(samples), *count);
        if (!d_receiving)
            d_scout.hear(samples, *count,
                         d_gauge.parts == 0 || indel_gauge_snr(&d_gauge) > STRONG_DB);
    }

    bool wakeful() const override
    {
        return d_state.is_due() || indel_receiver_is_working(d_target.get());
    }

    // Input and the threads' output cannot be waited for together, so it looks for each in turn.
    bool idle() override
    {
        if (!indel_receiver_is_working(d_target.get()))
            return false;
        std::this_thread::sleep_for(std::chrono::microseconds(200));
        return true;
    }

    void report_state()
    {
        const bool searching = indel_receiver_state(d_target.get()).lock != INDEL_LOCKED;
        d_receiving = d_receiving && (is_tagged() || !searching);
        const double snr_db = indel_receiver_conditions(d_target.get()).snr_db;
        message_port_pub(
            d_state_port,
            d_state
                .next(d_receiving || !searching, indel_gauge_level(&d_gauge),
                      d_receiving && !std::isnan(snr_db) ? snr_db : indel_gauge_snr(&d_gauge))
                .get());
    }

    void end() override { d_scout.finish(); }

    step advance() override
    {
        if (d_state.is_due())
            report_state();
        if (d_report.missing == 0 && d_report.length == 0) {
            const indel_progress progress = indel_receiver_read(d_target.get(), &d_report);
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
        for (size_t size = 0; indel_receiver_read_packet(d_target.get(), &packet, &size);)
            message_port_pub(d_packet_port,
                             pmt::cons(pmt::make_dict(), pmt::init_u8vector(size, packet)));
        // The losses of a long outage come all at once, and would pile up in the listeners' queues.
        d_unseen = d_report.observation.delay_count > 0 || d_report.good ? 0 : d_unseen + 1;
        const indel_conditions conditions = indel_receiver_conditions(d_target.get());
        const indel_origin origin = indel_receiver_origin(d_target.get());
        if (d_unseen <= 1000)
            message_port_pub(d_status_port,
                             status_of(d_report, conditions, origin, d_schemes[conditions.scheme]));
        if (d_report.joined)
            tag_next(pmt::mp(JOINED_TAG), pmt::from_uint64(d_report.offset));
        if (d_report.missing > 0)
            tag_next(pmt::mp("indel_lost"), pmt::from_uint64(d_report.missing));
        if (!d_report.good && !d_losing)
            d_logger->warn("codeword {:d} is lost, and perhaps more after it: {:s}", d_report.index,
                           d_report.problem);
        if (d_report.good && origin.mixed)
            d_logger->warn("the stream that has ended fails its check: it is made of parts of two "
                           "that begin alike");
        d_losing = !d_report.good;
        d_receiving = d_report.good && !d_report.last;
        d_scout.note(d_report.good);
    }

    static constexpr double STRONG_DB = 2; // which the gauge never makes of noise

    const pmt::pmt_t d_state_port = pmt::mp(STATE_PORT);
    const pmt::pmt_t d_status_port = pmt::mp("status");
    const pmt::pmt_t d_packet_port = pmt::mp(PACKET_PORT);

    indel_report d_report{}; // what is left of it to send
    indel_gauge d_gauge;
    state_reporter d_state;
    scout d_scout;
    bool d_receiving = false; // the last codeword was good, and more should follow
    bool d_losing = false;
    uint64_t d_unseen = 0; // codewords in a row
};

dc_receiver::sptr dc_receiver::make(const dc_scheme& scheme, const std::optional<ids_model>& model,
                                    bool soft, int max_iterations, int retries, bool backward,
                                    int threads)
{
    return make_for({scheme}, soft ? input::soft : input::bits, model, max_iterations, retries,
                    backward, threads);
}

dc_receiver::sptr dc_receiver::make_for(const std::vector<dc_scheme>& schemes, input kind,
                                        const std::optional<ids_model>& model, int max_iterations,
                                        int retries, bool backward, int threads)
{
    return gnuradio::make_block_sptr<dc_receiver_impl>(
        schemes.empty() ? built_in_profiles() : schemes, input_kind{kind}, model,
        indel_receiver_options{max_iterations, retries, backward, threads});
}

dc_receiver::sptr dc_receiver::make_for_points(const std::vector<dc_scheme>& schemes,
                                               const constellation_table& points,
                                               const std::optional<ids_model>& model,
                                               int max_iterations, int retries, bool backward,
                                               int threads)
{
    return gnuradio::make_block_sptr<dc_receiver_impl>(
        schemes.empty() ? built_in_profiles() : schemes, input_kind{input::qpsk, points}, model,
        indel_receiver_options{max_iterations, retries, backward, threads});
}

} // namespace gr::indel

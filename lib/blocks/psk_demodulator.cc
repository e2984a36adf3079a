#include "buffered_block.h"
#include "psk.h"
#include "topology.h"
#include <gnuradio/analog/frequency_modulator_fc.h>
#include <gnuradio/analog/rail_ff.h>
#include <gnuradio/blocks/add_const_ff.h>
#include <gnuradio/blocks/argmax.h>
#include <gnuradio/blocks/complex_to_arg.h>
#include <gnuradio/blocks/complex_to_mag.h>
#include <gnuradio/blocks/complex_to_mag_squared.h>
#include <gnuradio/blocks/divide.h>
#include <gnuradio/blocks/float_to_complex.h>
#include <gnuradio/blocks/magphase_to_complex.h>
#include <gnuradio/blocks/max_blk.h>
#include <gnuradio/blocks/multiply.h>
#include <gnuradio/blocks/multiply_const.h>
#include <gnuradio/blocks/multiply_const_v.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/repeat.h>
#include <gnuradio/blocks/rms_cf.h>
#include <gnuradio/blocks/short_to_float.h>
#include <gnuradio/blocks/stream_to_vector.h>
#include <gnuradio/digital/costas_loop_cc.h>
#include <gnuradio/digital/symbol_sync_cc.h>
#include <gnuradio/fft/fft_v.h>
#include <gnuradio/filter/fir_filter_blk.h>
#include <gnuradio/filter/single_pole_iir_filter_ff.h>
#include <gnuradio/indel/psk_demodulator.h>
#include <gnuradio/math.h>

namespace gr::indel
{

// Replaces samples that would stay in a loop's memory for ever, such as NaN, and adds silence at
// the end of the input, which pushes the last symbols out.
class input_guard : public buffered_block
{
public:
    explicit input_guard(size_t silence)
        : gr::block("input_guard", stream_of(sizeof(gr_complex)), stream_of(sizeof(gr_complex))),
          d_silence(silence)
    {
    }

private:
    step advance() override { return step::needs_input; }

    size_t accept(const void* items, size_t count) override
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count, pmt::mp("rx_time"));
        for (const gr::tag_t& tag : tags)
            add_item_tag(0, tag);
        const auto* parts = static_cast<const float*>(items);
        std::transform(parts, parts + 2 * count, static_cast<float*>(extend(count)),
                       [](float part) { return std::abs(part) < 1e15F ? part : 0; });
        return count;
    }

    void finish() override
    {
        std::fill_n(static_cast<gr_complex*>(extend(d_silence)), d_silence, 0);
    }

    const size_t d_silence;
};

// The loops need no tuning, since they are left only what they can catch within the lead-in. The
// level and the carrier's frequency are measured ahead of them, with no feedback to lose its way
// in the noise between bursts.
class psk_demodulator_impl : public psk_demodulator
{
public:
    psk_demodulator_impl(modulation symbols, double samples_per_symbol)
        : gr::hier_block2("psk_demodulator", io_signature::make(1, 1, sizeof(gr_complex)),
                          io_signature::make(1, 1, sizeof(gr_complex))),
          d_order(1 << static_cast<int>(symbols))
    {
        const std::vector<float> taps = psk::pulse(samples_per_symbol);
        const int decimation = std::max(1, static_cast<int>(samples_per_symbol / 4));
        const auto period = static_cast<float>(samples_per_symbol / decimation);
        const auto silence = static_cast<size_t>((WINDOW + psk::SILENCE) * samples_per_symbol);

        const auto matched = filter::fir_filter_ccf::make(decimation, taps);
        const auto clock = digital::symbol_sync_cc::make(digital::TED_GARDNER, period, CLOCK_LOOP,
                                                         1, 1, MAX_CLOCK_ERROR * period);
        const auto carrier = digital::costas_loop_cc::make(CARRIER_LOOP, d_order);
        carrier->set_max_freq(MAX_LEFT_OFFSET);
        carrier->set_min_freq(-MAX_LEFT_OFFSET);
        connect_in_turn(*this, {self(), gnuradio::make_block_sptr<input_guard>(silence), matched});
        connect(levelled(matched, period), 0, clock, 0);
        connect_in_turn(*this, {tuned(clock), carrier, self()});
    }

private:
    static constexpr float CLOCK_LOOP = 0.02F, CARRIER_LOOP = 0.012F; // bandwidths
    static constexpr float MAX_CLOCK_ERROR = 0.003F;
    static constexpr float MAX_OFFSET = 0.06F;      // in cycles for each symbol
    static constexpr float MAX_LEFT_OFFSET = 0.01F; // in radians for each symbol, after tuning
    static constexpr float LEVEL_MEMORY = 32;       // symbols
    static constexpr int WINDOW = psk::LEAD;        // symbols in one spectrum

    // The start of a branch that joins the signal again, and must not double its tags.
    static gr::block_sptr untagged(gr::block_sptr block)
    {
        block->set_tag_propagation_policy(gr::block::TPP_DONT);
        return block;
    }

    // Divides by the RMS level. A sudden rise is cut to three times that, for Symbol Sync's sake.
    gr::block_sptr levelled(const gr::block_sptr& signal, float period)
    {
        const auto level = blocks::max_ff::make(1);
        const auto divisor = blocks::float_to_complex::make();
        const auto quotient = blocks::divide_cc::make();
        connect_in_turn(*this, {signal, untagged(blocks::rms_cf::make(1 / (LEVEL_MEMORY * period))),
                                level, blocks::add_const_ff::make(1e-15F), divisor});
        connect_in_turn(*this,
                        {signal, untagged(blocks::complex_to_mag::make()),
                         blocks::multiply_const_ff::make(1.0F / 3), level},
                        1);
        connect(signal, 0, quotient, 0);
        connect(divisor, 0, quotient, 1);
        return quotient;
    }

    // Multiplying each symbol's angle by the order removes the data, and leaves a tone at that
    // multiple of the offset. Weak symbols count for less.
    gr::block_sptr tone_of(const gr::block_sptr& symbols)
    {
        const auto tone = blocks::magphase_to_complex::make();
        connect_in_turn(*this, {symbols, untagged(blocks::complex_to_mag_squared::make()),
                                analog::rail_ff::make(0, 1), tone});
        connect_in_turn(*this,
                        {symbols, untagged(blocks::complex_to_arg::make()),
                         blocks::multiply_const_ff::make(static_cast<float>(d_order)), tone},
                        1);
        return tone;
    }

    // Takes out the offset at which the tone's recent spectra peak.
    gr::block_sptr tuned(const gr::block_sptr& symbols)
    {
        const float bin = 1.0F / static_cast<float>(WINDOW * d_order), middle = WINDOW / 2.0F;
        std::vector<float> in_range(WINDOW);
        for (int i = 0; i < WINDOW; i++)
            in_range[i] = std::abs(static_cast<float>(i) - middle) * bin < MAX_OFFSET ? 1 : 0;
        const auto peak = blocks::argmax_fs::make(WINDOW);
        const auto product = blocks::multiply_cc::make();
        connect(symbols, 0, product, 0);
        connect_in_turn(
            *this,
            {tone_of(symbols), blocks::stream_to_vector::make(sizeof(gr_complex), WINDOW),
             fft::fft_v<gr_complex, true>::make(WINDOW, {}, true),
             blocks::complex_to_mag::make(WINDOW),
             filter::single_pole_iir_filter_ff::make(0.5, WINDOW),
             blocks::multiply_const_vff::make(in_range), peak, blocks::short_to_float::make(),
             blocks::add_const_ff::make(-middle), blocks::repeat::make(sizeof(float), WINDOW),
             analog::frequency_modulator_fc::make(-2 * GR_M_PI * bin), product},
            1);
        connect(peak, 1, blocks::null_sink::make(sizeof(short)), 0);
        return product;
    }

    const int d_order;
};

psk_demodulator::sptr psk_demodulator::make(modulation symbols, double samples_per_symbol)
{
    return gnuradio::make_block_sptr<psk_demodulator_impl>(symbols, samples_per_symbol);
}

} // namespace gr::indel

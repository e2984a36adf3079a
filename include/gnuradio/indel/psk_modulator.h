#ifndef INCLUDED_INDEL_PSK_MODULATOR_H
#define INCLUDED_INDEL_PSK_MODULATOR_H

#include <gnuradio/hier_block2.h>
#include <gnuradio/indel/api.h>
#include <gnuradio/indel/modulation.h>

namespace gr::indel
{

//! Bits in, complex baseband out, in bursts. A burst ends at a bit with a tx_eob tag, or with the
//! input. Its first sample has tx_sob, and its last has tx_eob (docs/format.md has the signal).
class INDEL_API psk_modulator : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<psk_modulator>;
    static constexpr int MAX_PADDING = 1 << 24;

    //! `padding` is samples of silence that end each transmission, and flush a radio's buffers.
    //! With a length_tag, a burst is held until it is whole, and that tag gives its samples.
    //! `leader` is symbols before each burst, for a VOX or a squelch to open on.
    static sptr make(modulation symbols = modulation::qpsk, int samples_per_symbol = 4,
                     const std::string& length_tag = "", int padding = 0, int leader = 0);
};

} // namespace gr::indel

#endif

// What the modulator and the demodulator must agree on (docs/format.md).
#ifndef INCLUDED_INDEL_PSK_H
#define INCLUDED_INDEL_PSK_H

#include <gnuradio/filter/firdes.h>
#include <stdexcept>

namespace gr::indel::psk
{

constexpr double ROLL_OFF = 0.5;

// In symbols. The lead-out and the silence push a burst through the filters at both ends.
constexpr int PULSE = 8;
constexpr int LEAD = 256;
constexpr int SILENCE = 32;

inline std::vector<float> pulse(double samples_per_symbol)
{
    if (!(samples_per_symbol >= 2 && samples_per_symbol <= 10000))
        throw std::invalid_argument("samples_per_symbol must be from 2 to 10000");
    return filter::firdes::root_raised_cosine(1, samples_per_symbol, 1, ROLL_OFF,
                                              static_cast<int>(PULSE * samples_per_symbol) | 1);
}

} // namespace gr::indel::psk

#endif

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_psk_demodulator
label: PSK Demodulator
category: "[Indel]/1 Modem"
flags: [python, cpp]

parameters:
-   id: symbols
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk, 8psk, 16qam, 64qam, bits]
    option_labels: [BPSK, QPSK, 8PSK, 16QAM, 64QAM, From a variable]
-   id: bits
    label: Bits/Symbol
    dtype: int
    default: '2'
    hide: ${ 'none' if symbols == 'bits' else 'all' }
-   id: samples_per_symbol
    label: Samples/Symbol
    dtype: real
    default: '4'

inputs:
-   label: in
    domain: stream
    dtype: complex

outputs:
-   label: out
    domain: stream
    dtype: complex

asserts:
- "${ symbols != 'bits' or bits in (1, 2, 3, 4, 6)  # Bits/Symbol must be 1, 2, 3, 4 or 6 }"
- "${ 2 <= samples_per_symbol <= 10000  # Samples/Symbol must be from 2 to 10000 }"

templates:
    imports: from gnuradio import indel
    make: |-
        <%! from gnuradio.indel.companion import modulation %>\
        indel.psk_demodulator(${modulation(symbols, bits)}, ${samples_per_symbol})

cpp_templates:
    includes: ['#include <gnuradio/indel/psk_demodulator.h>']
    declarations: indel::psk_demodulator::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_modulation %>\
        this->${id} = indel::psk_demodulator::make(${cpp_modulation(symbols, bits)}, ${cpp(samples_per_symbol)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Turns a PSK Modulator's signal into one sample for each symbol, for a DC Receiver or a Packet Receiver. Use the Modem Receiver instead unless you need the symbols themselves, because this block does not remove echoes.

    It takes any level, a carrier offset of up to 5 % of the symbol rate, and a clock error of up to 0.2 %. Its loops may slip, which the receiver after it corrects. For 8PSK and QAM, it leaves the level and the phase to that receiver.

    Modulation: the constellation. With From a variable, Bits/Symbol chooses it: 1, 2, 3, 4 or 6.

    Samples/Symbol: the same as the modulator's. It need not be a whole number.

    Can be changed while it runs: nothing.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_psk_modulator
label: PSK Modulator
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
    dtype: int
    default: '4'
-   id: length_tag
    label: Length Tag
    dtype: string
    hide: ${ 'none' if length_tag else 'part' }
-   id: padding
    label: Padding
    dtype: int
    default: '0'
    hide: ${ 'none' if padding else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: complex

asserts:
- "${ symbols != 'bits' or bits in (1, 2, 3, 4, 6)  # Bits/Symbol must be 1, 2, 3, 4 or 6 }"
- "${ 0 <= padding <= 2**24  # Padding must be from 0 to 16777216 samples }"
- "${ 2 <= samples_per_symbol <= 10000  # Samples/Symbol must be from 2 to 10000 }"

templates:
    imports: from gnuradio import indel
    make: |-
        <%! from gnuradio.indel.companion import modulation %>\
        indel.psk_modulator(${modulation(symbols, bits)}, ${samples_per_symbol}, length_tag=${length_tag}, padding=${padding})

cpp_templates:
    includes: ['#include <gnuradio/indel/psk_modulator.h>']
    declarations: indel::psk_modulator::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_modulation %>\
        this->${id} = indel::psk_modulator::make(${cpp_modulation(symbols, bits)}, ${cpp(samples_per_symbol)}, ${cpp(length_tag)}, ${cpp(padding)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Turns bits, one to a byte, into complex baseband for a PSK Demodulator. It is the second half of the Modem Transmitter. It sends in bursts, and a burst ends at a bit with a tx_eob tag, or when the input ends. A burst's first sample has the tag tx_sob, and its last has tx_eob.

    Modulation: the constellation. With From a variable, Bits/Symbol chooses it: 1, 2, 3, 4 or 6.

    Length Tag: a Soapy sink may need a tag that gives each burst's number of samples. Type that tag's name here. Each burst is then held back until it is complete. Leave it empty for a USRP Sink, which follows the tags tx_sob and tx_eob.

    Padding: the samples of silence to add after each transmission. Some radios drop what they still hold when the input stops, and the padding pushes the signal out. A HackRF needs 20 * 131072 under Soapy, and a PlutoSDR needs its Buffer size.

    Can be changed while it runs: nothing.

file_format: 1

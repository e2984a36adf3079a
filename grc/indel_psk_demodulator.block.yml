id: indel_psk_demodulator
label: PSK Demodulator
category: "[Indel]/1 Modem"
flags: [python, cpp]

parameters:
-   id: symbols
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk]
    option_labels: [BPSK, QPSK]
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
- "${ 2 <= samples_per_symbol <= 10000  # Samples/Symbol must be from 2 to 10000 }"

templates:
    imports: from gnuradio import indel
    make: indel.psk_demodulator('${symbols}', ${samples_per_symbol})

cpp_templates:
    includes: ['#include <gnuradio/indel/psk_demodulator.h>']
    declarations: indel::psk_demodulator::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        this->${id} = indel::psk_demodulator::make(indel::modulation::${symbols}, ${cpp(samples_per_symbol)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    The Modem Receiver's first half. It takes a PSK Modulator's signal, and gives one sample for each symbol. It takes any level, a carrier offset of 5 % of the symbol rate and a clock error of 0.2 %. Its loops may slip, which a DC Receiver or a Packet Receiver after it forgives.

    Samples/Symbol: need not be a whole number.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_packet_receiver
label: Packet Receiver
category: "[Indel]/2 Links"
flags: [python, cpp]

parameters:
-   id: input
    label: Input
    dtype: enum
    default: bits
    options: [bits, soft, bpsk, qpsk, 8psk, 16qam, 64qam, points]
    option_labels: [Bits, Soft values, BPSK symbols, QPSK symbols, 8PSK symbols, 16QAM symbols, 64QAM symbols, Symbols of a Constellation Object]
    option_attributes:
        type: [byte, float, complex, complex, complex, complex, complex, complex]
        argument: [soft=False, soft=True, symbols='bpsk', symbols='qpsk', symbols='8psk', symbols='16qam', symbols='64qam', symbols=]
-   id: constellation
    label: Constellation
    dtype: raw
    default: None
    hide: ${ 'none' if input == 'points' else 'all' }
-   id: effort
    label: Effort
    category: Advanced
    dtype: int
    default: '524288'
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: ${ input.type }

outputs:
-   id: pdus
    domain: message
    optional: true
-   id: state
    domain: message
    optional: true

asserts:
- "${ input != 'points' or hasattr(constellation, 'points')  # Constellation must be the ID of a Constellation Object }"
- "${ input != 'points' or not hasattr(constellation, 'points') or constellation.dimensionality() == 1 and len(constellation.points()) in (2, 4, 8, 16, 32, 64, 128, 256)  # Constellation must have one dimension, and 2, 4, 8 and so on to 256 points }"
- "${ 1 <= effort <= 16777216  # Effort must be from 1 to 16777216 }"

templates:
    imports: from gnuradio import indel
    make: indel.packet_receiver(${input.argument}${ constellation if str(input) == 'points' else '' }, effort=${effort})

cpp_templates:
    includes: ['#include <gnuradio/indel/packet_receiver.h>']
    declarations: indel::packet_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_input %>\
        this->${id} = indel::packet_receiver::make${ '' if str(input) in ('bits', 'soft', 'bpsk', 'qpsk') else '_for_points' }(${cpp_input(input, constellation)}, ${cpp(effort)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Put this after your own demodulator, for short data. It finds a Packet Transmitter's messages and packets in noise, even if bits or the carrier's phase have slipped. It sends each one whose CRC holds as a PDU. The metadata has its position in the input, the rates p_ins, p_del and p_sub that it met, its phase_slips and its snr_db. The port state counts what has arrived, for a Link Monitor.

    Input: bits, one to a byte; soft values, as floats of any level in which positive means 1; or complex symbols, with one sample for each.

    Constellation: the ID of the Constellation Object that your modulator uses. Set the Constellation Modulator's Differential to No.

    Effort: the most paths that the decoder may try in one packet. A higher value loses fewer packets on a bad link, but takes longer over each that it loses. It has no effect on messages.

    Can be changed while it runs: nothing.

file_format: 1

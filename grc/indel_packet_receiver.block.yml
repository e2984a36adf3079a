id: indel_packet_receiver
label: Packet Receiver
category: '[Indel]'
flags: [python, cpp]

parameters:
-   id: input
    label: Input
    dtype: enum
    default: bits
    options: [bits, soft, bpsk, qpsk]
    option_labels: [Bits, Soft values, BPSK symbols, QPSK symbols]
    option_attributes:
        type: [byte, float, complex, complex]
        argument: [soft=False, soft=True, symbols='bpsk', symbols='qpsk']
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

asserts:
- "${ 1 <= effort <= 16777216  # Effort must be from 1 to 16777216 }"

templates:
    imports: from gnuradio import indel
    make: indel.packet_receiver(${input.argument}, effort=${effort})

cpp_templates:
    includes: ['#include <gnuradio/indel/packet_receiver.h>']
    declarations: indel::packet_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        this->${id} = indel::packet_receiver::make(indel::input::${input}, ${cpp(effort)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Finds a Packet Transmitter's packets in noise, through slipped bits and phase slips, and sends each one whose CRC holds as a PDU. The metadata has its 'position' in the input, the rates 'p_ins', 'p_del' and 'p_sub' that it met, its 'phase_slips' and its 'snr_db'.

    Input: bits, one to a byte; floats of any level, positive meaning 1; or complex symbols, one sample each.
    Effort: the paths that the search may try in one packet. More loses fewer packets on a bad link, and takes longer over each that it loses.

file_format: 1

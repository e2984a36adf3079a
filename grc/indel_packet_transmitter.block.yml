id: indel_packet_transmitter
label: Packet Transmitter
category: "[Indel]/2 Links"
flags: [python, cpp]

parameters:
-   id: fast
    label: Code Rate
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [1/2, 3/4]
-   id: length_tag
    label: Length Tag
    dtype: string
    default: packet_len
-   id: max_queue
    label: Max Queue
    category: Advanced
    dtype: int
    default: '16777216'
    hide: part

inputs:
-   id: pdus
    domain: message

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ max_queue >= 1  # Max Queue must be 1 byte or more }"

templates:
    imports: from gnuradio import indel
    make: indel.packet_transmitter(fast=${fast}, length_tag=${length_tag}, max_queue=${max_queue})

cpp_templates:
    includes: ['#include <gnuradio/indel/packet_transmitter.h>']
    declarations: indel::packet_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        this->${id} = indel::packet_transmitter::make(${cpp(fast)}, ${cpp(length_tag)});
        this->${id}->set_max_queue(${cpp(max_queue)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Takes PDUs of up to 1,500 bytes, and gives each as a packet that stands alone: channel bits, one to a byte, for a Packet Receiver. 32 bytes take 792 bits. Metadata is not sent.

    Code Rate: 3/4 is for good links. The receiver takes both.
    Length Tag: the name of the tag on each packet's first bit, which holds its length in bits. That bit also has tx_sob, and the last has tx_eob.
    Max Queue: the bytes of packets that may wait for the link. It warns at a quarter of this, and past it drops and logs them.

file_format: 1

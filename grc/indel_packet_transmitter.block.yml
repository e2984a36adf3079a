# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_packet_transmitter
label: Packet Transmitter
category: "[Indel]/2 Links"
flags: [python, cpp]

parameters:
-   id: fast
    label: Format
    dtype: enum
    default: messages
    options: [messages, strong, 'False', 'True']
    option_labels: [Message, Strong message, 'Packet, rate 1/2', 'Packet, rate 3/4']
-   id: length_tag
    label: Length Tag
    dtype: string
    default: packet_len
-   id: max_delay
    label: Max Delay (s)
    dtype: raw
    default: None
    hide: ${ 'part' if max_delay is None else 'none' }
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
-   id: queue
    domain: message
    optional: true

asserts:
- "${ max_delay is None or max_delay > 0  # Max Delay must be more than 0 seconds, or None }"
- "${ max_queue >= 1  # Max Queue must be 1 byte or more }"

templates:
    imports: from gnuradio import indel
    make: indel.packet_transmitter(${str(fast) + '=True' if fast in ('messages', 'strong') else 'fast=' + str(fast)}, length_tag=${length_tag}, max_queue=${max_queue}, max_delay=${max_delay})
    callbacks:
    - set_max_delay(${max_delay})
    - set_max_queue(${max_queue})

cpp_templates:
    includes: ['#include <gnuradio/indel/packet_transmitter.h>']
    declarations: indel::packet_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        % if fast == 'messages':
        this->${id} = indel::packet_transmitter::make_for_messages(${cpp(length_tag)});
        % elif fast == 'strong':
        this->${id} = indel::packet_transmitter::make_for_messages(${cpp(length_tag)}, true);
        % else:
        this->${id} = indel::packet_transmitter::make(${cpp(fast)}, ${cpp(length_tag)});
        % endif
        this->${id}->set_max_queue(${cpp(max_queue)});
        this->${id}->set_max_delay(${cpp(max_delay)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Takes PDUs, and gives each so that it stands alone: channel bits, one to a byte, for a Packet Receiver. Metadata is not sent, but a tx_time becomes a tag on the first bit.

    Format: a message holds up to 5,000 bytes, and outlasts fades and jumps. A strong message holds up to 2,500, and takes about twice the bits to bear twice the slips. A packet holds up to 1,500, and is shorter: 32 bytes take 792 bits, not 1,152. Its rate 3/4 is for good links. The receiver takes all four.
    Length Tag: the name of the tag on each packet's first bit, which holds its length in bits. That bit also has tx_sob, and the last has tx_eob.
    Max Delay: the seconds that a PDU may wait for the link. Past that, the oldest are dropped and logged. None is no limit. The port queue reports how many wait, and fits a Link Monitor.
    Max Queue: the bytes of packets that may wait for the link. It warns at a quarter of this, and past it drops and logs them.

    Can be changed while it runs: Max Delay and Max Queue.

file_format: 1

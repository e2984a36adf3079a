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
    Put this before your own modulator, for short data. It takes PDUs, and gives each as a run of channel bits, one to a byte, that a Packet Receiver can decode by itself. A PDU's metadata is not sent, but a tx_time in it becomes a tag on the first bit.

    Format: a message suits most links. It holds up to 5,000 bytes, and outlasts fades and dropped samples. A strong message holds up to 2,500 bytes, takes about twice the bits, and bears twice the slips. A packet holds up to 1,500 bytes, and is shorter but weaker: 32 bytes take 792 bits, where a message takes 1,152. The packet of rate 3/4 is for good links. The receiver takes all four without being told.

    Length Tag: the name of a tag on each first bit, which holds the length in bits. That bit also has the tag tx_sob, and the last has tx_eob.

    Max Delay: the seconds that a PDU may wait for the link. Older PDUs are dropped and logged. None means no limit. The port queue reports how many are waiting, and can be connected to a Link Monitor.

    Max Queue: the most bytes of PDUs that may wait for the link. The block warns at a quarter of this, and beyond it drops PDUs and logs them.

    Can be changed while it runs: Max Delay and Max Queue.

file_format: 1

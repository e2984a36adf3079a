# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_dc_transmitter
label: DC Transmitter
category: "[Indel]/2 Links"
flags: [python, cpp]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('radio')
-   id: continuous
    label: Continuous
    dtype: bool
    default: 'False'
-   id: max_delay
    label: Max Delay (s)
    dtype: raw
    default: None
    hide: ${ 'part' if max_delay is None else 'none' }
-   id: idle_timeout
    label: Idle Timeout
    category: Advanced
    dtype: raw
    default: None
    hide: part
-   id: max_queue
    label: Max Queue
    category: Advanced
    dtype: int
    default: '268435456'
    hide: part
-   id: burst_tags
    label: Burst Tags
    category: Advanced
    dtype: bool
    default: 'False'
    hide: part
-   id: header_version
    label: Header Version
    category: Advanced
    dtype: enum
    default: '2'
    options: ['2', '1']
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: byte
    optional: true
-   id: pdus
    domain: message
    optional: true
-   id: command
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: byte
-   id: queue
    domain: message
    optional: true

asserts:
- "${ max_delay is None or max_delay > 0  # Max Delay must be more than 0 seconds, or None }"
- "${ isinstance(scheme, indel.dc_scheme)  # Scheme must be the ID of a DC Scheme block }"
- "${ idle_timeout is None or idle_timeout >= 0  # Idle Timeout must be seconds, or None }"
- "${ not continuous or idle_timeout is None  # With Continuous, Idle Timeout must be None }"
- "${ max_queue >= 1  # Max Queue must be 1 byte or more }"

templates:
    imports: from gnuradio import indel
    make: indel.dc_transmitter(${scheme}, idle_timeout=${idle_timeout}, max_queue=${max_queue}, burst_tags=${burst_tags}, header_version=${header_version}, continuous=${continuous}, max_delay=${max_delay})
    callbacks:
    - set_scheme(${scheme})
    - set_max_delay(${max_delay})
    - set_max_queue(${max_queue})

cpp_templates:
    includes: ['#include <gnuradio/indel/dc_transmitter.h>']
    declarations: indel::dc_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::dc_transmitter::make(${cpp_object(scheme)}, ${cpp(idle_timeout)}, ${header_version});
        this->${id}->set_max_queue(${cpp(max_queue)});
        this->${id}->set_max_delay(${cpp(max_delay)});
        this->${id}->set_burst_tags(${cpp(burst_tags)});
        this->${id}->set_continuous(${cpp(continuous)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Put this before your own modulator. It takes bytes, or PDUs on pdus, and gives channel bits, one to a byte, that a DC Receiver can decode even if some of them slip. DC stands for delayed coding. The block adds a header and a CRC, encodes with an LDPC code, and scrambles, so you need no sync word or scrambler of your own.

    The port command takes a pair or a dictionary with the key profile, and changes to that profile. A PDU whose metadata has a tx_time begins a new burst, and the burst's first bit gets that tag.

    Scheme: the code and the way that it is sent, which both ends must share. Leave it as it is for the profile radio, or type the ID of a DC Scheme block.

    Continuous: choose Yes for a live source and a sink that has its own clock, such as a radio. When the sink is about to run dry, the block pads the present codeword and sends it, so the signal never pauses. The receiver removes the padding. The profile live gives the least delay.

    Max Delay: the seconds that a PDU may wait for the link. Older PDUs are dropped and logged. None means no limit. The port queue reports how many are waiting, and can be connected to a Link Monitor.

    Idle Timeout: after so many seconds without input, the block ends its burst, so that all that it holds gets through. None means 0.1 s after a PDU, and never for a stream of bytes.

    Max Queue: the most bytes of PDUs that may wait for the link. The block warns at a quarter of this, and beyond it drops PDUs and logs them.

    Burst Tags: with Yes, the first bit after a pause has the tag tx_sob, and the last bit before one has tx_eob. A PSK Modulator follows these.

    Header Version: choose 1 only if an older receiver says "its header is of a later format".

    Can be changed while it runs: Scheme, Max Delay and Max Queue. A new Scheme takes effect when the present burst has ended, and no byte is lost if the receiver listens for both.

file_format: 1

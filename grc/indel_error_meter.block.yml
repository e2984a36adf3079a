# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_error_meter
label: Error Meter
category: "[Indel]/5 Measuring"
flags: [python, cpp]

parameters:
-   id: packed
    label: Items
    dtype: enum
    default: 'True'
    options: ['True', 'False']
    option_labels: [Packed bytes, Bits]
-   id: window
    label: Window
    dtype: int
    default: '100000'
-   id: max_delay
    label: Max Delay
    dtype: int
    default: '67108864'
    category: Advanced
    hide: part

inputs:
-   label: sent
    domain: stream
    dtype: byte
-   label: received
    domain: stream
    dtype: byte

outputs:
-   id: ber
    domain: message
    optional: true

asserts:
- "${ window >= 1  # Window must be 1 or more }"
- "${ 1 <= max_delay <= 2**30  # Max Delay must be from 1 to 1073741824 }"

templates:
    imports: from gnuradio import indel
    make: indel.error_meter(${packed}, ${window}, ${max_delay})

cpp_templates:
    includes: ['#include <gnuradio/indel/error_meter.h>']
    declarations: indel::error_meter::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        this->${id} = indel::error_meter::make(${cpp(packed)}, ${cpp(window)}, ${cpp(max_delay)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Compares what was sent with what arrived, and measures the bit error rate. Unlike GNU Radio's BER block, it never holds either input up, so it works on links whose delay is longer than GNU Radio's buffers.

    Window: after each so many bits, the port ber sends their error rate. A Picture Sink or a Message Debug can show it.

    Max Delay: an item that arrives more than so many items late counts as all wrong. So does one that has not come when the received stream ends.

    Can be changed while it runs: nothing.

file_format: 1

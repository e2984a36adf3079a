id: indel_dc_transmitter
label: DC Transmitter
category: '[Indel]'
flags: [python, cpp]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('default')
-   id: idle_timeout
    label: Idle Timeout
    category: Advanced
    dtype: raw
    default: None
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: byte
    optional: true
-   id: pdus
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ isinstance(scheme, indel.dc_scheme)  # Scheme must be the ID of a DC Scheme block }"
- "${ idle_timeout is None or idle_timeout >= 0  # Idle Timeout must be seconds, or None }"

templates:
    imports: from gnuradio import indel
    make: indel.dc_transmitter(${scheme}, idle_timeout=${idle_timeout})

cpp_templates:
    includes: ['#include <gnuradio/indel/dc_transmitter.h>']
    declarations: indel::dc_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::dc_transmitter::make(${cpp_object(scheme)}, ${cpp(idle_timeout)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Takes packed bytes, or packets on pdus, and gives channel bits, one to a byte, for a DC Receiver. It is an LDPC Encoder and a DC Encoder in one, and gives each codeword a header and a CRC.

    Scheme: the ID of a DC Scheme block.
    Idle Timeout: after this many seconds without input it ends its burst, so that all it holds gets through. None is 0.1 s after a packet, and never after a stream's bytes.

file_format: 1

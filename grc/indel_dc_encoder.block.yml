# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_dc_encoder
label: DC Encoder
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('radio')

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ isinstance(scheme, indel.dc_scheme)  # Scheme must be the ID of a DC Scheme block }"

templates:
    imports: from gnuradio import indel
    make: indel.dc_encoder(${scheme})

cpp_templates:
    includes: ['#include <gnuradio/indel/dc_encoder.h>']
    declarations: indel::dc_encoder::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp_object %>\
        this->${id} = indel::dc_encoder::make(${cpp_object(scheme)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    This is the delayed coding (DC) stage of the paper's transmitter. It takes the bits of an LDPC Encoder, interleaves and scrambles each codeword, and spreads it over several frames. Each frame starts with an indel_frame tag. When the input ends, it sends the frames that hold the rest of the last codewords. For an ordinary link, use the DC Transmitter.

    Scheme: the code and the way that it is sent, which both ends must share. Leave it as it is for the profile radio, or type the ID of a DC Scheme block.

    Can be changed while it runs: nothing.

file_format: 1

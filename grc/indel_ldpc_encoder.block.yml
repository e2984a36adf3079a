# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_ldpc_encoder
label: LDPC Encoder
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('radio')

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ isinstance(code, indel.ldpc_code)  # Code must be the ID of an LDPC Code block }"

templates:
    imports: from gnuradio import indel
    make: indel.ldpc_encoder(${code})

cpp_templates:
    includes: ['#include <gnuradio/indel/ldpc_encoder.h>']
    declarations: indel::ldpc_encoder::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp_object %>\
        this->${id} = indel::ldpc_encoder::make(${cpp_object(code)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Encodes each k bits into an LDPC codeword of n bits. Both sides have one bit to a byte, so put Unpack K Bits (K = 8) after a source of bytes. When the input ends, zeros fill the last codeword.

    Code: the ID of an LDPC Code block.

    Can be changed while it runs: nothing.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_ldpc_decoder
label: LDPC Decoder
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('radio')
-   id: max_iterations
    label: Max Iterations
    category: Advanced
    dtype: int
    default: '100'
    hide: part

inputs:
-   label: llr
    domain: stream
    dtype: float

outputs:
-   label: out
    domain: stream
    dtype: byte
-   id: feedback
    domain: message
    optional: true

asserts:
- "${ isinstance(code, indel.ldpc_code)  # Code must be the ID of an LDPC Code block }"
- "${ 1 <= max_iterations <= 10000  # Max Iterations must be from 1 to 10000 }"

templates:
    imports: from gnuradio import indel
    make: indel.ldpc_decoder(${code}, ${max_iterations})

cpp_templates:
    includes: ['#include <gnuradio/indel/ldpc_decoder.h>']
    declarations: indel::ldpc_decoder::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::ldpc_decoder::make(${cpp_object(code)}, ${cpp(max_iterations)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Decodes an LDPC code. It takes the n log-likelihood ratios of a codeword (positive means 1), and gives its k information bits, one to a byte. For each codeword, the port feedback sends a PDU of n extrinsic ratios, for a Chained MAP Detector. That PDU's metadata has converged and iterations.

    Code: the ID of an LDPC Code block.

    Max Iterations: the most iterations that the decoder spends on a codeword before it gives up.

    Can be changed while it runs: nothing.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_indel_fec_decoder
label: Fast LDPC Decoder Definition
category: "[Indel]/4 Codes"
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('short')
-   id: max_iterations
    label: Max Iterations
    category: Advanced
    dtype: int
    default: '100'
    hide: part
-   id: scale
    label: LLR Scale
    dtype: raw
    default: None
-   id: codewords
    label: Codewords at a Time
    category: Advanced
    dtype: int
    default: '1'
    hide: part
-   id: copies
    label: Parallel Copies
    category: Advanced
    dtype: int
    default: '0'
    hide: part

value: ${ indel.fec_decoder(code, max_iterations, scale, codewords) }

asserts:
- "${ copies >= 0  # Parallel Copies must not be negative }"

templates:
    imports: from gnuradio import indel
    var_make: |-
        % if str(copies) == '0':
        self.${id} = ${id} = indel.fec_decoder(${code}, ${max_iterations}, ${scale}, ${codewords})
        % else:
        self.${id} = ${id} = [indel.fec_decoder(${code}, ${max_iterations}, ${scale}, ${codewords}) for _ in range(${copies})]
        % endif

documentation: |-
    Defines a fast LDPC decoder for GNU Radio's FEC Extended, Tagged and Async Decoders. Given the same alist file, it can stand in for gr-fec's own LDPC Decoder Definition, whichever encoder is at the other end. A tagged or async frame must be a whole number of codewords.

    Code: the ID of an LDPC Code block, or the path of a matrix file in quotes.

    Max Iterations: the most iterations that the decoder spends on a codeword before it gives up.

    LLR Scale: the factor that turns the input into log-likelihood ratios (positive means 1). With None, it is estimated for each codeword, so that plain soft symbols work too.

    Codewords at a Time: how many codewords of a stream are decoded together. With 64 or more, a matrix that is not quasi-cyclic decodes about three times as fast. The output then waits for so many, and any that are left over at the end are not decoded.

    Parallel Copies: 0 gives one definition. A higher number gives a list of them, for a threaded FEC Extended Decoder.

    Can be changed while it runs: nothing.

file_format: 1

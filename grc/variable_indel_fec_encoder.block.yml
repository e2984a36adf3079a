# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_indel_fec_encoder
label: Fast LDPC Encoder Definition
category: "[Indel]/4 Codes"
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('short')
-   id: copies
    label: Parallel Copies
    category: Advanced
    dtype: int
    default: '0'
    hide: part

value: ${ indel.fec_encoder(code) }

asserts:
- "${ copies >= 0  # Parallel Copies must not be negative }"

templates:
    imports: from gnuradio import indel
    var_make: |-
        % if str(copies) == '0':
        self.${id} = ${id} = indel.fec_encoder(${code})
        % else:
        self.${id} = ${id} = [indel.fec_encoder(${code}) for _ in range(${copies})]
        % endif

documentation: |-
    Defines a fast LDPC encoder for GNU Radio's FEC Extended, Tagged and Async Encoders. Given the same alist file, it can stand in for gr-fec's own LDPC Encoder Definition, whichever decoder is at the other end. A tagged or async frame must be a whole number of codewords.

    Code: the ID of an LDPC Code block, or the path of a matrix file in quotes.

    Parallel Copies: 0 gives one definition. A higher number gives a list of them, for a threaded FEC Extended Encoder.

    Can be changed while it runs: nothing.

file_format: 1

id: variable_indel_ldpc_code
label: LDPC Code
category: '[Indel]'
flags: [show_id, python]

parameters:
-   id: name
    label: Code
    dtype: string
    default: default
    options: [default, biawgn, short]

value: ${ indel.ldpc_code(name) }

templates:
    imports: from gnuradio import indel
    var_make: self.${id} = ${id} = indel.ldpc_code(${name})

documentation: |-
    An LDPC code, to be named by its ID in the LDPC Encoder, the LDPC Decoder and the DC Scheme.

    default, biawgn: the same code, of 51,200 bits and rate 1/2.
    short: 4,096 bits and rate 1/2. It has less delay, and needs a better channel.

file_format: 1

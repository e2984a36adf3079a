id: indel_dc_transmitter
label: DC Transmitter
category: '[Indel]'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('default')

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- ${ isinstance(scheme, indel.dc_scheme) }

templates:
    imports: from gnuradio import indel
    make: indel.dc_transmitter(${scheme})

documentation: |-
    Takes packed bytes and gives channel bits, one to a byte, for a DC Receiver. It is an LDPC Encoder and a DC Encoder in one, and gives each codeword a header and a CRC.

    Scheme: the ID of a DC Scheme block.

file_format: 1

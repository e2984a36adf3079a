id: indel_frame_encoder
label: Frame Encoder
category: '[Indel]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('marker-10')
-   id: marker_spacing
    label: Marker Spacing
    dtype: int
    default: '10'

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- ${ isinstance(code, indel.ldpc_code) }
- ${ 0 <= marker_spacing <= 1000 }

templates:
    imports: from gnuradio import indel
    make: indel.frame_encoder(${code}, ${marker_spacing})

documentation: |-
    The sender of the rivals of delayed coding: the marker, iterative and once schemes. It takes k bits, one to a byte, and gives one frame with an indel_frame tag.

    Code: the ID of an LDPC Code block. Use marker-D with markers every D bits, and id, ids or sc without markers.
    Marker Spacing: the marker 01 follows this many code bits. 0 means no markers.

file_format: 1

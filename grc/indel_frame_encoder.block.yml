# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_frame_encoder
label: Frame Encoder
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('id')
-   id: marker_spacing
    label: Marker Spacing
    dtype: int
    default: '0'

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
- "${ 0 <= marker_spacing <= 1000  # Marker Spacing must be from 0 to 1000 }"

templates:
    imports: from gnuradio import indel
    make: indel.frame_encoder(${code}, ${marker_spacing})

cpp_templates:
    includes: ['#include <gnuradio/indel/frame_encoder.h>']
    declarations: indel::frame_encoder::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::frame_encoder::make(${cpp_object(code)}, ${cpp(marker_spacing)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Encodes for the schemes that the paper compares with delayed coding. It takes k bits, one to a byte, and gives them as one frame with an indel_frame tag, for a Frame Decoder.

    Code: the ID of an LDPC Code block. With markers every D bits, choose the code marker-D. Without markers, choose id, ids or sc.

    Marker Spacing: after each so many code bits, the two known bits 01 are inserted as a marker. 0 means no markers.

    Can be changed while it runs: nothing.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_frame_aligner
label: Frame Aligner
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: length
    label: Length
    dtype: int
    default: '4096'

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ 1 <= length <= 2**24  # Length must be from 1 to 16777216 }"

templates:
    imports: from gnuradio import indel
    make: indel.frame_aligner(${length})

cpp_templates:
    includes: ['#include <gnuradio/indel/frame_aligner.h>']
    declarations: indel::frame_aligner::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        this->${id} = indel::frame_aligner::make(${cpp(length)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Cuts each frame to its proper length, or pads it with zeros. That is all that an ordinary link's frame synchroniser can do about slips, so this block serves to compare such a link with delayed coding.

    Length: the bits in a frame as it was sent. Mark the frames before the channel with a Stream to Tagged Stream block whose key is indel_frame.

    Can be changed while it runs: nothing.

file_format: 1

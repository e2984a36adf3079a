# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_frame_decoder
label: Frame Decoder
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('id')
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.05)
-   id: marker_spacing
    label: Marker Spacing
    dtype: int
    default: '0'
-   id: iterative
    label: Detect
    dtype: enum
    default: 'True'
    options: ['False', 'True']
    option_labels: [Once, At each iteration]
-   id: max_iterations
    label: Max Iterations
    category: Advanced
    dtype: raw
    default: None
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte
-   id: status
    domain: message
    optional: true

asserts:
- "${ isinstance(code, indel.ldpc_code)  # Code must be the ID of an LDPC Code block }"
- "${ isinstance(model, indel.ids_model) and model.max_drift is not None  # Model must be the ID of an IDS Model block that has a Max Drift }"
- "${ 0 <= marker_spacing <= 1000  # Marker Spacing must be from 0 to 1000 }"
- "${ max_iterations is None or 1 <= max_iterations <= 10000  # Max Iterations must be from 1 to 10000, or None }"

templates:
    imports: from gnuradio import indel
    make: |-
        indel.frame_decoder(${code}, ${model}, ${marker_spacing}, iterative=${iterative}, max_iterations=${max_iterations})
    callbacks:
    - set_model(${model})

cpp_templates:
    includes: ['#include <gnuradio/indel/frame_decoder.h>']
    declarations: indel::frame_decoder::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::frame_decoder::make(${cpp_object(code)}, ${cpp_object(model)}, ${cpp(marker_spacing)}, ${cpp(iterative)}, ${cpp(max_iterations)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Decodes the frames of a Frame Encoder, for the schemes that the paper compares with delayed coding. It needs that block's indel_frame tags. It gives k bits for each frame, whether they are right or wrong, and sends converged, iterations and detections on status.

    Code, Marker Spacing: the same as in the Frame Encoder.

    Model: the ID of an IDS Model block that has a Max Drift.

    Detect: with Once, the detector looks for slips once in each frame, which is the marker scheme if there are markers. With At each iteration, it looks again after each iteration of the decoder, which is the iterative scheme.

    Max Iterations: the most iterations for one frame. None means 100, or 1000 in the iterative scheme.

    Can be changed while it runs: Model.

file_format: 1

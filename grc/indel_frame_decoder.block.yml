id: indel_frame_decoder
label: Frame Decoder
category: '[Indel]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('marker-10')
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.08)
-   id: marker_spacing
    label: Marker Spacing
    dtype: int
    default: '10'
-   id: iterative
    label: Detect
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Once, At each iteration]
-   id: max_iterations
    label: Max Iterations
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
- ${ isinstance(code, indel.ldpc_code) }
- ${ isinstance(model, indel.ids_model) and model.max_drift is not None }
- ${ 0 <= marker_spacing <= 1000 }
- ${ max_iterations is None or 1 <= max_iterations <= 10000 }

templates:
    imports: from gnuradio import indel
    make: |-
        indel.frame_decoder(${code}, ${model}, ${marker_spacing}, iterative=${iterative}, max_iterations=${max_iterations})
    callbacks:
    - set_model(${model})

documentation: |-
    The reverse of the Frame Encoder. It needs that block's tags, and gives k bits for each frame, right or wrong. For each, status sends 'converged', 'iterations' and 'detections'.

    Code, Marker Spacing: as in the Frame Encoder.
    Model: the ID of an IDS Model block that has a Max Drift.
    Detect: once is the marker scheme, or without markers the once scheme. At each iteration is the iterative scheme.
    Max Iterations: None means 100, or 1000 in the iterative scheme.

file_format: 1

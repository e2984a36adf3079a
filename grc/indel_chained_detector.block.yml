id: indel_chained_detector
label: Chained MAP Detector
category: '[Indel]'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('default')
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.08)

inputs:
-   label: in
    domain: stream
    dtype: byte
-   id: feedback
    domain: message

outputs:
-   label: llr
    domain: stream
    dtype: float

asserts:
- ${ isinstance(scheme, indel.dc_scheme) }
- ${ isinstance(model, indel.ids_model) }

templates:
    imports: from gnuradio import indel
    make: indel.chained_detector(${scheme}, ${model})
    callbacks:
    - set_model(${model})

documentation: |-
    Takes channel bits, and gives each codeword's log-likelihood ratios (positive means 1) to an LDPC Decoder. Connect that decoder's feedback output to the feedback input: each decoded codeword is the pilots for the next.

    Scheme: the ID of a DC Scheme block.
    Model: the ID of an IDS Model block. It may change while the flowgraph runs.

file_format: 1

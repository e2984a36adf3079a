id: indel_dc_receiver
label: DC Receiver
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
-   id: max_iterations
    label: Max Iterations
    dtype: int
    default: '100'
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
- ${ isinstance(scheme, indel.dc_scheme) }
- ${ isinstance(model, indel.ids_model) }
- ${ 1 <= max_iterations <= 10000 }

templates:
    imports: from gnuradio import indel
    make: indel.dc_receiver(${scheme}, ${model}, ${max_iterations})
    callbacks:
    - set_model(${model})

documentation: |-
    Takes the channel bits of a DC Transmitter and gives its packed bytes. Lost bytes between good ones come out as zeros, under an indel_lost tag. For each codeword, status sends a dictionary with 'index', 'good' and 'iterations'.

    Scheme: the ID of a DC Scheme block.
    Model: the ID of an IDS Model block. It may change while the flowgraph runs.
    Max Iterations: the decoder gives a codeword up after this many.

file_format: 1

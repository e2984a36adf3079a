id: indel_ids_channel
label: IDS Channel
category: '[Indel]'
flags: [python]

parameters:
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.08)
-   id: seed
    label: Seed
    dtype: int
    default: '1'

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- ${ isinstance(model, indel.ids_model) }
- ${ 0 <= seed < 2**64 }

templates:
    imports: from gnuradio import indel
    make: indel.ids_channel(${model}, ${seed})
    callbacks:
    - set_model(${model})

documentation: |-
    Inserts, deletes and flips bits, which are one to a byte. Tags move with their bits. A bounded drift starts from zero at each indel_frame tag.

    Model: the ID of an IDS Model block. It may change while the flowgraph runs.
    Seed: the same seed gives the same errors.

file_format: 1

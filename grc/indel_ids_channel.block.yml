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
-   id: soft
    label: Output
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Bits, Soft (LLRs)]
    option_attributes:
        type: [byte, float]
    hide: part
-   id: sigma
    label: Noise Sigma
    dtype: real
    default: '0.3'
    hide: ${ 'none' if soft == 'True' else 'all' }

inputs:
-   label: in
    domain: stream
    dtype: byte

outputs:
-   label: out
    domain: stream
    dtype: ${ soft.type }

asserts:
- ${ isinstance(model, indel.ids_model) }
- ${ 0 <= seed < 2**64 }
- ${ 0.001 <= sigma <= 1000 }

templates:
    imports: from gnuradio import indel
    make: indel.ids_channel(${model}, ${seed}, sigma=${ sigma if soft == 'True' else None })
    callbacks:
    - set_model(${model})

documentation: |-
    Inserts, deletes and flips bits, which are one to a byte. Tags move with their bits. A bounded drift starts from zero at each indel_frame tag.

    Model: the ID of an IDS Model block. It may change while the flowgraph runs.
    Seed: the same seed gives the same errors.
    Output: with Soft, the bits then pass through Gaussian noise as -1 and +1, and come out as log-likelihood ratios.
    Noise Sigma: the standard deviation of that noise.

file_format: 1

id: indel_ids_channel
label: IDS Channel
category: '[Indel]'
flags: [python, cpp]

parameters:
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.08)
-   id: seed
    label: Seed
    category: Advanced
    dtype: int
    default: '1'
    hide: part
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
-   id: truth
    domain: message
    optional: true

asserts:
- "${ isinstance(model, indel.ids_model)  # Model must be the ID of an IDS Model block }"
- "${ 0 <= seed < 2**64  # Seed must not be negative }"
- "${ 0.001 <= sigma <= 1000  # Noise Sigma must be from 0.001 to 1000 }"

templates:
    imports: from gnuradio import indel
    make: indel.ids_channel(${model}, ${seed}, sigma=${ sigma if soft == 'True' else None })
    callbacks:
    - set_model(${model})

cpp_templates:
    includes: ['#include <gnuradio/indel/ids_channel.h>']
    declarations: indel::ids_channel::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::ids_channel::make(${cpp_object(model)}, ${cpp(seed)}, ${cpp(sigma if soft == 'True' else None)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Inserts, deletes and flips bits, which are one to a byte. Tags move with their bits. A bounded drift starts from zero at each indel_frame tag. There, truth sends the rates and the drift, for a Link Monitor.

    Model: the ID of an IDS Model block. It may change while the flowgraph runs.
    Seed: the same seed gives the same errors.
    Output: with Soft, the bits then pass through Gaussian noise as -1 and +1, and come out as log-likelihood ratios.
    Noise Sigma: the standard deviation of that noise.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_chained_detector
label: Chained MAP Detector
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('radio')
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.05)
-   id: soft
    label: Input
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Bits, Soft (LLRs)]
    option_attributes:
        type: [byte, float]

inputs:
-   label: in
    domain: stream
    dtype: ${ soft.type }
-   id: feedback
    domain: message

outputs:
-   label: llr
    domain: stream
    dtype: float

asserts:
- "${ isinstance(scheme, indel.dc_scheme)  # Scheme must be the ID of a DC Scheme block }"
- "${ model is None or isinstance(model, indel.ids_model)  # Model must be the ID of an IDS Model block, or None }"

templates:
    imports: from gnuradio import indel
    make: indel.chained_detector(${scheme}, ${model}, soft=${soft})
    callbacks:
    - set_model(${model})

cpp_templates:
    includes: ['#include <gnuradio/indel/chained_detector.h>']
    declarations: indel::chained_detector::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::chained_detector::make(${cpp_object(scheme)}, ${cpp_object(model)}, ${cpp(soft)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    This is the first half of the paper's receiver. It takes channel bits, works out where they have slipped, and gives each codeword's log-likelihood ratios (positive means 1) to an LDPC Decoder. Connect that decoder's feedback output to this block's feedback input, because each decoded codeword helps to place the next. For an ordinary link, use the DC Receiver, which has both halves.

    Scheme: the code and the way that it is sent, which both ends must share. Leave it as it is for the profile radio, or type the ID of a DC Scheme block.

    Model: the ID of an IDS Model block, or None to have the channel's rates learnt. If the model has a Max Drift and the input has indel_frame tags, the block trusts the tags, which is faster. Otherwise it finds the frames by itself, even in an inverted stream.

    Input: bits, one to a byte; or floats, positive meaning 1. With tags, floats must be true log-likelihood ratios. Without tags, their scale does not matter.

    Can be changed while it runs: Model.

file_format: 1

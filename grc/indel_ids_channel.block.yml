# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_ids_channel
label: IDS Channel
category: "[Indel]/3 The Paper's Stages"
flags: [python, cpp]

parameters:
-   id: model
    label: Model
    dtype: raw
    default: indel.ids_model(p_id=0.05)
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
-   id: symbol_bits
    label: Bits/Symbol
    category: Faults
    dtype: int
    default: '1'
    hide: ${ 'part' if symbol_bits == 1 else 'none' }
-   id: p_turn
    label: Phase Slip Rate
    category: Faults
    dtype: real
    default: '0'
    hide: ${ 'none' if p_turn else 'part' }
-   id: p_jump
    label: Jump Rate
    category: Faults
    dtype: real
    default: '0'
    hide: ${ 'none' if p_jump else 'part' }
-   id: jump_bits
    label: Longest Jump
    category: Faults
    dtype: int
    default: '1000'
    hide: ${ 'none' if p_jump else 'part' }
-   id: bad
    label: Bad State
    category: Bursts
    dtype: raw
    default: None
    hide: ${ 'part' if bad is None else 'none' }
-   id: p_enter
    label: Chance to Enter
    category: Bursts
    dtype: real
    default: '0.0001'
    hide: ${ 'all' if bad is None else 'none' }
-   id: p_leave
    label: Chance to Leave
    category: Bursts
    dtype: real
    default: '0.01'
    hide: ${ 'all' if bad is None else 'none' }
-   id: trace
    label: Trace
    category: Bursts
    dtype: file_open
    hide: ${ 'none' if trace else 'part' }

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
- "${ 0 <= p_turn <= 1  # Phase Slips must be a probability }"
- "${ 1 <= symbol_bits <= 8  # Bits/Symbol must be from 1 to 8 }"
- "${ symbol_bits <= jump_bits <= 100000  # Longest Jump must be from one symbol to 100000 bits }"
- "${ 0 <= p_jump * jump_bits <= symbol_bits  # Jumps must be a probability, low enough that they do not run into one another }"
- "${ bad is None or isinstance(bad, indel.ids_model)  # Bad State must be the ID of an IDS Model block, or None }"
- "${ 0 <= p_enter <= 1 and 0 < p_leave <= 1  # To Bad and To Good must be probabilities, and the second above 0 }"
- "${ not trace or bad is None and symbol_bits == 1 and not p_turn and not p_jump  # A Trace has all the events, so leave out the Bad State and the faults }"

templates:
    imports: from gnuradio import indel
    make: |-
        indel.ids_channel(${model}, ${seed}, sigma=${ sigma if soft == 'True' else None }, symbol_bits=${symbol_bits}, p_turn=${p_turn}, p_jump=${p_jump}, jump_bits=${jump_bits}${ '' if str(bad) == 'None' else f', bad={bad}, p_enter={p_enter}, p_leave={p_leave}' }, trace=${trace} or None)
    callbacks:
    - set_model(${model})
    - set_faults(${symbol_bits}, ${p_turn}, ${p_jump}, ${jump_bits})
    - ${ '' if str(bad) == 'None' else f'set_bad_state({bad}, {p_enter}, {p_leave})' }

cpp_templates:
    includes: ['#include <gnuradio/indel/ids_channel.h>']
    declarations: indel::ids_channel::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_object %>\
        this->${id} = indel::ids_channel::make(${cpp_object(model)}, ${cpp(seed)}, ${cpp(sigma if soft == 'True' else None)});
        this->${id}->set_faults({${cpp(symbol_bits)}, ${cpp(p_turn)}, ${cpp(p_jump)}, ${cpp(jump_bits)}});
        % if str(bad) != 'None':
        this->${id}->set_bad_state(${cpp_object(bad)}, ${cpp(p_enter)}, ${cpp(p_leave)});
        % endif
        % if str(trace).strip('\'"'):
        this->${id}->set_trace(${cpp(trace)});
        % endif
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Simulates a channel with insertions, deletions and substitutions (IDS). It takes bits, one to a byte, and at random adds some, drops some and flips some. Tags move with their bits. At each indel_frame tag, the port truth sends the true rates and the drift, for a Link Monitor, and a bounded drift starts again from zero.

    Model: the channel's rates. Give the ID of an IDS Model block, or a call such as indel.ids_model(p_id=0.05, max_drift=None), in which p_id is the share of bits that slip.

    Seed: the same seed gives the same errors.

    Output: with Soft, the bits also pass through Gaussian noise as -1 and +1, and come out as log-likelihood ratios. Noise Sigma is the standard deviation of that noise.

    The Faults tab adds what a real demodulator does. A receiver follows these faults only if its Model is None.

    Bits/Symbol: how many bits slip together: 2 for QPSK, or 8 for a serial line. The model's rates are then for each symbol.

    Phase Slip Rate: the probability, at each symbol, that the phase turns by 180 degrees, or by 90 for pairs of bits.

    Jump Rate: the probability, at each symbol, that a run of up to Longest Jump bits is dropped or added.

    Bad State: the ID of a second IDS Model, for a channel whose errors come in bursts (a Gilbert-Elliott channel). At each bit, the channel changes to those rates with the probability Chance to Enter, and back with Chance to Leave.

    Trace: a file of recorded slips and flips, such as gr_indel trace writes. It is replayed over and over in place of the Model.

    Can be changed while it runs: Model, Bits/Symbol, Phase Slip Rate, Jump Rate, Longest Jump, Bad State, Chance to Enter and Chance to Leave.

file_format: 1

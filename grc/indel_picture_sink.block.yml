# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_picture_sink
label: Picture Sink
category: "[Indel]/5 Measuring"
flags: [python, need_qt_gui]

parameters:
-   id: label
    label: Label
    dtype: string
    default: Received
-   id: width
    label: Width
    dtype: int
    default: '240'
    hide: part
-   id: height
    label: Height
    dtype: int
    default: '180'
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: byte
-   id: ber
    domain: message
    optional: true

asserts:
- "${ 1 <= width <= 4096 and 1 <= height <= 4096  # Width and Height must be from 1 to 4096 }"

templates:
    imports: from gnuradio.indel import qtgui as indel_qtgui
    make: |-
        indel_qtgui.picture_sink(${label}, ${width}, ${height})
        ${ gui_hint() % f'self.{id}.widget' }

documentation: |-
    Shows each of a Picture Source's pictures as it arrived, errors included, and goes dark when none arrive. If you connect an Error Meter to the port ber, the caption shows the error rate.

    Width, Height: the same as in the Picture Source.

    Can be changed while it runs: nothing.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_slip_view
label: Slip View
category: "[Indel]/5 Measuring"
flags: [python, need_qt_gui]

parameters:
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   label: sent
    domain: stream
    dtype: byte
-   label: received
    domain: stream
    dtype: byte

templates:
    imports: from gnuradio.indel import qtgui as indel_qtgui
    make: |-
        indel_qtgui.slip_view()
        ${ gui_hint() % f'self.{id}.widget' }

documentation: |-
    Shows what a channel does to single bits. Connect its inputs to both sides of an IDS Channel, behind a block that tags its frames, such as a DC Transmitter. Each second it shows a frame's first bits as they were sent and as they were received, and marks the fewest slips and flips that explain the difference.

    Can be changed while it runs: nothing.

file_format: 1

# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_picture_source
label: Picture Source
category: "[Indel]/5 Measuring"
flags: [python, throttle]

parameters:
-   id: path
    label: Picture
    dtype: file_open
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
-   id: bytes_per_second
    label: Bytes per Second
    dtype: real
    default: '50000'
-   id: moving
    label: Moving
    dtype: bool
    default: 'False'

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ 1 <= width <= 4096 and 1 <= height <= 4096  # Width and Height must be from 1 to 4096 }"
- "${ bytes_per_second > 0  # Bytes per Second must be more than 0 }"
- "${ not path or os.path.isfile(path)  # Picture must be a file that exists, or empty }"

templates:
    imports: |-
        import os
        from gnuradio.indel import qtgui as indel_qtgui
    make: indel_qtgui.picture_source(${path}, ${width}, ${height}, ${bytes_per_second}, moving=${moving})

documentation: |-
    Sends a picture's raw red, green and blue bytes over and over, for a Picture Sink. It keeps its own pace, so the flowgraph needs no Throttle.

    Picture: a PNG, JPEG, BMP or GIF file, which is scaled and cropped to Width and Height. Leave it empty for a built-in drawing.

    Moving: with True, the picture pans a step each time that it is sent, so that you can see a link's delay.

    Can be changed while it runs: nothing.

file_format: 1

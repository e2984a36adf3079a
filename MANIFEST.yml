title: gr-indel
version: 1.0.0
brief: Delayed coding for links that insert, delete and flip bits, and a fast LDPC decoder
tags:
  - fec
  - ldpc
  - synchronization
  - insertion and deletion
author:
  - The gr-indel project
copyright_owner:
  - The gr-indel project
license: GPL-3.0-or-later
gr_supported_version:
  - v3.10
icon: docs/images/demo_slips.png
description: |-
  One slipped bit defeats an ordinary code. This module carries data over links on which one bit in
  twelve slips, with no frame markers, by the delayed coding scheme of Shibata and Yashima. It also
  has a ready modem, short packets, and a vectorized LDPC decoder that takes any alist file and fits into gr-fec's blocks.

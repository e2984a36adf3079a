# SPDX-License-Identifier: GPL-3.0-or-later
# Marks the C headers' plain comments for Doxygen. The one after the licence is the file's, one that
# begins a line is for what follows it, and any other is for what it follows.
1s|.*||
2s|^/\* |/** @file\n * |
s|^( *)/\* |\1/** |
s|([^ ] +)/\* |\1/**< |

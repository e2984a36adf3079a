# SPDX-License-Identifier: GPL-3.0-or-later
"""Designs a profile: its delays, its code, and which bits get which delay."""

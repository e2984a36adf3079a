"""Designs a profile: its delays, its code, and which bits get which delay."""

"""Rates, limits, thresholds and error rates. The computing is done in C."""

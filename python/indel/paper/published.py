# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's numbers, and those of other codes. They are only ever shown beside ours."""

from typing import NamedTuple, Optional

CODES = ("biawgn", "id", "ids", "sc")
P_SUBS = (0.0, 0.04)
SIR_LIMITS = (0.0997, 0.0499)
STAR = 0.001  # a starred threshold, None here, is below this

# By scheme and T_max, then by code, then by p_sub.
THRESHOLDS: dict[tuple[str, Optional[int]], list[tuple[Optional[float], Optional[float]]]] = {
    ("once", None): [(None, None), (None, None), (None, None), (None, None)],
    ("iterative", None): [(None, None), (0.097, None), (0.072, 0.046), (0.097, 0.048)],
    ("dc", 3): [(0.072, 0.018), (0.024, None), (0.048, None), (0.072, 0.017)],
    ("dc", 7): [(0.088, 0.035), (0.038, None), (0.063, 0.011), (0.087, 0.035)],
    ("dc", 15): [(0.091, 0.039), (0.040, None), (0.067, 0.018), (0.090, 0.040)],
    ("dc", 31): [(0.091, 0.041), (0.040, None), (0.067, 0.019), (0.090, 0.041)],
}

# Detections for each codeword, by scheme and code, then by p_id.
DETECTION_P_IDS = (0.070, 0.075, 0.080)
DETECTIONS = {
    ("dc", "biawgn"): (16, 16, 16),
    ("iterative", "id"): (21.3, 25.5, 31.7),
    ("iterative", "sc"): (49.4, 57.9, 72.5),
}


class Code(NamedTuple):
    name: str
    level: float  # of slips, that it bears
    net_rate: float
    length: int  # in channel bits


# Davey and MacKay, "Reliable communication over channels with insertions, deletions, and
# substitutions" (2001), by its abstract: 450 slips in 4,600 bits, with another model of insertions.
# Duda's correction trees, from github.com/JarekDuda/DeletionChannelPracticalCorrection.
CODES_FOR_SLIPS = {
    "p_id": [Code("Davey and MacKay", 450 / 4600, 3 / 14, 4600)],
    "p_del": [Code("Duda", level, rate, 8000)
              for level, rate in ((0.005, 7 / 8), (0.06, 1 / 2), (0.15, 1 / 4), (0.24, 1 / 8))],
}

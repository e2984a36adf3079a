# SPDX-License-Identifier: GPL-3.0-or-later
"""Progress bars, on standard error."""

import sys
import threading
from typing import Optional

from tqdm import tqdm

SHARE_ONLY = "{desc}: {percentage:3.0f}%|{bar}| [{elapsed}<{remaining}]"

# Only one process draws bars. The usual lock is for several, and is slow to make.
tqdm.set_lock(threading.RLock())


def progress_bar(total: Optional[float], unit: Optional[str], label: Optional[str] = None) -> tqdm:
    """Into a log it writes only now and then, and not at all for short work."""
    interval = 0.1 if sys.stderr.isatty() else 5
    return tqdm(total=total, unit=unit or "", unit_scale=unit == "B", desc=label, file=sys.stderr,
                bar_format=None if unit else SHARE_ONLY, leave=not sys.stderr.isatty(),
                delay=interval, mininterval=interval)


def terminal_bar() -> tqdm:
    """Of bytes, for a command that runs for days, and so must write none into a log."""
    return progress_bar(None, "B") if sys.stderr.isatty() else tqdm(disable=True)

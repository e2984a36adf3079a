"""Keeps the byte ranges that were lost, and tells the user."""

from .display import say


class Losses:
    def __init__(self) -> None:
        self.ranges: list[range] = []

    def add(self, offset: int, count: int) -> None:
        if self.ranges and self.ranges[-1].stop == offset:
            self.ranges[-1] = range(self.ranges[-1].start, offset + count)
        elif count:
            self.ranges.append(range(offset, offset + count))

    def report(self) -> None:
        for lost in self.ranges:
            say(f"lost bytes {lost.start}-{lost.stop - 1} ({len(lost)} bytes, written as zeros)")

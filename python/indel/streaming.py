"""Runs arrays through GNU Radio blocks as they come, with no Python in the blocks' threads."""

import contextlib
import os
import select
import socket
import threading
from typing import Any, Generator, Iterable, Mapping, Optional, Sequence, TypeVar

import numpy
from gnuradio import blocks, gr

from .recordings.raw import Samples

TYPES = {1: numpy.uint8, 4: numpy.float32, 8: numpy.complex64}  # by an item's size

Key = TypeVar("Key")


class Feeder(threading.Thread):
    """An error ends the input, and is kept for the main thread."""

    def __init__(self, arrays: Iterable[Samples], size: int) -> None:
        super().__init__(daemon=True)  # it may wait on a quiet pipe for ever
        self.arrays = arrays
        self.inlet, far_end = socket.socketpair()
        self.source = blocks.file_descriptor_source(size, far_end.detach())
        self.error: Optional[BaseException] = None
        self.interrupted = False

    def run(self) -> None:
        try:
            for array in self.arrays:
                if self.interrupted:
                    break
                self.inlet.sendall(array.tobytes())
        except BaseException as error:
            self.error = error
        self.inlet.close()

    def interrupt(self) -> None:
        """It gets a moment to let go of its arrays, which their owner may want to close."""
        self.interrupted = True
        with contextlib.suppress(OSError):  # it may have ended
            self.inlet.shutdown(socket.SHUT_WR)
        if self.is_alive():
            self.join(0.5)


class Outlet:
    def __init__(self, size: int) -> None:
        self.near_end, self.far_end = socket.socketpair()
        self.sink = blocks.file_descriptor_sink(size, os.dup(self.far_end.fileno()))
        self.size, self.rest = size, b""

    def fileno(self) -> int:
        return self.near_end.fileno()

    def read(self) -> Optional[Samples]:
        """None is the end."""
        if not (new := self.near_end.recv(1 << 18)):
            return None
        data = self.rest + new
        count = len(data) // self.size
        self.rest = data[count * self.size:]
        return numpy.frombuffer(data, TYPES[self.size], count)


def streamed(arrays: Optional[Iterable[Samples]],
             chains: Mapping[Key, Sequence[Any]]) -> Generator[dict[Key, Samples], None, None]:
    """Feeds every chain of blocks, and gives what has come out of each, several times a second.
    Without arrays, a chain begins with a source. One may also end with a sink."""
    graph, outlets = gr.top_block(), {}
    graph.handle_sigint = False
    inputs = next(iter(chains.values()))[0].input_signature()
    feeder = None if arrays is None else Feeder(arrays, inputs.sizeof_stream_item(0))
    for key, chain in chains.items():
        graph.connect(*([feeder.source] if feeder else []), *chain)
        if chain[-1].output_signature().max_streams() != 0:
            outlet = Outlet(chain[-1].output_signature().sizeof_stream_item(0))
            graph.connect(chain[-1], outlet.sink)
            outlets[outlet] = key
    flowing = list(outlets)

    def wait() -> None:
        graph.wait()
        for outlet in outlets:
            outlet.far_end.shutdown(socket.SHUT_WR)

    def gather() -> dict[Key, Samples]:
        arrived = {}
        for outlet in select.select(flowing, [], [], 0.2 if flowing else 0.01)[0]:
            if (items := outlet.read()) is None:
                flowing.remove(outlet)
            else:
                arrived[outlets[outlet]] = items
        return arrived

    graph.start()
    waiter = threading.Thread(target=wait, daemon=True)
    waiter.start()
    try:
        if feeder:
            feeder.start()
        while flowing or waiter.is_alive():
            yield gather()
        if feeder and feeder.error:
            raise feeder.error
    finally:
        if feeder:
            feeder.interrupt()
        graph.stop()
        while flowing or waiter.is_alive():
            gather()
        for outlet in outlets:
            outlet.near_end.close()
            outlet.far_end.close()


def through(arrays: Optional[Iterable[Samples]], *chain: Any) -> Generator[Samples, None, None]:
    """The same for one chain. While nothing comes out, it gives empty arrays."""
    size = chain[-1].output_signature().sizeof_stream_item(0)
    nothing: Samples = numpy.zeros(0, TYPES.get(size, numpy.uint8))
    with contextlib.closing(streamed(arrays, {0: chain})) as steps:
        for arrived in steps:
            yield arrived.get(0, nothing)

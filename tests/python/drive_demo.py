# SPDX-License-Identifier: GPL-3.0-or-later
"""Works the sliders of a compiled example, and checks what its window shows. Needs a display.

    drive_demo.py NAME [PARAMETER=VALUE]..."""

import faulthandler
import glob
import importlib
import os
import socket
import sys
import time

import numpy
from gnuradio.indel.qtgui import pictures
from PyQt5 import QtWidgets


def wait_for(what, condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, f"never: {what}"
        application.processEvents()
        time.sleep(0.02)


def shows(*sinks):
    return not any(sink.widget.is_dark() for sink in sinks)


def is_dark(*sinks):
    return all(sink.widget.is_dark() for sink in sinks)


def heading_of(monitor):
    return monitor.widget.heading.text()


def wrong_share(graph):
    """Of the pixels, in the second picture that a tutorial's flowgraph shows."""
    view = graph.sink.widget
    wait_for("two pictures arrive", lambda: graph.sink.nitems_read(0) >= 2 * 240 * 180 * 3)
    sent = pictures.image_of(pictures.draw_landscape(240, 180))
    return numpy.mean([view.image.pixel(x, y) != sent.pixel(x, y)
                       for x in range(240) for y in range(180)])


def tutorial_slips(graph):
    assert wrong_share(graph) > 0.5


def tutorial_coding(graph):
    assert wrong_share(graph) == 0


def tutorial_modulator(graph):
    history = graph.monitor._history
    assert wrong_share(graph) == 0
    wait_for("the monitor has the rates",
             lambda: history.samples and 0.001 < history.samples[-1]["p_id"] < 0.006
             and 0.025 < history.samples[-1]["p_sub"] < 0.045)
    assert history.lost == 0
    graph.channel.set_noise_voltage(0.45)
    wait_for("losses begin", lambda: history.lost > 0)


def live_demo(graph):
    history, rivals = graph.monitor._history, (graph.probe_view, graph.marker_view)

    def estimates(p_id, p_sub):
        last = history.samples[-1] if history.samples else {"p_id": 9, "p_sub": 9}
        return abs(last["p_id"] - p_id) < 0.004 and abs(last["p_sub"] - p_sub) < 0.004

    wait_for("only delayed coding arrives",
             lambda: shows(graph.dc_view) and estimates(0.07, 0) and is_dark(*rivals))
    image = graph.dc_view.widget.image
    assert (image.width(), image.height()) == (320, 240)
    wait_for("slips show", lambda: graph.slips.widget.counts()["deleted"] > 0)
    graph.set_p_id(0.13)
    wait_for("it fails past the limit", lambda: is_dark(graph.dc_view) and history.lost > 0)
    assert shows(graph.source)
    graph.set_p_id(0.035)
    wait_for("markers hold",
             lambda: shows(graph.dc_view, graph.marker_view) and is_dark(graph.probe_view))
    graph.set_p_id(0)
    graph.set_p_sub(0.01)
    wait_for("all bear flips", lambda: shows(graph.dc_view, *rivals) and estimates(0, 0.01))


def modem_demo(graph):
    history = graph.monitor._history

    def carries(setting):
        return shows(graph.view) and setting in heading_of(graph.monitor)

    graph.set_esn0(28)
    wait_for("the rate rises", lambda: carries("64QAM radio-9-10"))
    wait_for("the plot agrees with the slider", lambda: abs(history.samples[-1]["snr_db"] - 28) < 1)
    graph.set_fixed_bits(3)
    wait_for("a constellation is fixed", lambda: carries("8PSK radio<") and graph.esn0 == 28)
    next(button for button in graph.findChildren(QtWidgets.QPushButton)
         if button.text() == "Drop samples").click()
    wait_for("a jump shows", lambda: history.events["jumps"] > 0)
    graph.set_fixed_bits(0)
    graph.set_esn0(2.5)
    wait_for("the rate falls", lambda: carries("QPSK radio<"))
    graph.set_esn0(15)
    graph.set_path("hall")
    wait_for("echoes show", lambda: shows(graph.view) and history.state.get("delay_spread", 0) > 20
             and len(graph.monitor.widget.symbols.data) > 0)


def adaptive_rate(graph):
    wait_for("the rate rises with the signal", lambda: "16QAM" in heading_of(graph.monitor))
    assert 9 < graph.esn0 <= 25


def chat(graph):
    graph.set_path("clear")
    for here, there in ("ab", "ba"):
        typed, heard = (getattr(graph, f"_{name}_win").findChild(QtWidgets.QLineEdit)
                        for name in (f"typed_{here}", f"heard_{there}"))
        for line in ("Hello, slips!", "et voilà"):
            typed.setText(line)
            typed.returnPressed.emit()
            wait_for(line, lambda: heard.text() == line)
        monitor = getattr(graph, f"monitor_{there}")
        wait_for("the monitor counts them",
                 lambda: "Messages</b>, 2 arrived, 0 lost" in heading_of(monitor)
                 and abs(monitor._history.samples[-1]["snr_db"] - graph.esn0) < 2)


def sound_card(graph):
    """The first run plays to a file, and the second hears that."""
    wait_for("it has all been played", lambda: graph.speaker.nitems_read(0) > 31 * 48000)
    if os.path.getsize("heard.raw") > 4:
        wait_for("a file arrives", lambda: glob.glob("received/*.bin"))


def soapy_receive(graph):
    wait_for("the file arrives", lambda: os.path.getsize(graph.sink_file) >= 900
             and "level" in heading_of(graph.monitor))


def udp_ports():
    """Two that are free, with a socket on the second."""
    first, second = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
    with first:
        for each in (first, second):
            each.bind(("127.0.0.1", 0))
        return {"port_in": str(first.getsockname()[1]),
                "port_out": str(second.getsockname()[1])}, second


def udp_stream(graph):
    history, datagrams = graph.monitor._history, [os.urandom(1316) for _ in range(5)]
    wait_for("it locks to the idle link", lambda: history.state.get("locked"))
    for datagram in datagrams:
        player.sendto(datagram, ("127.0.0.1", int(graph.port_in)))
    player.settimeout(90)
    arrived, senders = zip(*(player.recvfrom(2000) for _ in datagrams))
    assert list(arrived) == datagrams
    with socket.socket(type=socket.SOCK_DGRAM) as stranger:  # the output must not follow it
        stranger.sendto(b"send it to me", senders[0])
        player.sendto(b"more", ("127.0.0.1", int(graph.port_in)))
        assert player.recv(2000) == b"more"
    assert graph.monitor.widget.width() <= graph.top_scroll.viewport().width()
    wait_for("an overload shows", lambda: [
        player.sendto(datagram, ("127.0.0.1", int(graph.port_in))) for datagram in datagrams]
        and "Overloaded" in heading_of(graph.monitor) and graph.transmitter.dropped() > 0)
    graph.set_noise(9)
    wait_for("the plots go on while it searches",
             lambda: history.samples and history.samples[-1]["information_rate"] == 0
             and history.samples[-1]["snr_db"] < 2
             and "Searching" in heading_of(graph.monitor))


if __name__ == "__main__":
    faulthandler.enable()
    name = sys.argv[1]
    sys.path.insert(0, ".")
    application = QtWidgets.QApplication([])
    parameters, player = udp_ports() if name == "udp_stream" else ({}, None)
    parameters.update(each.split("=") for each in sys.argv[2:])
    module = importlib.import_module(name)
    window = getattr(module, name)(**parameters)
    getattr(module, "snippets_main_after_init", lambda _: None)(window)
    window.start()
    window.show()
    try:
        globals()[name](window)
    finally:
        window.close()
    os._exit(0)  # Python would free the application and its widgets in any order

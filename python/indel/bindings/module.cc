// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"

PYBIND11_MODULE(indel_python, module)
{
    py::module::import("gnuradio.gr"); // registers the blocks' base classes
    // A message may quote a path, whose bytes need not be UTF-8.
    py::register_local_exception_translator([](std::exception_ptr raised) {
        try {
            std::rethrow_exception(std::move(raised));
        } catch (const std::invalid_argument& error) {
            const py::object message =
                py::bytes(error.what()).attr("decode")("utf-8", "backslashreplace");
            PyErr_SetObject(PyExc_ValueError, message.ptr());
        }
    });
    module.attr("__version__") = INDEL_VERSION;
    bind_code(module);
    bind_fec(module);
    bind_objects(module);
    bind_frames(module);
    bind_blocks(module);
    bind_simulation(module);
    bind_analysis(module);
    bind_design(module);
    bind_timing(module);
    bind_signals(module);
    bind_streams(module);
    bind_packets(module);
    bind_modem(module);
    bind_transmission(module);
    bind_reception(module);
}

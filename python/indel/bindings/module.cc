#include "arguments.h"

PYBIND11_MODULE(indel_python, module)
{
    py::module::import("gnuradio.gr"); // registers the blocks' base classes
    bind_objects(module);
    bind_frames(module);
    bind_blocks(module);
    bind_simulation(module);
    bind_analysis(module);
    bind_streams(module);
}

// The simulator, for the command line alone.
#include "arguments.h"
#include "checked.h"
#include <gnuradio/indel/dc_scheme.h>
#include <gnuradio/indel/ids_model.h>
#include <indel/simd.h>
#include <indel/simulation.h>

using namespace gr::indel;
using namespace py::literals;

class simulation
{
public:
    simulation(dc_scheme scheme, const ids_model& model, const py::object& max_iterations,
               const py::object& retries, bool backward, bool blind, bool plain)
        : d_scheme(std::move(scheme)),
          d_simulation(checked(indel_simulation_create, d_scheme.get(), model.get(),
                               indel_simulation_options{
                                   to_options(max_iterations, retries, backward), blind, plain}),
                       indel_simulation_destroy)
    {
    }

    void start(uint64_t seed, uint64_t burst, size_t codewords)
    {
        checked(indel_simulation_start, d_simulation.get(), seed, burst, codewords);
    }

    std::optional<indel_tally> step()
    {
        indel_tally tally{};
        return indel_simulation_step(d_simulation.get(), &tally) ? std::optional(tally)
                                                                 : std::nullopt;
    }

private:
    dc_scheme d_scheme;
    owned<indel_simulation> d_simulation;
};

void bind_simulation(py::module& module)
{
    using unlocked = py::call_guard<py::gil_scoped_release>;

    module.def("_simd_name", [] { return checked(indel_simd_name); });

    py::class_<indel_tally>(module, "_tally")
        .def_readonly("codewords", &indel_tally::codewords)
        .def_readonly("codeword_errors", &indel_tally::codeword_errors)
        .def_readonly("bit_errors", &indel_tally::bit_errors)
        .def_readonly("iterations", &indel_tally::iterations)
        .def_readonly("detections", &indel_tally::detections)
        .def_readonly("frames", &indel_tally::frames)
        .def_readonly("receiver_seconds", &indel_tally::receiver_seconds);

    py::class_<simulation>(module, "_simulation")
        .def(py::init<dc_scheme, const ids_model&, const py::object&, const py::object&, bool, bool,
                      bool>(),
             "scheme"_a, "model"_a, "max_iterations"_a, "retries"_a, "backward"_a,
             "blind"_a = false, "plain"_a = false)
        .def("start", &simulation::start, "seed"_a, "burst"_a, "codewords"_a, unlocked())
        .def("step", &simulation::step, unlocked());
}

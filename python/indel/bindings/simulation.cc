// SPDX-License-Identifier: GPL-3.0-or-later
// The simulator, for the analysis package to wrap.
#include "arguments.h"
#include "checked.h"
#include "own_channel.h"
#include <chrono>
#include <gnuradio/indel/dc_scheme.h>
#include <gnuradio/indel/ids_model.h>
#include <indel/simd.h>
#include <indel/simulation.h>

using namespace gr::indel;
using namespace py::literals;

class simulation
{
public:
    simulation(const dc_scheme& scheme, const ids_model& model, const py::object& max_iterations,
               const py::object& retries, bool backward, bool blind, bool plain)
        : d_takes_soft(!plain), d_code(scheme.code()), d_scheme(scheme),
          d_simulation(checked(indel_simulation_create, scheme.get(), model.get(),
                               indel_simulation_options{
                                   to_options(max_iterations, retries, backward), blind, plain}),
                       indel_simulation_destroy)
    {
    }

    simulation(const ldpc_code& code, const ids_model& model, const py::object& max_iterations,
               const py::object& marker_spacing, bool iterative)
        : d_code(code), d_frame_scheme(checked(indel_frame_scheme_create, code.get(),
                                               to_integer<int>(marker_spacing, "marker_spacing")),
                                       indel_frame_scheme_destroy),
          d_simulation(checked(indel_simulation_create_framed, d_frame_scheme.get(), model.get(),
                               iterative, to_integer<int>(max_iterations, "max_iterations")),
                       indel_simulation_destroy)
    {
    }

    simulation(const ldpc_code& code, double ebn0, const py::object& max_iterations)
        : d_code(code), d_simulation(checked(indel_simulation_create_gaussian, code.get(), ebn0,
                                             to_integer<int>(max_iterations, "max_iterations")),
                                     indel_simulation_destroy)
    {
    }

    void set_faults(const py::object& symbol_bits, double p_turn, double p_jump,
                    const py::object& jump_bits)
    {
        const indel_faults faults = to_faults(symbol_bits, p_turn, p_jump, jump_bits);
        checked(indel_simulation_set_faults, d_simulation.get(), &faults);
    }

    void set_bad_state(const ids_model& good, const ids_model& bad, double p_enter, double p_leave)
    {
        d_bad_state = {*bad.get(), p_enter, p_leave};
        set_channel({*good.get(), &d_bad_state, nullptr, nullptr, nullptr});
    }

    void set_trace(const trace& recorded)
    {
        set_channel({NO_EVENTS, nullptr, recorded.events.get(), nullptr, nullptr});
    }

    void set_function(py::function function)
    {
        indel_simulation_set_function(d_simulation.get(),
                                      d_function.set(std::move(function), d_takes_soft));
    }

    std::pair<uint64_t, uint64_t> strays() const
    {
        const indel_strays found = indel_simulation_strays(d_simulation.get());
        return {found.frames, found.furthest};
    }

    void start(uint64_t seed, uint64_t burst, size_t codewords)
    {
        checked(indel_simulation_start, d_simulation.get(), seed, burst, codewords);
    }

    // Steps for a moment, so that short codewords do not wait for the interpreter.
    std::optional<indel_tally> step()
    {
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(50);
        indel_tally tally{};
        if (!indel_simulation_step(d_simulation.get(), &tally))
            return std::nullopt;
        while (std::chrono::steady_clock::now() < deadline && !d_function.failure() &&
               indel_simulation_step(d_simulation.get(), &tally))
            continue;
        if (d_function.failure())
            std::rethrow_exception(d_function.failure());
        return tally;
    }

    size_t frame_length() const
    {
        if (d_scheme)
            return d_scheme->frame_length();
        return d_frame_scheme ? indel_frame_scheme_length(d_frame_scheme.get()) : d_code.n();
    }

private:
    static constexpr indel_model NO_EVENTS{0, 0, 0, INDEL_UNBOUNDED};

    void set_channel(const indel_own_channel& channel)
    {
        checked(indel_simulation_set_channel, d_simulation.get(), &channel);
    }

    indel_bad_state d_bad_state{};
    channel_function d_function;
    bool d_takes_soft = false;
    ldpc_code d_code;
    std::optional<dc_scheme> d_scheme;
    owned<indel_frame_scheme> d_frame_scheme{nullptr, indel_frame_scheme_destroy};
    owned<indel_simulation> d_simulation;
};

void bind_simulation(py::module& module)
{
    using unlocked = py::call_guard<py::gil_scoped_release>;

    module.attr("_DEFAULT_ITERATIONS") = int{INDEL_DEFAULT_ITERATIONS};
    module.attr("_DEFAULT_TURNS") = int{INDEL_DEFAULT_TURNS};
    module.def("_simd_name", [] { return checked(indel_simd_name); });

    py::class_<indel_tally>(module, "_tally")
        .def_readonly("codewords", &indel_tally::codewords)
        .def_readonly("codeword_errors", &indel_tally::codeword_errors)
        .def_readonly("bit_errors", &indel_tally::bit_errors)
        .def_readonly("squared_bit_errors", &indel_tally::squared_bit_errors)
        .def_readonly("iterations", &indel_tally::iterations)
        .def_readonly("detections", &indel_tally::detections)
        .def_readonly("detector_seconds", &indel_tally::detector_seconds)
        .def_readonly("decoder_seconds", &indel_tally::decoder_seconds)
        .def_readonly("frames", &indel_tally::frames)
        .def_readonly("receiver_seconds", &indel_tally::receiver_seconds);

    py::class_<trace>(module, "_trace")
        .def(py::init([](const py::object& path) { return trace{to_trace(path)}; }))
        .def("counts", [](const trace& recorded) {
            return to_dict(indel_trace_counts(recorded.events.get()));
        });

    py::class_<simulation>(module, "_simulation")
        .def(py::init<const dc_scheme&, const ids_model&, const py::object&, const py::object&,
                      bool, bool, bool>(),
             "scheme"_a, "model"_a, "max_iterations"_a, "retries"_a, "backward"_a,
             "blind"_a = false, "plain"_a = false)
        .def(py::init<const ldpc_code&, const ids_model&, const py::object&, const py::object&,
                      bool>(),
             "code"_a, "model"_a, "max_iterations"_a, "marker_spacing"_a, "iterative"_a)
        .def(py::init<const ldpc_code&, double, const py::object&>(), "code"_a, "ebn0"_a,
             "max_iterations"_a)
        .def_property_readonly("frame_length", &simulation::frame_length)
        .def("set_faults", &simulation::set_faults, FAULT_ARGUMENTS)
        .def("set_bad_state", &simulation::set_bad_state)
        .def("set_trace", &simulation::set_trace, py::keep_alive<1, 2>())
        .def("set_function", &simulation::set_function)
        .def("strays", &simulation::strays)
        .def("start", &simulation::start, "seed"_a, "burst"_a, "codewords"_a, unlocked())
        .def("step", &simulation::step, unlocked());
}

// SPDX-License-Identifier: GPL-3.0-or-later
// What the questions of analysis and design have in common.
#ifndef INCLUDED_INDEL_QUERY_H
#define INCLUDED_INDEL_QUERY_H

#include "arguments.h"
#include "checked.h"
#include "own_channel.h"
#include <gnuradio/indel/ids_model.h>
#include <gnuradio/indel/ldpc_code.h>

inline void fill(double* shares, const gr::indel::ldpc_code::degrees& degrees,
                 const std::string& name)
{
    for (const auto& [degree, share] : degrees) {
        if (degree < 1 || degree > INDEL_MAX_DEGREE)
            throw py::value_error("each degree in " + name + " must be from 1 to " +
                                  std::to_string(INDEL_MAX_DEGREE) + ", not " +
                                  std::to_string(degree));
        shares[degree] = share;
    }
}

// `progress` is called with the share that is done, and what it
// raises ends the work.
class query
{
public:
    query(const gr::indel::ids_model& model, const py::iterable& delays,
          const py::object& marker_spacing, bool iterative, const py::object& bits,
          const py::object& seed, const py::object& threads, double precision,
          py::function progress)
        : d_model(model), d_delays(to_delays(delays)),
          d_marker_spacing(to_integer<int>(marker_spacing, "marker_spacing")),
          d_iterative(iterative), d_sampling{to_integer<uint64_t>(bits, "bits"),
                                             to_integer<uint64_t>(seed, "seed"),
                                             to_integer<int>(threads, "threads"),
                                             precision,
                                             proceed,
                                             nullptr},
          d_progress(std::move(progress))
    {
    }

    void set_extras(double sigma, const py::object& symbol_bits, double p_turn, double p_jump,
                    const py::object& jump_bits)
    {
        d_extras.faults = to_faults(symbol_bits, p_turn, p_jump, jump_bits);
        d_extras.sigma = sigma;
    }

    void set_trace(const trace& recorded) { d_extras.trace = recorded.events.get(); }

    void set_function(py::function function)
    {
        d_extras.function = d_function.set(std::move(function), true);
        d_sampling.threads = 1;
    }

    const std::vector<int>& delays() const { return d_delays; }

    template <typename Question>
    void ask(Question question)
    {
        d_sampling.context = this;
        try {
            const py::gil_scoped_release unlocked;
            question(
                d_model.get(), &d_extras,
                indel_strategy{d_delays.data(), d_delays.size(), d_marker_spacing, d_iterative},
                d_sampling);
        } catch (const std::invalid_argument&) {
            d_raised = d_raised ? d_raised : std::current_exception();
        }
        if (d_function.failure() || d_raised)
            std::rethrow_exception(d_function.failure() ? d_function.failure() : d_raised);
    }

private:
    static bool proceed(void* context, double done)
    {
        auto* self = static_cast<query*>(context);
        const py::gil_scoped_acquire locked;
        try {
            self->d_progress(done);
        } catch (const py::error_already_set&) {
            self->d_raised = std::current_exception();
        }
        return !self->d_raised && !self->d_function.failure();
    }

    gr::indel::ids_model d_model;
    indel_extras d_extras{{1, 0, 0, 1}, 0, nullptr, {}};
    channel_function d_function;
    std::vector<int> d_delays;
    int d_marker_spacing;
    bool d_iterative;
    indel_sampling d_sampling;
    py::function d_progress;
    std::exception_ptr d_raised;
};

#endif

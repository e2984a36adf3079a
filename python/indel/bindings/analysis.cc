// SPDX-License-Identifier: GPL-3.0-or-later
// Rates, limits and thresholds, for the analysis package to wrap.
#include "query.h"

using namespace gr::indel;
using namespace py::literals;

static py::dict rates(query& asked)
{
    indel_rates rates{};
    asked.ask([&](auto model, auto extras, auto strategy, auto sampling) {
        checked(indel_find_link_rates, model, extras, strategy, sampling, &rates);
    });
    py::list values;
    py::list errors;
    for (int i = 0; i < rates.subchannel_count; i++) {
        values.append(rates.subchannels[i].value);
        errors.append(rates.subchannels[i].error);
    }
    return py::dict("sir"_a = rates.sir.value, "sir_error"_a = rates.sir.error,
                    "rate"_a = rates.rate.value, "rate_error"_a = rates.rate.error,
                    "subchannel_rates"_a = values, "subchannel_errors"_a = errors);
}

static double limit(query& asked, double code_rate)
{
    double p_id = 0;
    asked.ask([&](auto model, auto extras, auto strategy, auto sampling) {
        checked(indel_find_link_p_id, model, extras, strategy, code_rate, nullptr, indel_goal{},
                sampling, &p_id);
    });
    return p_id;
}

static double threshold(query& asked, const indel_ensemble& ensemble, double target_ber,
                        const py::object& max_iterations)
{
    const indel_goal goal{target_ber, to_integer<int>(max_iterations, "max_iterations")};
    double p_id = 0;
    asked.ask([&](auto model, auto extras, auto strategy, auto sampling) {
        checked(indel_find_link_p_id, model, extras, strategy, 0, &ensemble, goal, sampling, &p_id);
    });
    return p_id;
}

static ldpc_code::degrees to_degrees(const double* shares)
{
    ldpc_code::degrees degrees;
    for (int degree = 0; degree <= INDEL_MAX_DEGREE; degree++)
        if (shares[degree] > 0)
            degrees[degree] = shares[degree];
    return degrees;
}

void bind_analysis(py::module& module)
{
    py::class_<query>(module, "_inquiry")
        .def(py::init<const ids_model&, const py::iterable&, const py::object&, bool,
                      const py::object&, const py::object&, const py::object&, double,
                      py::function>())
        .def("set_extras", &query::set_extras, "sigma"_a = 0.0, FAULT_ARGUMENTS)
        .def("set_trace", &query::set_trace, py::keep_alive<1, 2>())
        .def("set_function", &query::set_function)
        .def("rates", rates)
        .def("limit", limit)
        .def("threshold", threshold);

    py::class_<indel_ensemble>(module, "_ensemble")
        .def(py::init([](const ldpc_code& code) { return *indel_ldpc_code_ensemble(code.get()); }))
        .def(py::init([](const ldpc_code::degrees& variables, const ldpc_code::degrees& checks,
                         const py::object& coupling_length) {
            indel_ensemble ensemble{};
            fill(ensemble.variables, variables, "variable_degrees");
            fill(ensemble.checks, checks, "check_degrees");
            ensemble.coupling_length = to_integer<int>(coupling_length, "coupling_length");
            return ensemble;
        }))
        .def("describe", [](const indel_ensemble& ensemble) {
            return py::dict("variable_degrees"_a = to_degrees(ensemble.variables),
                            "check_degrees"_a = to_degrees(ensemble.checks),
                            "coupling_length"_a = ensemble.coupling_length);
        });
}

// Rates, limits and thresholds, for the analysis package to wrap.
#include "analysis/design.h"
#include "arguments.h"
#include "checked.h"
#include <gnuradio/indel/ids_model.h>
#include <gnuradio/indel/ldpc_code.h>

using namespace gr::indel;
using namespace py::literals;

static void fill(double* shares, const ldpc_code::degrees& degrees, const std::string& name)
{
    for (const auto& [degree, share] : degrees) {
        if (degree < 1 || degree > INDEL_MAX_DEGREE)
            throw py::value_error("each degree in " + name + " must be from 1 to " +
                                  std::to_string(INDEL_MAX_DEGREE) + ", not " +
                                  std::to_string(degree));
        shares[degree] = share;
    }
}

// The arguments that all three share. `progress` is called with the share that is done, and what it
// raises ends the work.
class asker
{
public:
    asker(const ids_model& model, const py::iterable& delays, const py::object& marker_spacing,
          bool iterative, const py::object& bits, const py::object& seed, const py::object& threads,
          double precision, py::function progress)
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

    py::dict rates()
    {
        indel_rates rates{};
        ask([&](auto strategy, auto sampling) {
            checked(indel_find_rates, d_model.get(), strategy, sampling, &rates);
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

    double limit(double code_rate)
    {
        double p_id = 0;
        ask([&](auto strategy, auto sampling) {
            checked(indel_find_limit, d_model.get(), strategy, code_rate, sampling, &p_id);
        });
        return p_id;
    }

    double threshold(const indel_ensemble& ensemble, double target_ber,
                     const py::object& max_iterations)
    {
        const indel_goal goal{target_ber, to_integer<int>(max_iterations, "max_iterations")};
        double p_id = 0;
        ask([&](auto strategy, auto sampling) {
            checked(indel_find_threshold, d_model.get(), strategy, &ensemble, goal, sampling,
                    &p_id);
        });
        return p_id;
    }

    py::tuple chart(const std::vector<std::pair<int, double>>& classes,
                    const ldpc_code::degrees& checks, int max_degree)
    {
        indel_ensemble ensemble{};
        fill(ensemble.checks, checks, "check_degrees");
        if (classes.size() > INDEL_MAX_CLASSES || d_delays.empty())
            throw py::value_error(
                "a chart needs delays, and few enough classes: lower --max-degree");
        ldpc_code::degrees variables;
        double edges = 0;
        for (const auto& [degree, share] : classes) {
            ensemble.classes[ensemble.class_count++] = {degree, share};
            edges += degree * share;
        }
        for (const auto& [degree, share] : classes)
            variables[degree] += degree * share / edges;
        fill(ensemble.variables, variables, "variable_degrees");

        const int delays = *std::max_element(d_delays.begin(), d_delays.end()) + 1;
        py::array_t<double> next({int{INDEL_CHART_LEVELS}, max_degree, delays});
        indel_chart chart{max_degree, next.mutable_data(), {}, {}};
        ask([&](auto strategy, auto sampling) {
            checked(indel_draw_chart, d_model.get(), strategy, &ensemble, sampling, &chart);
        });
        return py::make_tuple(py::array_t<double>(INDEL_CHART_LEVELS, chart.levels), next,
                              py::array_t<double>(delays, chart.doubts));
    }

    // Takes each block column's degree and delay. Gives its delay, and then its rows and shifts in
    // turn.
    std::vector<std::vector<int>> design(const std::vector<std::pair<int, uint8_t>>& columns,
                                         int rows, int lift, uint64_t swaps)
    {
        indel_blueprint blueprint{lift, rows, static_cast<int>(columns.size()), {}, {}};
        for (size_t c = 0; c < std::min<size_t>(columns.size(), INDEL_MAX_CLASSES); c++)
            std::tie(blueprint.degrees[c], blueprint.delays[c]) = columns[c];
        owned<indel_ldpc_code> code(nullptr, indel_ldpc_code_destroy);
        ask([&](auto strategy, auto sampling) {
            code.reset(
                checked(indel_design_code, d_model.get(), strategy, &blueprint, swaps, sampling));
        });
        std::vector<std::vector<int>> lines(columns.size());
        for (size_t c = 0; c < lines.size(); c++)
            lines[c].push_back(blueprint.delays[c]);
        uint32_t bits[INDEL_MAX_DEGREE];
        for (int row = 0; row < rows; row++)
            for (size_t e = indel_ldpc_code_row(code.get(), static_cast<size_t>(row) * lift, bits);
                 e-- > 0;)
                lines[bits[e] / lift].insert(lines[bits[e] / lift].end(),
                                             {row, static_cast<int>(bits[e] % lift)});
        return lines;
    }

private:
    static bool proceed(void* context, double done)
    {
        auto* self = static_cast<asker*>(context);
        const py::gil_scoped_acquire locked;
        try {
            self->d_progress(done);
        } catch (const py::error_already_set&) {
            self->d_raised = std::current_exception();
        }
        return !self->d_raised;
    }

    template <typename Question>
    void ask(Question question)
    {
        d_sampling.context = this;
        try {
            const py::gil_scoped_release unlocked;
            question(
                indel_strategy{d_delays.data(), d_delays.size(), d_marker_spacing, d_iterative},
                d_sampling);
        } catch (const std::invalid_argument&) {
            std::rethrow_exception(d_raised ? d_raised : std::current_exception());
        }
    }

    ids_model d_model;
    std::vector<int> d_delays;
    int d_marker_spacing;
    bool d_iterative;
    indel_sampling d_sampling;
    py::function d_progress;
    std::exception_ptr d_raised;
};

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
    py::class_<asker>(module, "_inquiry")
        .def(py::init<const ids_model&, const py::iterable&, const py::object&, bool,
                      const py::object&, const py::object&, const py::object&, double,
                      py::function>())
        .def("rates", &asker::rates)
        .def("chart", &asker::chart)
        .def("design", &asker::design)
        .def("limit", &asker::limit)
        .def("threshold", &asker::threshold);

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

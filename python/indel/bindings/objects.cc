// The code, the channel model and the scheme.
#include "arguments.h"
#include "checked.h"
#include <gnuradio/indel/dc_scheme.h>
#include <gnuradio/indel/ids_model.h>
#include <indel/ldpc_decoder.h>

using namespace gr::indel;
using namespace py::literals;

struct decode_result {
    bit_array bits;
    llr_array extrinsic;
    bool converged;
    int iterations;
};

static bit_array encode(const ldpc_code& code, const py::object& value)
{
    const bit_array bits = to_bits(value, "bits");
    require_length(bits, code.k(), "bits");
    bit_array word(static_cast<py::ssize_t>(code.n()));
    checked(indel_ldpc_code_encode, code.get(), bits.data(), word.mutable_data());
    return word;
}

static decode_result decode(const ldpc_code& code, const py::object& value,
                            const py::object& max_iterations)
{
    const llr_array llrs = to_llrs(value, "llrs");
    require_length(llrs, code.n(), "llrs");
    const owned<indel_ldpc_decoder> decoder(
        checked(indel_ldpc_decoder_create, code.get(),
                to_integer<int>(max_iterations, "max_iterations")),
        indel_ldpc_decoder_destroy);
    bit_array bits(static_cast<py::ssize_t>(code.k()));
    llr_array extrinsic(llrs.size());
    indel_ldpc_result result{};
    {
        const py::gil_scoped_release unlocked;
        result = indel_ldpc_decoder_run(decoder.get(), llrs.data(), bits.mutable_data(),
                                        extrinsic.mutable_data());
    }
    return {bits, extrinsic, result.converged, result.iterations};
}

static void bind_code(py::module& module)
{
    py::class_<decode_result>(module, "_decode_result")
        .def_readonly("bits", &decode_result::bits, "The k information bits.")
        .def_readonly("extrinsic", &decode_result::extrinsic, "What the checks say of each bit.")
        .def_readonly("converged", &decode_result::converged, "Whether every check holds.")
        .def_readonly("iterations", &decode_result::iterations);

    py::class_<ldpc_code>(module, "ldpc_code",
                          "An LDPC code: default, biawgn, short, id, ids, sc or marker-D.")
        .def(py::init<const std::string&>(), "name"_a = "default")
        .def_static(
            "from_degrees",
            [](const ldpc_code::degrees& variables, const ldpc_code::degrees& checks,
               const py::object& n, const py::object& seed) {
                return ldpc_code::from_degrees(variables, checks, to_integer<size_t>(n, "n"),
                                               to_integer<uint64_t>(seed, "seed"));
            },
            "variable_degrees"_a, "check_degrees"_a, "n"_a, "seed"_a = 1,
            "Builds a quasi-cyclic code. Each distribution maps a degree to its share of edges.")
        .def_property_readonly("name", &ldpc_code::name)
        .def_property_readonly("n", &ldpc_code::n, "Bits in a codeword.")
        .def_property_readonly("k", &ldpc_code::k, "Information bits in a codeword.")
        .def_property_readonly(
            "information_positions",
            [](const ldpc_code& code) {
                return py::array_t<uint32_t>(static_cast<py::ssize_t>(code.k()),
                                             indel_ldpc_code_information(code.get()));
            },
            "Where a codeword holds its k information bits.")
        .def("encode", encode, "bits"_a, "k bits in, n bits out.")
        .def("decode", decode, "llrs"_a, "max_iterations"_a = int{INDEL_DEFAULT_ITERATIONS},
             "n LLRs in (positive means 1). Gives .bits, .converged, .iterations and .extrinsic.")
        .def("__repr__", [](const ldpc_code& code) {
            return py::str("<ldpc_code n={} k={}>").format(code.n(), code.k());
        });
}

static ids_model make_model(std::optional<double> p_id, double p_sub, const py::object& max_drift,
                            std::optional<double> p_ins, std::optional<double> p_del)
{
    std::optional<int> bound;
    if (!max_drift.is_none())
        bound = to_integer<int>(max_drift, "max_drift");
    if (!p_id)
        return {p_ins.value_or(0), p_del.value_or(0), p_sub, bound};
    if (p_ins || p_del)
        throw py::value_error("give either p_id, or p_ins and p_del, but not both");
    return ids_model::symmetric(*p_id, p_sub, bound);
}

static void bind_model(py::module& module)
{
    py::class_<ids_model>(module, "ids_model",
                          "A channel that replaces a bit by two random ones (p_ins), deletes it "
                          "(p_del), or passes it on and flips it (p_sub). p_id is p_ins + p_del, "
                          "shared equally. max_drift=None is a channel without a bound.")
        .def(py::init(&make_model), "p_id"_a = py::none(), "p_sub"_a = 0.0, "max_drift"_a = 8,
             py::kw_only(), "p_ins"_a = py::none(), "p_del"_a = py::none())
        .def_property_readonly("p_id", &ids_model::p_id)
        .def_property_readonly("p_ins", &ids_model::p_ins)
        .def_property_readonly("p_del", &ids_model::p_del)
        .def_property_readonly("p_sub", &ids_model::p_sub)
        .def_property_readonly("max_drift", &ids_model::max_drift)
        .def("__repr__", [](const ids_model& model) {
            return py::str("ids_model(p_ins={}, p_del={}, p_sub={}, max_drift={})")
                .format(model.p_ins(), model.p_del(), model.p_sub(), model.max_drift());
        });
}

static dc_scheme make_scheme(const ldpc_code& code, const py::iterable& delays,
                             const py::object& burst_length)
{
    return {code, to_delays(delays), to_integer<size_t>(burst_length, "burst_length")};
}

static void bind_scheme(py::module& module)
{
    const indel_profile* usual = checked(indel_profile_find, "default");
    const py::object range = py::module::import("builtins").attr("range");
    py::class_<dc_scheme>(module, "dc_scheme",
                          "Delayed coding: position j of frame f carries a bit of codeword "
                          "f - delays[j % len(delays)], in bursts of burst_length codewords.")
        .def(py::init(&make_scheme), "code"_a, "delays"_a = range(usual->max_delay + 1),
             "burst_length"_a = usual->burst_length)
        .def_static("profile", &dc_scheme::profile, "name"_a = "default", "'default' or 'short'.")
        .def_property_readonly("code", &dc_scheme::code)
        .def_property_readonly("delays", &dc_scheme::delays)
        .def_property_readonly("burst_length", &dc_scheme::burst_length)
        .def("__repr__", [](const dc_scheme& scheme) {
            return py::str("dc_scheme({!r}, delays={}, burst_length={})")
                .format(scheme.code(), scheme.delays(), scheme.burst_length());
        });
}

void bind_objects(py::module& module)
{
    bind_code(module);
    bind_model(module);
    bind_scheme(module);
}

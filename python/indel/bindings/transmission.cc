// SPDX-License-Identifier: GPL-3.0-or-later
// The modem's transmitter without a flowgraph, for the package to wrap.
#include "arguments.h"
#include "checked.h"
#include "link/stream/identity.h"
#include "modem/tx/air_time.h"
#include <indel/modem.h>

using namespace gr::indel;
using namespace py::literals;

static const uint8_t* bytes_in(const py::buffer_info& buffer)
{
    return static_cast<const uint8_t*>(buffer.ptr);
}

class modulating_transmitter
{
public:
    modulating_transmitter(std::optional<dc_scheme> scheme, double samples_per_symbol,
                           double carrier, int symbol_bits, int leader, int header_version,
                           int signal_version, double roll_off, bool strong)
        : d_scheme(std::move(scheme)), d_modem(nullptr, indel_modem_transmitter_destroy)
    {
        indel_modem_transmitter_settings settings = indel_modem_transmitter_defaults();
        settings.signal = {samples_per_symbol, carrier, symbol_bits, leader, 0, false, roll_off};
        settings.scheme = d_scheme ? d_scheme->get() : nullptr;
        settings.header_version = header_version;
        settings.signal_version = signal_version;
        d_modem.reset(checked(indel_modem_transmitter_create, &settings));
        checked(indel_modem_transmitter_set_strength, d_modem.get(),
                strong ? INDEL_STRONG : INDEL_ORDINARY);
    }

    void send(const py::buffer& data)
    {
        d_file = data.request();
        checked(indel_modem_transmitter_send, d_modem.get(), bytes_in(d_file), d_file.size);
    }

    void send_message(const py::buffer& data)
    {
        const py::buffer_info message = data.request();
        checked(indel_modem_transmitter_send_message, d_modem.get(), bytes_in(message),
                message.size);
    }

    void send_ranges(const py::buffer& data, uint32_t identity, const py::iterable& ranges)
    {
        d_file = data.request();
        d_ranges.clear();
        for (const py::handle& each : ranges)
            d_ranges.push_back({each.attr("start").cast<uint64_t>(), py::len(each)});
        checked(indel_modem_transmitter_send_ranges, d_modem.get(), bytes_in(d_file), d_file.size,
                identity, d_ranges.data(), d_ranges.size());
    }

    void set_identity(uint32_t identity) { indel_transmitter_set_identity(stream(), identity); }

    size_t write(const py::buffer& data)
    {
        const py::buffer_info chunk = data.request();
        return indel_transmitter_write(stream(), bytes_in(chunk), chunk.size);
    }

    void change(const dc_scheme& scheme, int symbol_bits)
    {
        checked(indel_modem_transmitter_change, d_modem.get(), scheme.get(), symbol_bits);
        d_later_schemes.insert({scheme.get(), scheme});
    }

    void expect_more(bool more) { indel_modem_transmitter_expect_more(d_modem.get(), more); }
    void fill() { indel_transmitter_fill(stream()); }
    void finish() { indel_transmitter_finish(stream()); }

    // The samples, of which there may be none, and whether they begin a burst.
    std::pair<symbol_array, bool> read(py::ssize_t room)
    {
        symbol_array samples(room);
        indel_modem_samples given{};
        checked(indel_modem_transmitter_read, d_modem.get(),
                reinterpret_cast<float*>(samples.mutable_data()), room, &given);
        samples.resize({given.count});
        return {samples, given.begins_burst};
    }

private:
    indel_transmitter* stream() { return checked(indel_modem_transmitter_stream, d_modem.get()); }

    std::optional<dc_scheme> d_scheme;
    std::map<const indel_scheme*, dc_scheme> d_later_schemes;
    owned<indel_modem_transmitter> d_modem;
    py::buffer_info d_file; // that is being sent
    std::vector<indel_byte_range> d_ranges;
};

// An exception must not pass through the core, so it waits here.
struct chunk_source {
    py::iterator chunks;
    py::buffer_info chunk;
    std::exception_ptr raised;

    static size_t read(void* self, const uint8_t** bytes)
    {
        auto* source = static_cast<chunk_source*>(self);
        try {
            while (source->chunks != py::iterator::sentinel()) {
                source->chunk = py::reinterpret_borrow<py::buffer>(*source->chunks).request();
                ++source->chunks;
                *bytes = bytes_in(source->chunk);
                if (source->chunk.size > 0)
                    return source->chunk.size;
            }
        } catch (...) {
            source->raised = std::current_exception();
        }
        return 0;
    }
};

void bind_transmission(py::module& module)
{
    using sender = modulating_transmitter;
    module.attr("_LONGEST_LEADER") = int{INDEL_LONGEST_LEADER};
    module.attr("_MAX_FILE_IN_MESSAGES") = int{INDEL_MAX_FILE_IN_MESSAGES};
    module.attr("_SIGNAL_VERSION") = int{INDEL_SIGNAL_VERSION};
    module.def("_symbols_as_message", indel_symbols_as_message, "size"_a, "symbol_bits"_a);
    py::class_<sender>(module, "_modem_transmitter")
        .def(py::init<std::optional<dc_scheme>, double, double, int, int, int, int, double, bool>(),
             "scheme"_a, py::kw_only(), "samples_per_symbol"_a, "carrier"_a, "symbol_bits"_a,
             "leader"_a, "header_version"_a, "signal_version"_a, "roll_off"_a = 0,
             "strong"_a = false)
        .def("send", &sender::send)
        .def("send_message", &sender::send_message)
        .def("send_ranges", &sender::send_ranges)
        .def("set_identity", &sender::set_identity)
        .def("write", &sender::write)
        .def("change", &sender::change)
        .def("expect_more", &sender::expect_more)
        .def("fill", &sender::fill)
        .def("finish", &sender::finish)
        .def("read", &sender::read);
    module.def("_identity_of", [](const py::iterable& chunks) {
        chunk_source source{py::iter(chunks), {}, {}};
        const uint32_t identity = indel_identity_of_chunks(chunk_source::read, &source);
        if (source.raised)
            std::rethrow_exception(source.raised);
        return identity;
    });
}

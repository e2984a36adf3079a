// SPDX-License-Identifier: GPL-3.0-or-later
// Packets: the blocks, and the same without a flowgraph for the package to wrap.
#include "arguments.h"
#include "checked.h"
#include "reports.h"
#include <gnuradio/indel/packet_receiver.h>
#include <gnuradio/indel/packet_transmitter.h>

using namespace gr::indel;
using namespace py::literals;

static bit_array encode_packet(std::string_view bytes, bool fast)
{
    bit_array bits(static_cast<py::ssize_t>(indel_packet_length(bytes.size(), fast)));
    checked(indel_packet_encode, reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(), fast,
            bits.mutable_data());
    return bits;
}

// A part is its identity, check, offset, size, and the counts before and after it.
static bit_array encode_message(
    std::string_view bytes,
    const std::optional<std::tuple<uint32_t, uint32_t, uint64_t, uint64_t, uint8_t, uint8_t>>&
        fields,
    bool strong)
{
    const indel_strength strength = strong ? INDEL_STRONG : INDEL_ORDINARY;
    indel_part part{};
    if (fields)
        std::tie(part.identity, part.check, part.offset, part.size, part.before, part.after) =
            *fields;
    bit_array bits(static_cast<py::ssize_t>(
        indel_message_length_as(strength, bytes.size(), fields.has_value())));
    checked(indel_message_encode_as, strength, reinterpret_cast<const uint8_t*>(bytes.data()),
            bytes.size(), fields ? &part : nullptr, bits.mutable_data());
    return bits;
}

class packet_finder
{
public:
    packet_finder(bool soft, const py::object& symbols, const py::object& effort)
        : d_kind(to_input(soft, symbols)),
          d_receiver(d_kind.packet_receiver(to_integer<int>(effort, "effort")))
    {
    }

    // Takes samples, or None for the end, and gives the reports that follow.
    py::list feed(const std::optional<py::array>& samples)
    {
        py::array items = bit_array(0);
        if (!samples)
            indel_packet_receiver_finish(d_receiver.get());
        else if (d_kind.items == input::bits)
            items = bit_array(*samples);
        else
            items = d_kind.items == input::soft ? py::array(llr_array(*samples))
                                                : symbol_array(*samples);
        py::list reports;
        size_t done = 0;
        for (indel_packet packet{}; find(items, &done, &packet);) {
            if (PyErr_CheckSignals() != 0)
                throw py::error_already_set();
            reports.append(report_of(packet, indel_packet_receiver_details(d_receiver.get())));
        }
        return reports;
    }

private:
    bool find(const py::array& items, size_t* done, indel_packet* packet)
    {
        const size_t count = items.size(), size = items.itemsize();
        const auto* data = static_cast<const char*>(items.data());
        const py::gil_scoped_release unlocked;
        while (!indel_packet_receiver_read(d_receiver.get(), packet)) {
            size_t run = count - *done;
            if (run == 0)
                return false;
            checked(indel_packet_receiver_write, d_receiver.get(),
                    static_cast<const void*>(data + *done * size), &run);
            *done += run;
        }
        return true;
    }

    input_kind d_kind;
    owned<indel_packet_receiver> d_receiver;
};

void bind_packets(py::module& module)
{
    const py::arg_v effort = "effort"_a = int{INDEL_PACKET_DEFAULT_EFFORT};

    module.attr("_DEFAULT_EFFORT") = int{INDEL_PACKET_DEFAULT_EFFORT};
    module.attr("_PACKET_MAX_BYTES") = int{INDEL_PACKET_MAX_BYTES};
    module.attr("_MESSAGE_MAX_BYTES") = int{INDEL_MESSAGE_MAX_BYTES};
    module.attr("_STRONG_MESSAGE_MAX_BYTES") = int{INDEL_STRONG_MESSAGE_MAX_BYTES};
    module.def("_encode_packet", encode_packet);
    module.def("_encode_message", encode_message, "bytes"_a, "part"_a, "strong"_a = false);
    py::class_<packet_finder>(module, "_packet_finder")
        .def(py::init<bool, const py::object&, const py::object&>(), "soft"_a = false,
             "symbols"_a = py::none(), effort)
        .def("feed", &packet_finder::feed);

    with_queue(
        block_class<packet_transmitter>(module, "packet_transmitter", doc::PACKET_TRANSMITTER))
        .def(py::init([](bool fast, const std::string& length_tag, const py::object& max_queue,
                         bool messages, std::optional<double> max_delay, bool strong) {
                 if (fast && (messages || strong))
                     throw py::value_error("a message has one rate for each strength: leave out "
                                           "fast, or messages and strong");
                 auto block = messages || strong
                                  ? packet_transmitter::make_for_messages(length_tag, strong)
                                  : packet_transmitter::make(fast, length_tag);
                 block->set_max_queue(to_integer<uint64_t>(max_queue, "max_queue"));
                 block->set_max_delay(max_delay);
                 return block;
             }),
             "fast"_a = false, "length_tag"_a = "packet_len",
             "max_queue"_a = packet_transmitter::DEFAULT_MAX_QUEUE, "messages"_a = false,
             "max_delay"_a = py::none(), "strong"_a = false)
        .def("set_max_queue", &packet_transmitter::set_max_queue, "max_queue"_a,
             "The bytes of packets that may wait for the link.");

    block_class<packet_receiver>(module, "packet_receiver", doc::PACKET_RECEIVER)
        .def(py::init([](bool soft, const py::object& symbols, const py::object& paths) {
                 const input_kind kind = to_input(soft, symbols);
                 const int most = to_integer<int>(paths, "effort");
                 return kind.table ? packet_receiver::make_for_points(*kind.table, most)
                                   : packet_receiver::make(kind.items, most);
             }),
             "soft"_a = false, "symbols"_a = py::none(), effort)
        .def("lost", &packet_receiver::lost, "How many were seen, and could not be decoded.");
}

// One frame through the channel, and through the detector.
#include "arguments.h"
#include "checked.h"
#include <gnuradio/indel/ids_model.h>
#include <indel/channel.h>
#include <indel/detector.h>

using namespace gr::indel;
using namespace py::literals;

static bit_array transmit(const py::object& value, const ids_model& model, const py::object& seed)
{
    const bit_array bits = to_bits(value, "bits");
    const owned<indel_channel> channel(
        checked(indel_channel_create, model.get(), to_integer<uint64_t>(seed, "seed")),
        indel_channel_destroy);
    bit_array received(2 * bits.size());
    size_t length = 0;
    checked(indel_channel_transmit, channel.get(), bits.data(), bits.size(),
            received.mutable_data(), &length);
    received.resize({length});
    return received;
}

static llr_array detect(const py::object& received_value, const py::object& priors_value,
                        const ids_model& model)
{
    const bit_array received = to_bits(received_value, "received");
    const llr_array priors = to_llrs(priors_value, "priors");
    if (priors.size() == 0)
        return llr_array(0);
    const owned<indel_detector> detector(checked(indel_detector_create, model.get(), priors.size()),
                                         indel_detector_destroy);
    llr_array extrinsic(priors.size());
    {
        const py::gil_scoped_release unlocked;
        checked(indel_detector_run, detector.get(), received.data(), received.size(), priors.data(),
                extrinsic.mutable_data());
    }
    return extrinsic;
}

void bind_frames(py::module& module)
{
    module.def("transmit", transmit, "bits"_a, "model"_a, "seed"_a = 1,
               "Sends one frame through the channel, and gives the bits that come out.");
    module.def("detect", detect, "received"_a, "priors"_a, "model"_a,
               "Gives the extrinsic LLR of each sent bit, from the received frame and a prior LLR "
               "for each sent bit. A frame of impossible length gives zeros.");
}

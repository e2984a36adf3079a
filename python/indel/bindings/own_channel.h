// SPDX-License-Identifier: GPL-3.0-or-later
// A user's own channel, for a simulation or an analysis: a trace, or a Python function.
#ifndef INCLUDED_INDEL_OWN_CHANNEL_H
#define INCLUDED_INDEL_OWN_CHANNEL_H

#include "arguments.h"
#include "checked.h"
#include "research/analysis/questions.h"
#include <algorithm>

// It is read once, and shared by the work of all threads.
struct trace {
    gr::indel::owned<indel_trace> events;
};

// It must not move while the core has it, and the core must call it from one thread at a time.
class channel_function
{
public:
    indel_frame_function set(py::function function, bool may_be_soft)
    {
        d_function = std::move(function);
        d_may_be_soft = may_be_soft;
        return {call, this};
    }

    // An exception cannot pass through C, so it waits here. Frames are then empty.
    const std::exception_ptr& failure() const { return d_failure; }

private:
    // Floats that are all 0 or 1 are bits too.
    static bool is_soft(const py::object& value)
    {
        const py::array array = py::array::ensure(value);
        if (!array || array.dtype().kind() != 'f')
            return false;
        const llr_array values(array);
        return std::any_of(values.data(), values.data() + values.size(),
                           [](float each) { return each != 0 && each != 1; });
    }

    indel_received take(const py::object& value, size_t frame_length)
    {
        const std::string name = "what the channel returns";
        const bool soft = d_is_soft ? *d_is_soft : is_soft(value);
        if (soft && !d_may_be_soft)
            throw py::value_error("only the dc scheme takes soft values: return bits");
        d_received = soft ? py::array(to_llrs(value, name)) : to_bits(value, name);
        const auto length = static_cast<size_t>(d_received.size());
        if (length > INDEL_MOST_GROWTH * frame_length)
            throw py::value_error("the channel must return one frame, at most " +
                                  std::to_string(INDEL_MOST_GROWTH) + " times as long as it was");
        d_is_soft = length > 0 ? std::optional(soft) : d_is_soft;
        if (soft)
            return {nullptr, static_cast<const float*>(d_received.data()), length};
        const auto* bits = static_cast<const uint8_t*>(d_received.data());
        if (std::any_of(bits, bits + length, [](uint8_t bit) { return bit > 1; }))
            throw py::value_error("the channel must return bits, one 0 or 1 to a byte, or floats");
        return {bits, nullptr, length};
    }

    static indel_received call(void* context, const uint8_t* frame, size_t length)
    {
        auto* self = static_cast<channel_function*>(context);
        const py::gil_scoped_acquire locked;
        try {
            if (!self->d_failure)
                return self->take(
                    self->d_function(bit_array(static_cast<py::ssize_t>(length), frame)), length);
        } catch (...) {
            self->d_failure = std::current_exception();
        }
        return {frame, nullptr, 0};
    }

    py::function d_function;
    bool d_may_be_soft = false;
    std::optional<bool> d_is_soft; // as the first frame has shown
    py::array d_received;
    std::exception_ptr d_failure;
};

#endif

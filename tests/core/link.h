// A transmitter and a receiver, run on whole streams.
#ifndef INDEL_TESTS_CORE_LINK_H
#define INDEL_TESTS_CORE_LINK_H

#include "fixtures.h"
#include <indel/ldpc_decoder.h>
#include <indel/receiver.h>
#include <indel/transmitter.h>

const size_t SHORT_N = 4096;
const size_t SHORT_PAYLOAD = 238;

struct frame {
    int number;
    bit_vector bits;
};

inline std::vector<frame> send(const indel_scheme* scheme, const bit_vector& payload,
                               const indel_model& model, uint64_t seed = 1)
{
    const auto transmitter = CREATE(transmitter, scheme);
    const auto channel = CREATE(channel, &model, seed);
    std::vector<frame> frames;
    const auto drain = [&] {
        for (frame f{0, bit_vector(SHORT_N)};
             indel_transmitter_read(transmitter.get(), f.bits.data(), &f.number);) {
            indel_channel_start_frame(channel.get());
            frames.push_back({f.number, through(channel.get(), f.bits)});
        }
    };
    for (size_t done = 0; done < payload.size(); drain())
        done += indel_transmitter_write(transmitter.get(), &payload[done], payload.size() - done);
    indel_transmitter_finish(transmitter.get());
    drain();
    return frames;
}

class reception
{
public:
    reception(const indel_scheme* scheme, const indel_model* model)
        : d_receiver(CREATE(receiver, scheme, model, INDEL_DEFAULT_ITERATIONS))
    {
    }

    void write(const bit_vector& bits, size_t chunk = SIZE_MAX)
    {
        for (size_t done = 0, count = 0; done < bits.size(); done += count) {
            count = std::min(chunk, bits.size() - done);
            checked(indel_chain_write, chain(), &bits[done], &count);
            drain();
        }
    }

    void write(const std::vector<frame>& frames, size_t chunk = SIZE_MAX)
    {
        for (const frame& f : frames) {
            checked(indel_chain_mark, chain(), f.number);
            drain();
            write(f.bits, chunk);
        }
    }

    template <typename Input>
    reception& run(const Input& input, size_t chunk = SIZE_MAX)
    {
        write(input, chunk);
        indel_chain_finish(chain());
        drain();
        return *this;
    }

    // Every good report must hold the sent bytes of its offset.
    void assert_truthful(const bit_vector& payload) const
    {
        for (size_t i = 0; i < reports.size(); i++)
            if (reports[i].good) {
                CPPUNIT_ASSERT(reports[i].offset + reports[i].length <= payload.size());
                CPPUNIT_ASSERT(std::equal(payloads[i].begin(), payloads[i].end(),
                                          payload.data() + reports[i].offset));
            }
    }

    bit_vector bytes; // with zeros for what is missing
    std::vector<indel_report> reports;
    std::vector<bit_vector> payloads;
    std::vector<uint64_t> lost;

private:
    indel_chain* chain() { return indel_receiver_chain(d_receiver.get()); }

    void drain()
    {
        for (indel_report report; indel_receiver_read(d_receiver.get(), &report);) {
            reports.push_back(report);
            payloads.emplace_back(report.payload, report.payload + report.length);
            bytes.resize(bytes.size() + report.missing);
            bytes.insert(bytes.end(), payloads.back().begin(), payloads.back().end());
            if (!report.good)
                lost.push_back(report.index);
        }
    }

    owned<indel_receiver> d_receiver;
};

#endif

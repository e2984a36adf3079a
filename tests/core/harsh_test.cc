// SPDX-License-Identifier: GPL-3.0-or-later
// The stages that find a burst on a link too harsh for its n-grams.
#include "stage.h"
extern "C" {
#include "base/support/random.h"
#include "code/dc/identify.h"
#include "code/files/named_scheme.h"
}

namespace harsh
{

constexpr int64_t N = 1 << 15, LEAD = 12345;

// The head of a burst with no code, which bears any link.
struct head : stages::memory {
    explicit head(const indel_model& model, bool inverted = false)
    {
        for (int64_t frame = 0; frame < 3; frame++) {
            bit_vector bits = random_items(N, suite_seed() + frame);
            indel_scheme_put_filler(scheme.get(), frame, 3, bits.data());
            append(sent, bits);
        }
        const auto channel = CREATE(channel, &model, uint64_t{suite_seed()});
        bit_vector received = random_items(LEAD, suite_seed() + 7);
        for (int64_t bit = 0; bit < 3 * N; bit += 16) {
            places.push_back(static_cast<int64_t>(received.size()));
            append(received, through(channel.get(), {&sent[bit], &sent[bit] + 16}));
        }
        hear(received, inverted);
    }

    void hear(const bit_vector& bits, bool inverted)
    {
        std::vector<int8_t> samples;
        for (const uint8_t bit : bits)
            samples.push_back(static_cast<int8_t>(bit != inverted ? 127 : -127));
        indel_history_reserve(&history, 1 << 22, 0);
        indel_history_restart(&history, indel_format_of(INDEL_INPUT_BITS), &pool);
        indel_history_append(&history, samples.data(), nullptr, static_cast<int64_t>(bits.size()));
    }

    std::vector<indel_coarse_peak> peaks(indel_harshness harshness, int64_t step)
    {
        indel_coarse_search* search =
            indel_coarse_search_create(scheme.get(), harshness, kernels, &pool);
        indel_coarse_search_start(search, 0);
        std::vector<indel_coarse_peak> all;
        for (int64_t end = 0; end <= history.end; end += step)
            for (indel_coarse_peak peak; indel_coarse_search_run(search, &history, end, &peak);)
                all.push_back(peak);
        return all;
    }

    bool is_near(int64_t bit, int64_t position, int64_t radius) const
    {
        return std::abs(places[bit / 16] - position) < radius + 16;
    }

    const std::vector<int> delays = up_to(7);
    const owned<indel_scheme> scheme{
        checked(indel_scheme_create_uncoded, size_t{N}, delays.data(), delays.size(), size_t{20}),
        indel_scheme_destroy};
    const indel_kernels* kernels = checked(indel_kernels_select);
    bit_vector sent;
    std::vector<int64_t> places; // of every 16th sent bit
    indel_history history{};
};

const indel_model LINKS[] = {{0.13, 0.13, 0, INDEL_UNBOUNDED},
                             {0, 0.33, 0, INDEL_UNBOUNDED},
                             {0.22, 0, 0, INDEL_UNBOUNDED},
                             {0, 0, 0.25, INDEL_UNBOUNDED}};

TEST_CASE(harsh_test, the_coarse_search_finds_the_place_and_the_slope)
{
    for (const indel_model& model : LINKS) {
        head h(model, model.p_del > 0);
        const auto peaks = h.peaks(model.p_sub > 0 ? INDEL_AMONG_FLIPS : INDEL_AMONG_SLIPS, 1024);
        CPPUNIT_ASSERT(std::any_of(peaks.begin(), peaks.end(), [&](const indel_coarse_peak& peak) {
            return peak.bit < N && h.is_near(peak.bit, peak.position, peak.radius) &&
                   std::abs(peak.slope - model.p_ins + model.p_del) < 0.025;
        }));
    }
}

TEST_CASE(harsh_test, it_proposes_few_places_in_noise_whatever_the_steps_and_none_in_silence)
{
    head h(LINKS[0]);
    h.hear(random_items(1 << 21, suite_seed() + 9), false);
    const auto peaks = h.peaks(INDEL_AMONG_SLIPS, 1 << 20), slowly = h.peaks(INDEL_AMONG_SLIPS, 64);
    CPPUNIT_ASSERT(!peaks.empty() && peaks.size() < 80 && peaks.size() == slowly.size());
    for (size_t i = 0; i < peaks.size(); i++)
        CPPUNIT_ASSERT_EQUAL(peaks[i].position, slowly[i].position);
    h.hear(bit_vector(1 << 18), false);
    for (const indel_coarse_peak& peak : h.peaks(INDEL_AMONG_SLIPS, 1024))
        CPPUNIT_ASSERT(peak.position < N); // where the silence began
}

TEST_CASE(harsh_test, acquisition_confirms_such_a_head_in_either_polarity)
{
    for (const indel_model& model : LINKS)
        for (const bool inverted : {false, true}) {
            head h(model, inverted);
            indel_pilots pilots;
            indel_pilots_init(&pilots, h.scheme.get(), &h.pool);
            const indel_burst burst{h.kernels, &h.history, &pilots, nullptr, nullptr};
            const auto acquisition = std::make_unique<indel_acquisition>();
            indel_acquisition_add(acquisition.get(), &burst, false, &h.pool);
            indel_acquisition_start(acquisition.get(), 0, &INDEL_SINGLE_BITS);
            indel_acquired found{};
            while (!indel_acquisition_step(acquisition.get(), &found))
                CPPUNIT_ASSERT(indel_acquisition_position(acquisition.get()) < h.history.end);
            CPPUNIT_ASSERT(found.frame == 0 && h.is_near(found.bit, found.position, 48));
        }
}

// The equaliser has none of a tail's bits of the largest delay, and a designed code has those
// first.
TEST_CASE(harsh_test, a_long_designed_codes_tail_shows_without_its_last_frame)
{
    stages::memory room;
    indel_named_scheme named{};
    checked(indel_named_scheme_init, &named, "radio-1-4");
    const indel_scheme* s = named.scheme;
    indel_llr_buffer buffer;
    indel_llr_buffer_init(&buffer, s, checked(indel_kernels_select), &room.pool);
    for (const int64_t index : {0, 1}) {
        const uint64_t seed = indel_scheme_seed(s, index, 1);
        for (size_t j = 0; j < s->n; j++) {
            const bool is_missing = s->delays[j % s->period] == s->max_delay;
            buffer.values[j] = is_missing ? 0 : indel_random_bit(seed, j) ? 1 : -1;
        }
        CPPUNIT_ASSERT_EQUAL(index == 1, indel_identify_tail(&buffer));
    }
    indel_named_scheme_free(&named);
}

} // namespace harsh

#include "fixtures.h"
#include "reference/detectors.h"

extern "C" {
#include "detector/segments.h"
}

// One codeword's frames, as they are when all earlier codewords are known. Frame `erased` is cut
// short. Returns the soft bits' mean squared error, against exact detection.
static double error_of_segments(const indel_model& model, size_t n, const std::vector<int>& delays,
                                int erased = -1)
{
    const int frames = 1 + *std::max_element(delays.begin(), delays.end());
    std::vector<float_vector> priors(frames, float_vector(n + INDEL_SEGMENTS_SPARE));
    std::vector<float_vector> received(frames);
    reference::reals expected(n);
    for (int f = 0; f < frames; f++) {
        const bit_vector sent = random_items(n, f);
        const bit_vector bits = f == erased ? bit_vector(n - 20) : transmit(model, sent, f);
        for (const uint8_t bit : bits)
            received[f].push_back(bit ? 1 : -1);
        float_vector llrs(n);
        for (size_t j = 0; j < n; j++) {
            llrs[j] = delays[j % delays.size()] <= f ? 0 : sent[j] ? 12 : -12;
            priors[f][j] = std::tanh(llrs[j] / 2);
        }
        const auto soft = f == erased ? reference::reals(n) : reference::bcjr(model, bits, llrs);
        for (size_t j = 0; j < n; j++)
            expected[j] += delays[j % delays.size()] == f ? soft[j] : 0;
    }

    double worst = 0;
    on_every_kernel([&] {
        const auto segments = CREATE(segments, n, delays.data(), delays.size(), frames);
        indel_segments_set_model(segments.get(), &model);
        for (int f = 0; f < frames; f++) {
            indel_segments_enter(segments.get(), f, priors[f].data(), (1U << frames) - (2U << f));
            indel_segments_receive(segments.get(), f, received[f].data(), received[f].size());
        }
        float_vector odds(n + INDEL_SEGMENTS_SPARE, NAN);
        indel_segments_detect(segments.get(), 0, odds.data());
        double sum = 0;
        for (size_t j = 0; j < n; j++)
            sum += std::pow(expected[j] - (odds[j] - 1) / (odds[j] + 1), 2);
        CPPUNIT_ASSERT(std::isfinite(sum));
        worst = std::max(worst, sum / n);
    });
    return worst;
}

TEST_CASE(segments_test, are_nearly_exact_for_any_length_and_period)
{
    std::vector<int> long_period(1000);
    for (size_t j = 0; j < long_period.size(); j++)
        long_period[j] = j % 3;
    for (const size_t n : {12000, 12001, 16384, 16385})
        for (const auto& delays : {{0, 1, 0, 2}, {3, 0, 1, 0, 1}, long_period})
            CPPUNIT_ASSERT_LESS(1e-4, error_of_segments({0.04, 0.04, 0, 8}, n, delays));
}

TEST_CASE(segments_test, are_nearly_exact_on_any_channel)
{
    const indel_model models[] = {
        {0.017, 0.017, 0.04, 8}, {0.05, 0.05, 0, 1},   {0.04, 0.04, 0, 64},
        {0.01, 0.06, 0.02, 13},  {0, 0, 0.04, 8},      {0, 0, 0, 8},
        {5e-4, 5e-4, 0, 8},      {0.004, 0.004, 0, 8}, {0, 0.05, 0.01, 5}};
    for (const indel_model& model : models)
        CPPUNIT_ASSERT_LESS(3e-4, error_of_segments(model, 20003, {0, 1, 0, 2}));
}

TEST_CASE(segments_test, a_frame_of_impossible_length_is_an_erasure)
{
    CPPUNIT_ASSERT_LESS(1e-4, error_of_segments({0.04, 0.04, 0, 8}, 12345, {0, 1, 2}, 1));
}

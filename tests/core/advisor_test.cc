// SPDX-License-Identifier: GPL-3.0-or-later
// The modem's advisor and rate control alone, on events that are made up, and the advisor's curves
// against published values.
#include "stage.h"
extern "C" {
#include "base/dsp/constellation.h"
#include "code/files/named_scheme.h"
#include "modem/rx/rate_control.h"
}

namespace advising
{

struct bench {
    bench()
    {
        for (int mode = 0; mode < INDEL_MODES; mode++)
            constellations[mode] = checked(indel_constellation_named, INDEL_MODE_TABLE[mode].name);
        checked(indel_named_scheme_init, &radio, "radio");
        checked(indel_advisor_init, &advisor, constellations);
    }

    bench(const bench&) = delete;
    bench& operator=(const bench&) = delete;

    ~bench()
    {
        indel_named_scheme_free(&radio);
        for (indel_constellation* each : constellations)
            indel_constellation_destroy(each);
    }

    // Codewords of the radio profile in QPSK, on a flat channel unless `channel` is changed.
    void hear(int count, double snr_db, double information = 1, bool good = true)
    {
        indel_modem_event event{};
        event.kind = good ? INDEL_MODEM_BYTES : INDEL_MODEM_UNDECODED;
        event.is_codeword = true;
        event.channel = {2, false, 0, 0, true, snr_db + gap_db, snr_db, 0, compression};
        event.report.good = good;
        event.report.observation.delay_count = 8;
        event.conditions.information = information;
        event.conditions.dropout_bits = dropout_bits;
        const indel_scheme* scheme = radio.scheme;
        for (int i = 0; i < count; i++, symbol += 4096) {
            event.origin.place.start = symbol;
            indel_advisor_note(&advisor, &event, {&scheme, 1});
            steered = words_for(indel_rate_control_steer(&control, &advisor));
        }
    }

    // The equaliser's loss of a codeword of the radio profile, of which the advisor has not heard.
    void lose(int symbol_bits)
    {
        indel_result result{};
        result.extent.kind = INDEL_CODEWORD_RESULT;
        result.extent.symbol_bits = symbol_bits;
        result.extent.end = static_cast<int64_t>(2 * (symbol += 4096));
        result.channel.equalised = true;
        const indel_scheme* scheme = radio.scheme;
        indel_rate_control_note(&control, &result, {&scheme, 1});
        steered = words_for(indel_rate_control_steer(&control, &advisor));
    }

    std::string advice(int symbol_bits = 0) const
    {
        return words_for(indel_advisor_advise(&advisor, symbol_bits, {}));
    }

    static std::string words_for(const indel_advice& best)
    {
        return !best.profile ? "nothing"
                             : std::to_string(best.symbol_bits) + " " + best.profile +
                                   (best.holds ? "" : " fails");
    }

    indel_constellation* constellations[INDEL_MODES]{};
    indel_named_scheme radio{};
    indel_advisor advisor{};
    indel_rate_control control{};
    std::string steered; // its latest advice
    uint64_t symbol = 0;
    double gap_db = 0, compression = 0, dropout_bits = 0;
};

#define ASSERT_ADVICE(expected, actual) CPPUNIT_ASSERT_EQUAL(std::string(expected), actual)

// The usual Shannon limits of each constellation, in Es/N0.
TEST_CASE(advisor_test, the_curves_have_the_published_capacities)
{
    const bench b;
    const std::tuple<int, double, double> limits[] = {
        {1, -2.82, 0.5}, {2, 0.19, 0.5},  {2, 3.39, 0.75}, {3, 5.77, 2.0 / 3},
        {4, 5.12, 0.5},  {4, 9.31, 0.75}, {6, 9.0, 0.5}};
    for (const auto& [bits, snr_db, rate] : limits) {
        indel_information_curve curve;
        indel_information_curve_init(&curve, &b.constellations[indel_mode_with(bits)]->alphabet);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(rate, indel_information_curve_at(&curve, snr_db), 0.012);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, indel_information_curve_at(&curve, 60), 0.002);
    }
}

TEST_CASE(advisor_test, a_better_channel_gets_a_faster_setting)
{
    const std::pair<double, const char*> ladder[] = {
        {-9, "1 radio-1-8 fails"}, {-5, "1 radio-1-4"},     {-2, "2 radio-1-4"}, {-1, "1 radio"},
        {9.8, "3 radio-3-4"},      {16.55, "4 radio-9-10"}, {30, "6 radio-9-10"}};
    for (const auto& [snr_db, expected] : ladder) {
        bench b;
        ASSERT_ADVICE("nothing", b.advice());
        b.hear(60, snr_db, 1, snr_db > 0);
        ASSERT_ADVICE(expected, b.advice());
    }
}

TEST_CASE(advisor_test, the_worst_stretch_decides_until_it_is_forgotten)
{
    bench b;
    b.hear(30, 30);
    b.hear(8, 9.8);
    b.hear(30, 30);
    ASSERT_ADVICE("3 radio-3-4", b.advice());
    ASSERT_ADVICE("2 radio-9-10", b.advice(2));
    b.hear(100, 30);
    ASSERT_ADVICE("6 radio-9-10", b.advice());
    b.hear(8, 7.2);
    b.symbol += 200000;
    b.hear(8, 30);
    ASSERT_ADVICE("6 radio-9-10", b.advice());
}

TEST_CASE(advisor_test, it_is_careful_until_it_has_heard_more)
{
    bench b;
    b.hear(2, 16.55);
    ASSERT_ADVICE("4 radio-3-4", b.advice());
    b.hear(60, 16.55);
    ASSERT_ADVICE("4 radio-9-10", b.advice());
}

TEST_CASE(advisor_test, distortion_unevenness_and_slips_each_slow_it_down)
{
    bench overdriven, uneven, slipping;
    overdriven.compression = 0.2;
    overdriven.hear(60, 30);
    ASSERT_ADVICE("4 radio-3-4", overdriven.advice());
    uneven.gap_db = 2.5;
    uneven.hear(60, 30);
    ASSERT_ADVICE("6 radio-3-4", uneven.advice());
    slipping.hear(60, 30, 0.7);
    ASSERT_ADVICE("6 radio", slipping.advice());
}

TEST_CASE(advisor_test, among_dropouts_it_names_no_more_than_qpsk)
{
    bench b;
    b.dropout_bits = 34;
    b.hear(60, 30, 0.7);
    ASSERT_ADVICE("2 radio", b.advice());
}

TEST_CASE(advisor_test, what_has_just_worked_is_the_slowest_that_it_names)
{
    bench b;
    b.hear(60, 3, 0.54);
    ASSERT_ADVICE("2 radio", b.advice());
    b.hear(1, 3, 0.5, false);
    ASSERT_ADVICE("1 radio", b.advice());
}

// 16QAM needs 13 dB with radio-9-10, and its peaks are 2.55 dB above its mean.
TEST_CASE(advisor_test, qam_is_weaker_than_the_qpsk_that_was_heard)
{
    bench b;
    b.hear(60, 14);
    ASSERT_ADVICE("4 radio-3-4", b.advice(4));
}

TEST_CASE(advisor_test, steering_does_not_follow_the_noise_on_a_steady_channel)
{
    std::mt19937 random(suite_seed());
    std::normal_distribution<double> error_db(0, 0.15);
    for (int level = 6; level < 50; level++) {
        bench b;
        int changes = 0;
        for (int i = 0; i < 400; i++) {
            const std::string before = b.steered;
            b.hear(1, level / 2.0 + error_db(random));
            changes += i > 100 && b.steered != before;
        }
        CPPUNIT_ASSERT(changes <= 1);
    }
}

TEST_CASE(advisor_test, steering_is_ahead_of_a_fall_and_not_held_back_by_the_past)
{
    bench falling, rising, steady;
    for (int i = 0; i <= 100; i++) {
        falling.hear(1, 32 - 0.15 * i);
        rising.hear(1, 7 + 0.1 * i);
        steady.hear(1, 17);
    }
    ASSERT_ADVICE("4 radio-9-10", steady.steered);
    ASSERT_ADVICE("3 radio-9-10", falling.steered);
    ASSERT_ADVICE("2 radio-9-10", rising.advice());
    CPPUNIT_ASSERT(rising.steered[0] == '4');
}

TEST_CASE(advisor_test, an_outage_makes_steering_fall_back_and_then_be_careful_for_a_while)
{
    bench b;
    b.hear(100, 17);
    b.lose(4);
    b.lose(4);
    ASSERT_ADVICE("4 radio-9-10", b.steered);
    b.lose(4);
    ASSERT_ADVICE("2 radio fails", b.steered);
    b.lose(2);
    ASSERT_ADVICE("1 radio fails", b.steered);
    bench lower;
    for (int i = 0; i < 3; i++)
        lower.lose(1);
    ASSERT_ADVICE("1 radio-1-4 fails", lower.steered);
    b.control.losses = 0;
    b.hear(60, 17);
    ASSERT_ADVICE("4 radio-3-4", b.steered);
    b.hear(600, 17);
    ASSERT_ADVICE("4 radio-9-10", b.steered);
}

} // namespace advising

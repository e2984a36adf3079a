// SPDX-License-Identifier: GPL-3.0-or-later
// The modem's assembler alone: results that are made up go in, and its events are read as text.
#include "stage.h"
#include <array>
#include <zlib.h>
extern "C" {
#include "modem/rx/assembler.h"
}

namespace assembly
{

constexpr unsigned SEED = 1;
constexpr int FLAT = 1, EQUALISER = 5;
constexpr int64_t FRAME = 2048, LEAD_IN = 576; // symbols, as all positions here are
constexpr int64_t END = INT64_MAX / 2;

struct bench : stages::memory {
    bench() { indel_assembler_init(assembler.get(), {&scheme, 1}, 1, &pool); }

    // Its stream has 10 bytes in each codeword.
    void codeword(int branch, int64_t head, int index, bool good, uint32_t identity = 7,
                  int count = 1000)
    {
        static const bit_vector ZEROS(10000);
        indel_result r{};
        r.channel.symbol_bits = 2;
        r.envelope.problem = good ? nullptr : "lost";
        r.envelope.payload = ZEROS.data();
        r.envelope.header = {2,
                             index + 1 == count,
                             false,
                             10,
                             uint64_t{10} * index,
                             static_cast<uint32_t>(index),
                             identity,
                             static_cast<uint32_t>(crc32_z(0, ZEROS.data(), size_t{10} * count))};
        r.envelope.codeword.index = index;
        r.envelope.codeword.place = {static_cast<uint64_t>(head),
                                     static_cast<uint64_t>(head + index * FRAME), 0};
        indel_result_place_codeword(&r, scheme, 0);
        add(r, branch);
    }

    void message(int branch, int64_t start, const char* text, const indel_part* part = nullptr,
                 int64_t repeats = 0)
    {
        indel_result r{};
        r.channel.symbol_bits = 2;
        r.packet.good = text != nullptr;
        r.packet.position = start;
        r.packet.bytes = reinterpret_cast<const uint8_t*>(text);
        r.packet.size = text ? strlen(text) : 0;
        r.details = {
            INDEL_MESSAGE_FORMAT, 4000,      1, part != nullptr, part ? *part : indel_part{},
            repeats > 0,          {repeats}, 0, INDEL_ORDINARY};
        indel_result_place_packet(&r);
        add(r, branch);
    }

    void lead_in(int64_t end) { add(indel_result_of_lead_in(2 * (end - LEAD_IN), {}), 0); }

    void add(indel_result result, int branch)
    {
        result.extent.branch = branch;
        indel_assembler_add(assembler.get(), &result);
        if (indel_assembler_is_pressed(assembler.get()))
            early += read({});
    }

    // The events once all branches have got to a symbol, apart from a burst that was found earlier.
    std::string up_to(int64_t symbol, int64_t burst = END)
    {
        const int64_t sample = symbol == END ? INT64_MAX : 2 * symbol;
        const std::string rest = read({sample, burst == END ? sample : 2 * burst, sample});
        return std::exchange(early, "") + rest;
    }

    // [ and ] are a beginning and an end, and ! marks an end that is not whole.
    std::string read(indel_horizon horizon)
    {
        std::string text;
        for (indel_modem_event e; indel_assembler_read(assembler.get(), horizon, &e);) {
            const std::string number = std::to_string(e.transmission.number);
            const std::string bytes = std::to_string(e.offset) + "+" + std::to_string(e.size);
            const std::string words[] = {
                "[" + number, bytes,       "lost:" + bytes, "?", e.transmission.whole ? "]" : "!]",
                "pdu",        "-" + number};
            text += words[e.kind - INDEL_MODEM_BEGIN] + " ";
        }
        return text;
    }

    const owned<indel_scheme> owner = short_scheme(::up_to(7), 20);
    const indel_scheme* const scheme = owner.get();
    const std::unique_ptr<indel_assembler> assembler = std::make_unique<indel_assembler>();
    std::string early;
};

#define ASSERT_EVENTS(expected, actual) CPPUNIT_ASSERT_EQUAL(std::string(expected), actual)

TEST_CASE(assembler_test, a_message_that_two_branches_have_comes_once_and_its_repeat_comes_again)
{
    bench b;
    b.message(FLAT, 1000, "hello");
    b.message(EQUALISER, 1040, "hello");
    ASSERT_EVENTS("pdu [1 0+5 ] ", b.up_to(3000));
    b.lead_in(1020);
    b.message(FLAT, 1000, "hello");
    b.message(FLAT, 1000, nullptr);
    b.message(EQUALISER, 3900, "hello");
    ASSERT_EVENTS("pdu [2 0+5 ] ", b.up_to(END));
}

TEST_CASE(assembler_test, a_loss_waits_for_the_other_branches_and_a_repeat_withdraws_it)
{
    bench b;
    b.lead_in(1000);
    b.message(EQUALISER, 1000, nullptr);
    ASSERT_EVENTS("", b.up_to(1000));
    b.message(FLAT, 1010, nullptr);
    ASSERT_EVENTS("[1 ? !] ", b.up_to(3000));
    b.message(EQUALISER, 5000, "hello", nullptr, 1000);
    ASSERT_EVENTS("pdu [2 0+5 ] -1 ", b.up_to(END));
}

TEST_CASE(assembler_test, a_lead_in_of_which_nothing_comes_is_a_loss_in_its_place)
{
    bench b;
    b.lead_in(1000);
    ASSERT_EVENTS("", b.up_to(100000));
    b.lead_in(101000);
    b.message(EQUALISER, 101000, "hello");
    b.lead_in(104000);
    ASSERT_EVENTS("pdu [1 ? !] [2 0+5 ] [3 ? !] ", b.up_to(END));
}

TEST_CASE(assembler_test, the_parts_of_a_file_are_joined_and_what_they_lack_is_lost)
{
    const auto check =
        static_cast<uint32_t>(crc32_z(0, reinterpret_cast<const uint8_t*>("aabbcc"), 6));
    const indel_part parts[] = {
        {7, check, 0, 6, 0, 2}, {7, check, 2, 6, 1, 1}, {7, check, 4, 6, 2, 0}};
    const char* const expected[] = {
        "[1 ? !] pdu [2 lost:0+2 2+2 -1 pdu 4+2 !] ", "pdu [1 0+2 pdu lost:2+2 4+2 !] ",
        "pdu [1 0+2 pdu 2+2 lost:4+2 !] ", "pdu [1 0+2 pdu 2+2 pdu 4+2 ] "};
    for (int lost = 0; lost < 4; lost++) {
        bench b;
        std::string events;
        for (int i = 0; i < 3; i++) {
            const int64_t start = 1000 + 2864 * int64_t{i};
            b.lead_in(start);
            b.message(EQUALISER, start, i == lost ? nullptr : std::array{"aa", "bb", "cc"}[i],
                      &parts[i]);
            events += b.up_to(start + 2000);
        }
        ASSERT_EVENTS(expected[lost], events + b.up_to(20000));
    }
}

TEST_CASE(assembler_test, one_branch_fills_what_another_has_lost)
{
    bench b;
    b.lead_in(1000);
    for (int index = 0; index < 4; index++)
        b.codeword(EQUALISER, 1000, index, index != 1 && index != 2, 7, 4);
    ASSERT_EVENTS("[1 0+10 ", b.up_to(1000 + FRAME, 1000));
    for (int index = 0; index < 4; index++)
        b.codeword(FLAT, 1000, index, index != 2, 7, 4);
    b.codeword(FLAT, 1000, 4, false);
    ASSERT_EVENTS("10+10 ? lost:20+10 30+10 !] ", b.up_to(END));
}

TEST_CASE(assembler_test, a_message_waits_for_the_stream_before_it_but_its_pdu_does_not)
{
    bench b;
    b.codeword(EQUALISER, 1000, 0, true);
    b.lead_in(12000);
    b.message(FLAT, 12000, "hello");
    ASSERT_EVENTS("pdu [1 0+10 ", b.up_to(1000 + FRAME, 1000));
    b.codeword(EQUALISER, 1000, 1, true);
    b.codeword(EQUALISER, 1000, 2, false);
    ASSERT_EVENTS("10+10 ? !] [2 0+5 ] ", b.up_to(20000));
}

TEST_CASE(assembler_test, a_lost_stream_between_two_copies_of_another_is_reported)
{
    bench b;
    for (const int64_t head : {1000, 21000, 41000}) {
        b.lead_in(head);
        b.codeword(EQUALISER, head, 0, head != 21000, 7, 1);
    }
    ASSERT_EVENTS("[1 0+10 ] [2 ? !] [3 0+10 ] ", b.up_to(END));
}

TEST_CASE(assembler_test, the_idle_frame_after_a_stream_is_no_further_stream)
{
    bench b;
    b.lead_in(1000);
    b.codeword(EQUALISER, 1000, 0, true, 7, 1);
    b.codeword(FLAT, 1000 + 8 * FRAME + 3, 0, false);
    ASSERT_EVENTS("[1 0+10 ] ", b.up_to(END));
}

TEST_CASE(assembler_test, the_order_in_which_branches_give_their_results_changes_nothing)
{
    std::mt19937 random(SEED);
    for (int trial = 0; trial < 100; trial++) {
        constexpr int COUNT = 30;
        const bit_vector good[] = {random_items(COUNT, random()), random_items(COUNT, random())};
        bench b;
        std::string events, expected = "[1 ";
        for (int given[2] = {0, 0}; given[0] < COUNT || given[1] < COUNT;) {
            const size_t i = given[0] == COUNT || (given[1] < COUNT && random() % 2 == 1);
            b.codeword(i ? FLAT : EQUALISER, 1000, given[i], good[i][given[i]]);
            given[i]++;
            events += b.up_to(1000 + std::min(given[0], given[1]) * FRAME, 1000);
        }
        for (int index = 0, from = 0; index < COUNT; index++) {
            if (!good[0][index] && !good[1][index]) {
                expected += "? ";
                continue;
            }
            if (from < index)
                expected += "lost:" + std::to_string(10 * from) + "+" +
                            std::to_string(10 * (index - from)) + " ";
            expected += std::to_string(10 * index) + "+10 ";
            from = index + 1;
        }
        ASSERT_EVENTS(expected + "!] ", events + b.up_to(END));
    }
}

} // namespace assembly

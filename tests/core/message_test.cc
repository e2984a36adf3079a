// SPDX-License-Identifier: GPL-3.0-or-later
#include "air.h"
#include <indel/message.h>
#include <zlib.h>
extern "C" {
#include "link/message/message_decoder.h"
}

namespace messages
{

static bit_vector encoded(const bit_vector& bytes)
{
    bit_vector bits(indel_message_length(bytes.size(), false));
    checked(indel_message_encode, bytes.data(), bytes.size(), nullptr, bits.data());
    return bits;
}

static bit_vector strong(const bit_vector& bytes)
{
    bit_vector bits(indel_message_length_as(INDEL_STRONG, bytes.size(), false));
    checked(indel_message_encode_as, INDEL_STRONG, bytes.data(), bytes.size(), nullptr,
            bits.data());
    return bits;
}

static bit_vector joined(const std::vector<bit_vector>& parts)
{
    bit_vector all;
    for (const bit_vector& part : parts)
        all.insert(all.end(), part.begin(), part.end());
    return all;
}

// Random bits take the place of some.
static bit_vector spliced(const bit_vector& bits, ptrdiff_t at, ptrdiff_t removed, size_t added)
{
    return joined({{bits.begin(), bits.begin() + at},
                   random_items(added, static_cast<unsigned>(at)),
                   {bits.begin() + at + removed, bits.end()}});
}

struct arrival {
    indel_packet packet;
    indel_message_details details;
    bit_vector bytes;
    size_t written; // items, by then
};

static std::vector<arrival> receive(const bit_vector& bits, size_t chunk = 1000, bool accept = true)
{
    const auto receiver = CREATE(packet_receiver, INDEL_INPUT_BITS, 1 << 12);
    if (accept)
        checked(indel_packet_receiver_accept_messages, receiver.get());
    std::vector<arrival> all;
    for (size_t done = 0, count = 1; count > 0;) {
        count = std::min(chunk, bits.size() - done);
        if (count == 0)
            indel_packet_receiver_finish(receiver.get());
        checked(indel_packet_receiver_write, receiver.get(),
                static_cast<const void*>(bits.data() + done), &count);
        done += count;
        for (indel_packet packet; indel_packet_receiver_read(receiver.get(), &packet);)
            all.push_back({packet,
                           indel_packet_receiver_details(receiver.get()),
                           {packet.bytes, packet.bytes + packet.size},
                           done});
    }
    return all;
}

static std::vector<arrival> receive(const air::wave& received, size_t chunk)
{
    const indel_scheme* none = nullptr;
    std::vector<arrival> all;
    air::for_each_event(air::waveform_settings(&none), received, chunk,
                        [&](const indel_modem_event& event, size_t written) {
                            if (event.kind == INDEL_MODEM_BYTES ||
                                event.kind == INDEL_MODEM_UNDECODED)
                                all.push_back({event.packet,
                                               event.details,
                                               {event.bytes, event.bytes + event.size},
                                               written});
                        });
    return all;
}

// The decoder alone, behind a detector that gives the same LLRs whatever the priors.
static bit_vector decoded(const float_vector& llrs, int* detections)
{
    stages::memory room;
    const auto decoder = std::make_unique<indel_message_decoder>();
    indel_message_decoder_init(decoder.get(), {10, 5, 1}, checked(indel_kernels_select),
                               &room.pool);
    indel_message_decoder_start(decoder.get(), &INDEL_SINGLE_BITS, 0, 0);
    indel_message_outcome outcome = INDEL_DETECT_AGAIN;
    for (*detections = 0; outcome == INDEL_DETECT_AGAIN; ++*detections) {
        for (size_t i = 0; i < decoder->job.frame.n; i++)
            decoder->job.llr_buffer.values[i] = i < llrs.size() ? llrs[i] : 0;
        outcome = indel_message_decoder_take(decoder.get());
    }
    bit_vector bytes(decoder->result.packet.bytes,
                     decoder->result.packet.bytes + decoder->result.packet.size);
    indel_message_decoder_free(decoder.get());
    return bytes;
}

static const bit_vector DATA = random_items(200, 1, 256);

TEST_CASE(message_test, each_size_has_a_code_that_never_changes)
{
    uLong digest = 0;
    size_t length = 0;
    for (int lift = INDEL_SMALLEST_LIFT; lift <= INDEL_LARGEST_LIFT;
         lift = indel_lift_after(lift)) {
        const size_t size =
            std::min<size_t>(indel_size_capacity({lift, false}) - 7, INDEL_MESSAGE_MAX_BYTES);
        bit_vector bytes(size);
        std::iota(bytes.begin(), bytes.end(), 0);
        const bit_vector bits = encoded(bytes);
        CPPUNIT_ASSERT(bits.size() >= length && (size < 220 || bits.size() < length * 104 / 100));
        digest = crc32_z(digest, bits.data(), bits.size());
        length = bits.size();
    }
    CPPUNIT_ASSERT_EQUAL(uLong{1665157305}, digest);
    CPPUNIT_ASSERT(indel_message_length(INDEL_MESSAGE_MAX_BYTES, true) == INDEL_MESSAGE_MAX_BITS);
    assert_refused("at most 5000 bytes", [] { encoded(bit_vector(5001)); });
}

TEST_CASE(message_test, each_strong_size_has_a_code_that_never_changes)
{
    uLong digest = 0;
    for (size_t lift = INDEL_SMALLEST_LIFT, size = 0; size < INDEL_STRONG_MESSAGE_MAX_BYTES;
         lift = indel_lift_after(static_cast<int>(lift))) {
        size = std::min<size_t>(indel_size_capacity({static_cast<int>(lift), true}) - 7,
                                INDEL_STRONG_MESSAGE_MAX_BYTES);
        bit_vector bytes(size);
        std::iota(bytes.begin(), bytes.end(), 0);
        const bit_vector bits = strong(bytes);
        digest = crc32_z(digest, bits.data(), bits.size());
    }
    CPPUNIT_ASSERT_EQUAL(uLong{3480417298}, digest);
    CPPUNIT_ASSERT(indel_message_length_as(INDEL_STRONG, INDEL_STRONG_MESSAGE_MAX_BYTES, true) <=
                   INDEL_MESSAGE_MAX_BITS);
    assert_refused("strong message holds at most 2500 bytes", [] { strong(bit_vector(2501)); });
}

TEST_CASE(message_test, the_decoder_learns_the_size_even_if_the_head_has_faded)
{
    int at_once = 0, later = 0;
    float_vector llrs = with_noise(encoded(DATA), 0.4F, 2);
    CPPUNIT_ASSERT(decoded(llrs, &at_once) == DATA && at_once == 2);
    std::fill_n(llrs.begin(), 800, 0);
    CPPUNIT_ASSERT(decoded(llrs, &later) == DATA && later > at_once);
    CPPUNIT_ASSERT(decoded(with_noise(random_items(9000, 3), 0.4F, 4), &later).empty());
}

TEST_CASE(message_test, they_arrive_by_their_last_bit_whatever_the_chunks)
{
    std::vector<bit_vector> sent, parts;
    for (const size_t size : {0, 7, 16, 200, 201, 900}) {
        sent.push_back(random_items(size, 5, 256));
        parts.push_back(joined({random_items(size % 3 * 101, 6), encoded(sent.back())}));
    }
    const std::vector<arrival> all = receive(joined(parts)), slowly = receive(joined(parts), 1);
    CPPUNIT_ASSERT(all.size() == sent.size() && slowly.size() == sent.size());
    for (size_t i = 0, end = 0; i < sent.size(); i++) {
        end += parts[i].size();
        CPPUNIT_ASSERT(all[i].packet.good && all[i].bytes == sent[i] && slowly[i].written <= end);
        CPPUNIT_ASSERT(all[i].packet.effort == slowly[i].packet.effort);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(end - all[i].details.length, all[i].packet.position, 5);
    }
    CPPUNIT_ASSERT(receive(joined(parts), 1000, false).empty());
}

TEST_CASE(message_test, few_are_lost_at_5_percent_of_slips_and_the_rates_are_measured)
{
    const bit_vector bits = joined({random_items(333, 7), encoded(DATA)});
    const indel_model model = {0.025, 0.025, 0, INDEL_UNBOUNDED};
    int good = 0;
    double slips = 0;
    for (const arrival& each : receive(transmit(model, joined(std::vector(40, bits)), 8))) {
        good += each.bytes == DATA;
        slips += each.packet.rates.p_ins + each.packet.rates.p_del;
    }
    CPPUNIT_ASSERT(good >= 37);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.05, slips / good, 0.005);
}

// Each is among noise.
static int lost_of(int count, const bit_vector& bytes, const bit_vector& bits, indel_model model)
{
    const bit_vector all = joined(std::vector(count, joined({random_items(333, 7), bits})));
    for (const arrival& each : receive(transmit(model, all, suite_seed())))
        count -= each.bytes == bytes;
    return count;
}

TEST_CASE(message_test, a_steady_drift_costs_nothing)
{
    const bit_vector bytes = random_items(450, 2, 256);
    CPPUNIT_ASSERT(lost_of(40, bytes, encoded(bytes), {0, 0.06, 0, INDEL_UNBOUNDED}) <= 2);
    CPPUNIT_ASSERT(lost_of(40, bytes, encoded(bytes), {0.06, 0, 0, INDEL_UNBOUNDED}) <= 2);
}

TEST_CASE(message_test, a_strong_one_bears_twice_the_slips)
{
    const indel_model harsh = {0.06, 0.06, 0, INDEL_UNBOUNDED};
    CPPUNIT_ASSERT(lost_of(40, DATA, strong(DATA), harsh) <= 2);
    CPPUNIT_ASSERT(lost_of(10, DATA, encoded(DATA), harsh) >= 8);
}

TEST_CASE(message_test, a_strong_one_needs_only_one_of_its_preambles_and_is_told_as_strong)
{
    const bit_vector bits = strong(DATA);
    for (const bit_vector& heard : {bits, spliced(bits, 0, 96, 96), spliced(bits, 96, 96, 96)})
        for (const size_t chunk : {1, 1000}) {
            const std::vector<arrival> all = receive(joined({heard, encoded(DATA)}), chunk);
            CPPUNIT_ASSERT(all.size() == 2 && all[0].bytes == DATA && all[1].bytes == DATA);
            CPPUNIT_ASSERT(chunk > 1 || all[0].written <= bits.size());
            CPPUNIT_ASSERT(all[0].details.strength == INDEL_STRONG &&
                           all[1].details.strength == INDEL_ORDINARY);
        }
}

TEST_CASE(message_test, jumps_and_outages_cost_nothing)
{
    const bit_vector bits = encoded(DATA);
    for (const auto& [removed, added] : {std::pair{64, 0}, {0, 333}, {500, 500}, {401, 0}})
        for (const ptrdiff_t at : {700, 2222}) {
            const std::vector<arrival> all = receive(spliced(bits, at, removed, added));
            CPPUNIT_ASSERT(all.size() == 1 && all[0].bytes == DATA);
        }
}

TEST_CASE(message_test, one_that_is_cut_short_is_lost_and_does_not_hide_the_next)
{
    const std::vector<arrival> all =
        receive(joined({spliced(encoded(bit_vector(1000)), 2000, 17000, 0), encoded(DATA)}));
    CPPUNIT_ASSERT(all.size() == 2 && !all[0].packet.good && all[1].bytes == DATA);
    CPPUNIT_ASSERT(all[1].details.repeat_count == 0);
}

// Each copy lacks more than its code can bear.
TEST_CASE(message_test, a_repeat_makes_a_loss_good_and_another_message_does_not)
{
    bit_vector other = DATA;
    other[100] ^= 1;
    const bit_vector first = spliced(encoded(DATA), 1900, 1892, 1892);
    for (const bit_vector& data : {DATA, other}) {
        const std::vector<arrival> all =
            receive(joined({first, spliced(encoded(data), 400, 1700, 1700), encoded(other)}));
        CPPUNIT_ASSERT(all.size() == 3 && !all[0].packet.good && all[2].bytes == other);
        const bool repeats = data == DATA;
        CPPUNIT_ASSERT(repeats ? all[1].bytes == DATA : !all[1].packet.good);
        CPPUNIT_ASSERT(all[1].details.repeat_count == repeats);
        CPPUNIT_ASSERT(all[2].details.repeat_count == !repeats);
    }
}

static air::wave on_the_air(const bit_vector& bytes, int mode)
{
    return air::joined(air::lead_in(mode),
                       air::symbols_of(encoded(bytes), INDEL_MODE_TABLE[mode].name));
}

TEST_CASE(message_test, the_modem_gives_each_once_and_soon_with_or_without_echoes)
{
    using namespace air;
    const std::vector<echo> room = {{0, 0.5}, {3.3, {0, 0.5}}, {17, -0.5}, {90.5, 0.5}};
    for (const std::vector<echo>& echoes : {room, {{0, 1}}})
        for (int mode = 0; mode < INDEL_MODES; mode++) {
            const wave one = air::joined(wave(300), on_the_air(DATA, mode));
            const wave clean = plain::convolved(air::joined(air::joined(one, one), wave(2000)),
                                                taps_of(echoes, 100));
            const std::vector<arrival> all = receive(
                air::with_noise(mistuned(clean, 0.1), 5 * INDEL_MODE_TABLE[mode].bits + 2, 9), 50);
            CPPUNIT_ASSERT_EQUAL(size_t{2}, all.size());
            CPPUNIT_ASSERT(all[0].bytes == DATA && all[1].bytes == DATA);
            CPPUNIT_ASSERT(all[1].written / 2 < 2 * one.size() + INDEL_LEAD_OUT + 480);
        }
}

TEST_CASE(message_test, the_modem_reports_a_loss_once)
{
    air::wave symbols = air::joined(air::wave(300), on_the_air(DATA, 1));
    symbols.resize(1400);
    symbols.resize(12000);
    const std::vector<arrival> all = receive(
        air::with_noise(plain::convolved(symbols, air::taps_of({{0, 1}}, 10)), 10, 10), 1000);
    CPPUNIT_ASSERT(all.size() == 1 && !all[0].packet.good && all[0].written < 2 * symbols.size());
}

} // namespace messages

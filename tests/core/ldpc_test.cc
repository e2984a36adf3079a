// SPDX-License-Identifier: GPL-3.0-or-later
#include "fixtures.h"
#include "reference/sum_product.h"
#include <indel/ldpc_decoder.h>
#include <map>

struct decoding : indel_ldpc_result {
    bit_vector bits;
    float_vector extrinsic;
};

static decoding decode(const indel_ldpc_code* code, const float_vector& llrs, int iterations = 100)
{
    bit_vector bits(indel_ldpc_code_k(code));
    float_vector extrinsic(llrs.size());
    const indel_ldpc_result result = indel_ldpc_decoder_run(
        CREATE(ldpc_decoder, code, iterations).get(), llrs.data(), bits.data(), extrinsic.data());
    return {result, bits, extrinsic};
}

static void assert_sound(const indel_ldpc_code* code, float sigma)
{
    const reference::matrix rows = reference::rows_of(code);
    std::vector<std::pair<uint32_t, uint32_t>> pairs;
    for (const auto& row : rows)
        for (size_t a = 0; a < row.size(); a++)
            for (size_t b = 0; b < a; b++)
                pairs.emplace_back(std::minmax(row[a], row[b]));
    std::sort(pairs.begin(), pairs.end());
    CPPUNIT_ASSERT_MESSAGE("4-cycle",
                           std::adjacent_find(pairs.begin(), pairs.end()) == pairs.end());

    const bit_vector bits = random_items(indel_ldpc_code_k(code), 1);
    const bit_vector word = encode(code, bits);
    for (size_t i = 0; i < bits.size(); i++)
        CPPUNIT_ASSERT(word[indel_ldpc_code_information(code)[i]] == bits[i]);
    CPPUNIT_ASSERT(reference::satisfies(rows, word));
    on_every_kernel([&] {
        const decoding result = decode(code, with_noise(word, sigma, 2));
        CPPUNIT_ASSERT(result.converged && result.iterations > 0 && result.bits == bits);
        for (size_t i = 0; i < word.size(); i++)
            CPPUNIT_ASSERT(result.extrinsic[i] * (word[i] ? 1.F : -1.F) > 20);
    });
}

TEST_CASE(ldpc_test, biawgn_has_the_papers_degrees_and_decodes_near_capacity)
{
    const auto code = CREATE(ldpc_code, "biawgn");
    CPPUNIT_ASSERT_EQUAL(size_t{51200}, indel_ldpc_code_n(code.get()));
    CPPUNIT_ASSERT_EQUAL(size_t{25600}, indel_ldpc_code_k(code.get()));
    std::vector<int> degrees(51200);
    std::map<size_t, double> rho;
    double edges = 0;
    for (const auto& row : reference::rows_of(code.get())) {
        for (const uint32_t bit : row)
            degrees[bit]++;
        rho[row.size()] += static_cast<double>(row.size());
        edges += static_cast<double>(row.size());
    }
    for (const auto& [degree, lambda] :
         degree_list{{2, 0.24426}, {3, 0.25907}, {4, 0.01054}, {5, 0.0551}, {12, 0.40373}})
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            lambda, degree * std::count(degrees.begin(), degrees.end(), degree) / edges, 0.006);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.25475, rho[7] / edges, 0.02);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.73438, rho[8] / edges, 0.02);
    assert_sound(code.get(), 0.92F); // 0.72 dB; capacity is at 0.19
}

TEST_CASE(ldpc_test, the_rivals_codes_are_sound)
{
    for (const auto& [name, k] : std::map<std::string, size_t>{
             {"id", 25600}, {"ids", 25600}, {"sc", 23 * 1024 + 2}, {"marker-10", 30720}}) {
        const auto code = CREATE(ldpc_code, name.c_str());
        CPPUNIT_ASSERT_EQUAL(k, indel_ldpc_code_k(code.get()));
        assert_sound(code.get(), 0.6F);
    }
}

TEST_CASE(ldpc_test, the_known_shifts_are_those_that_the_search_finds)
{
    const std::vector<indel_degree> variables = {{2, 0.24426}, {3, 0.25907}, {4, 0.01054},
                                                 {5, 0.05510}, {8, 0.01455}, {10, 0.01275},
                                                 {12, 0.40373}},
                                    checks = {{7, 0.25475}, {8, 0.73438}, {9, 0.01087}};
    CPPUNIT_ASSERT(reference::rows_of(short_code()) ==
                   reference::rows_of(construct(variables, checks, 4096, 10).get()));
    CPPUNIT_ASSERT(reference::rows_of(CREATE(ldpc_code, "default").get()) ==
                   reference::rows_of(construct(variables, checks, 51200, 79).get()));
}

// Their encoders are made late, so their sizes are taken on trust until then.
TEST_CASE(ldpc_test, the_profiles_codes_have_their_information_first)
{
    for (size_t i = 0; indel_profile_name(i); i++) {
        const auto code = CREATE(ldpc_code, indel_profile_name(i));
        const bit_vector bits = random_items(indel_ldpc_code_k(code.get()), 1);
        const bit_vector word = encode(code.get(), bits);
        CPPUNIT_ASSERT(std::equal(bits.begin(), bits.end(), word.begin()));
        CPPUNIT_ASSERT(reference::satisfies(reference::rows_of(code.get()), word));
        const indel_encoder* encoder = indel_ldpc_code_encoder(code.get(), nullptr);
        CPPUNIT_ASSERT(encoder->leads);
        CPPUNIT_ASSERT_EQUAL(bits.size(), encoder->k);
    }
}

TEST_CASE(ldpc_test, other_degrees_and_lengths_work)
{
    assert_sound(short_code(), 0.8F);
    for (const size_t n : {1000, 2048, 4800, 10000, 24576})
        assert_sound(construct({{3, 1}}, {{6, 1}}, n, n).get(), 0.7F);
    assert_sound(construct({{2, 0.1}, {3, 0.5}, {4, 0.4}}, {{13, 1}}, 8192).get(), 0.5F);
    assert_sound(
        construct({{2, 0.4}, {3, 0.45}, {12, 0.15}}, {{2, 0.1}, {4, 0.3}, {11, 0.6}}, 16384).get(),
        0.5F);
}

TEST_CASE(ldpc_test, follows_sum_product_and_is_the_same_on_every_kernel)
{
    const reference::matrix rows = reference::rows_of(short_code());
    const bit_vector word = encode(short_code(), random_items(2048, 3));
    int iterations = 0;
    int expected_iterations = 0;
    for (unsigned seed = 0; seed < 8; seed++) {
        const float_vector llrs = with_noise(word, 0.84F, seed);
        const decoding early = decode(short_code(), llrs, 2);
        on_every_kernel(
            [&] { CPPUNIT_ASSERT(decode(short_code(), llrs, 2).extrinsic == early.extrinsic); });
        std::vector<double> posteriors(llrs.begin(), llrs.end());
        reference::sum_product(rows, posteriors, 2);
        double error = 0;
        for (size_t i = 0; i < llrs.size(); i++)
            error += std::abs(posteriors[i] - llrs[i] - early.extrinsic[i]) / 4096;
        CPPUNIT_ASSERT(!early.converged);
        // The kernel's cubic is good to 0.04, and a bit has four messages.
        CPPUNIT_ASSERT_DOUBLES_EQUAL(0, error, 0.16);

        posteriors.assign(llrs.begin(), llrs.end());
        expected_iterations += reference::sum_product(rows, posteriors, 100);
        iterations += decode(short_code(), llrs).iterations;
    }
    CPPUNIT_ASSERT_DOUBLES_EQUAL(expected_iterations, iterations, 0.05 * expected_iterations);
}

TEST_CASE(ldpc_test, extreme_llrs_do_no_harm)
{
    const bit_vector bits = random_items(2048, 4);
    const bit_vector word = encode(short_code(), bits);
    float_vector llrs;
    for (size_t i = 0; i < word.size(); i++)
        llrs.push_back(i % 7 == 0 ? NAN : (word[i] ? 1.F : -1.F) * (i % 2 ? INFINITY : 1e30F));
    on_every_kernel([&] {
        const decoding result = decode(short_code(), llrs);
        CPPUNIT_ASSERT(result.converged && result.bits == bits);
        // Knowing nothing is not the same as having decoded the word of zeros.
        CPPUNIT_ASSERT(!decode(short_code(), float_vector(4096, 0), 3).converged);
        CPPUNIT_ASSERT(!decode(short_code(), with_noise(word, 1.3F, 1), 20).converged);
    });
}

TEST_CASE(ldpc_test, bad_input_is_named)
{
    assert_refused("biawgn", [] { CREATE(ldpc_code, "nothing"); });
    assert_refused("n must", [] { construct({{3, 1}}, {{6, 1}}, size_t{1} << 40); });
    assert_refused("try 49920", [] { construct({{3, 1}}, {{6, 1}}, 49999); });
    assert_refused("variable_degrees", [] { construct({{3, 0.5}}, {{6, 1}}, 4096); });
    assert_refused("variable_degrees", [] { construct({}, {{6, 1}}, 4096); });
    assert_refused("check_degrees", [] { construct({{3, 1}}, {{6, NAN}}, 4096); });
    assert_refused("check_degrees", [] { construct({{3, 1}}, {{257, 1}}, 4096); });
    assert_refused("rate", [] { construct({{5, 1}}, {{3, 1}}, 4096); });
    assert_refused("odd degree", [] { construct({{4, 1}}, {{8, 1}}, 4096); });
    assert_refused("4-cycles", [] { construct({{3, 0.5}, {15, 0.5}}, {{10, 1}}, 256); });
    assert_refused("max_iterations", [] { decode(short_code(), {}, 0); });
    assert_refused("Unpack K Bits", [] { encode(short_code(), bit_vector(2048, 2)); });
}

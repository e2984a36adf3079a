// Layered sum-product in double precision, from the textbook rule.
#ifndef INDEL_TESTS_REFERENCE_SUM_PRODUCT_H
#define INDEL_TESTS_REFERENCE_SUM_PRODUCT_H

#include <algorithm>
#include <cmath>
#include <indel/ldpc_code.h>
#include <vector>

namespace reference
{

using matrix = std::vector<std::vector<uint32_t>>;

inline matrix rows_of(const indel_ldpc_code* code)
{
    matrix rows;
    uint32_t row[INDEL_MAX_DEGREE];
    while (const size_t degree = indel_ldpc_code_row(code, rows.size(), row))
        rows.emplace_back(row, row + degree);
    return rows;
}

// Values above zero are ones.
template <typename Value>
bool satisfies(const matrix& rows, const std::vector<Value>& word)
{
    return std::all_of(rows.begin(), rows.end(), [&word](const auto& row) {
        return std::count_if(row.begin(), row.end(), [&](auto i) { return word[i] > 0; }) % 2 == 0;
    });
}

// Turns LLRs into posteriors, and returns the number of iterations.
inline int sum_product(const matrix& rows, std::vector<double>& llrs, int max_iterations)
{
    std::vector<std::vector<double>> messages(rows.size(), std::vector<double>(INDEL_MAX_DEGREE));
    int iterations = 0;
    for (; iterations < max_iterations && !satisfies(rows, llrs); iterations++)
        for (size_t r = 0; r < rows.size(); r++) {
            std::vector<double> factors;
            for (size_t e = 0; e < rows[r].size(); e++)
                factors.push_back(-std::tanh((llrs[rows[r][e]] -= messages[r][e]) / 2));
            for (size_t e = 0; e < factors.size(); e++) {
                double product = 1 - 1e-12;
                for (size_t other = 0; other < factors.size(); other++)
                    product *= other == e ? 1 : factors[other];
                llrs[rows[r][e]] += messages[r][e] = -2 * std::atanh(product);
            }
        }
    return iterations;
}

} // namespace reference

#endif

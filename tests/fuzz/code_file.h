// SPDX-License-Identifier: GPL-3.0-or-later
// What must hold of the file reader whatever its input. libFuzzer and the seeded test share it.
#ifndef INDEL_TESTS_FUZZ_CODE_FILE_H
#define INDEL_TESTS_FUZZ_CODE_FILE_H

#include "checked.h"
#include "reference/sum_product.h"
#include <indel/ldpc_decoder.h>

extern "C" {
#include "code/files/code_file.h"
}

inline gr::indel::owned<indel_ldpc_code> read_code(std::string text)
{
    const std::unique_ptr<FILE, int (*)(FILE*)> file(fmemopen(text.data(), text.size(), "rb"),
                                                     fclose);
    return {gr::indel::checked(indel_code_file_read, file.get(), "file", false),
            indel_ldpc_code_destroy};
}

// Either the text is refused with its name, or its code's words satisfy it and decode.
inline bool is_handled(const std::string& text)
{
    using gr::indel::checked;
    try {
        const auto code = read_code(text);
        std::vector<uint8_t> bits(indel_ldpc_code_k(code.get()));
        std::vector<uint8_t> word(indel_ldpc_code_n(code.get()));
        for (size_t i = 0; i < bits.size(); i++)
            bits[i] = text[i % text.size()] & 1;
        checked(indel_ldpc_code_encode, code.get(), bits.data(), word.data());
        std::vector<float> llrs(word.size());
        for (size_t i = 0; i < word.size(); i++)
            llrs[i] = word[i] ? 9 : -9;
        const gr::indel::owned<indel_ldpc_decoder> decoder(
            checked(indel_ldpc_decoder_create, code.get(), 3), indel_ldpc_decoder_destroy);
        std::vector<uint8_t> decoded(bits.size());
        const bool converged =
            indel_ldpc_decoder_run(decoder.get(), llrs.data(), decoded.data(), llrs.data())
                .converged;
        const bool punctured = word.size() < indel_ldpc_code_columns(code.get());
        return punctured || (converged && decoded == bits &&
                             reference::satisfies(reference::rows_of(code.get()), word));
    } catch (const std::invalid_argument& error) {
        return std::string(error.what()).rfind("file", 0) == 0;
    }
}

#endif

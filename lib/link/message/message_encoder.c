/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/support/bits.h"
#include "base/support/fail.h"
#include "link/message/contents.h"
#include "link/message/message_layout.h"
#include <string.h>

static const uint64_t LARGEST_FILE = ((uint64_t)1 << 40) - 1;

size_t indel_message_max_bytes(indel_strength strength)
{
    return strength == INDEL_STRONG ? INDEL_STRONG_MESSAGE_MAX_BYTES : INDEL_MESSAGE_MAX_BYTES;
}

size_t indel_message_length_as(indel_strength strength, size_t size, bool is_part)
{
    if (size > indel_message_max_bytes(strength))
        return 0;
    const size_t contents = indel_contents_size(size, is_part);
    const indel_message_size fitting = indel_size_for(contents, strength == INDEL_STRONG);
    return (size_t)(indel_leader_length(fitting.strong) + indel_lift_length(fitting.lift));
}

size_t indel_message_length(size_t size, bool is_part)
{
    return indel_message_length_as(INDEL_ORDINARY, size, is_part);
}

static bool check(indel_strength strength, size_t size, const indel_part* part, indel_error* error)
{
    if (size > indel_message_max_bytes(strength))
        return indel_fail(error,
                          "a %smessage holds at most %zu bytes, not %zu: split it, or send it as a "
                          "stream",
                          strength == INDEL_STRONG ? "strong " : "",
                          indel_message_max_bytes(strength), size);
    return !part ||
           (part->size <= LARGEST_FILE && size <= part->size &&
            part->offset <= part->size - size) ||
           indel_fail(error, "a part must lie within its file, and that must be under 2^40 bytes");
}

static void lay_out(const indel_message_code* code, const uint8_t* word, uint8_t* bits)
{
    const indel_scheme* s = code->scheme;
    uint8_t* frame = bits + INDEL_MESSAGE_HEAD;
    indel_bits_random(indel_scheme_seed(s, 0, 1), frame, s->n);
    for (size_t j = 0; j < s->n; j++)
        frame[j] ^= word[s->interleaver[j]];
    for (int64_t bit = 0; bit < indel_lift_length(code->size.lift); bit++) {
        const int sign = indel_message_sign(code->size, bit);
        bits[bit] = sign == 0 ? bits[bit] : sign > 0;
    }
}

bool indel_message_encode_as(indel_strength strength, const uint8_t* bytes, size_t size,
                             const indel_part* part, uint8_t* bits, indel_error* error)
{
    if (!check(strength, size, part, error))
        return false;
    const indel_message_size fitting =
        indel_size_for(indel_contents_size(size, part), strength == INDEL_STRONG);
    const size_t capacity = indel_size_capacity(fitting);
    indel_pool pool = {0};
    indel_message_code code = {0};
    uint8_t* contents = indel_pool_calloc(&pool, capacity, 1);
    uint8_t* word = indel_pool_calloc(&pool, fitting.lift, INDEL_MESSAGE_COLUMNS);
    const bool made =
        indel_pool_check(&pool, error) && indel_message_code_init(&code, fitting, error);
    if (made) {
        indel_contents_seal(contents, fitting, bytes, size, part);
        indel_bits_unpack(contents, capacity, word);
        indel_ldpc_code_encode(code.code, word, word, NULL);
        const int leader = indel_leader_length(fitting.strong);
        lay_out(&code, word, bits + leader);
        memcpy(bits, bits + leader, leader);
    }
    indel_message_code_free(&code);
    indel_pool_free(pool);
    return made;
}

bool indel_message_encode(const uint8_t* bytes, size_t size, const indel_part* part, uint8_t* bits,
                          indel_error* error)
{
    return indel_message_encode_as(INDEL_ORDINARY, bytes, size, part, bits, error);
}

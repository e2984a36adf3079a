#include "bare/signs.h"

static const uint64_t EVEN = 0x5555555555555555U;

/* The product gathers the top bit of each byte. */
static uint64_t pack(const int8_t* samples)
{
    uint64_t word = 0;
    for (int byte = 0; byte < 8; byte++) {
        uint64_t eight = 0;
        for (int j = 0; j < 8; j++)
            eight |= (uint64_t)(uint8_t)samples[8 * byte + j] << 8 * j;
        word |= (~eight & 0x8080808080808080U) * 0x0002040810204081U >> 56 << 8 * byte;
    }
    return word;
}

void indel_signs_read(indel_signs* signs, const indel_history* history, int64_t first, int64_t end,
                      int64_t span)
{
    const int64_t count = end - first + 32;
    signs->samples = indel_history_read(history, first, count + 64 + span, signs->room);
    signs->first = first;
    signs->end = end;
    for (int64_t at = 0; at < count; at += 32) {
        const uint64_t word = pack(signs->samples + at);
        const uint64_t swapped = (word & EVEN) << 1 | (word >> 1 & EVEN);
#pragma GCC unroll 32
        for (int i = 0; i < 32; i++) {
            signs->windows[0][at + i] = (uint32_t)(word >> i);
            signs->windows[1][at + i] = (uint32_t)(swapped >> i);
        }
    }
}

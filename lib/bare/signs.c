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
    const int64_t count = (end - first + span) / 64 + 2;
    int8_t room[sizeof signs->words[0] * 8];
    const int8_t* samples = indel_history_read(history, first, 64 * count, room);
    signs->first = first;
    signs->end = end;
    for (int64_t i = 0; i < count; i++) {
        const uint64_t word = signs->words[0][i] = pack(samples + 64 * i);
        signs->words[1][i] = (word & EVEN) << 1 | (word >> 1 & EVEN);
    }
}

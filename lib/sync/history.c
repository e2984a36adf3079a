#include "sync/history.h"

#include "support/numbers.h"
#include <string.h>
#include <volk/volk.h>

void indel_history_init(indel_history* history, int64_t capacity, indel_pool* pool)
{
    *history = (indel_history){.ring = indel_pool_reserve(pool, capacity, sizeof(uint16_t)),
                               .capacity = capacity};
}

/* How many of `count` samples from this position on lie in one piece. */
static int64_t unbroken(const indel_history* h, int64_t position, int64_t count)
{
    return indel_min(count, h->capacity - position % h->capacity);
}

void indel_history_write_bits(indel_history* history, const uint8_t* bits, size_t count)
{
    enum { MINUS_ONE = 0xBF80, SIGN = 15 };
    history->soft = false;
    for (const int64_t end = history->end + (int64_t)count; history->end < end;) {
        const int64_t run = unbroken(history, history->end, end - history->end);
        uint16_t* restrict to = history->ring + history->end % history->capacity;
        for (int64_t i = 0; i < run; i++)
            to[i] = (uint16_t)(MINUS_ONE ^ (bits[i] << SIGN));
        bits += run;
        history->end += run;
    }
}

void indel_history_write_llrs(indel_history* history, const float* llrs, size_t count)
{
    enum { SIGN = 0x8000, LARGE = 0x7000, INFINITE = 0x7F800000 };
    history->soft = true;
    for (const int64_t end = history->end + (int64_t)count; history->end < end;) {
        const int64_t run = unbroken(history, history->end, end - history->end);
        uint16_t* restrict to = history->ring + history->end % history->capacity;
        for (int64_t i = 0; i < run; i++) {
            uint32_t pattern;
            memcpy(&pattern, llrs + i, sizeof pattern);
            const uint32_t size = pattern & INT32_MAX;
            const uint32_t top = size >> 16 < LARGE ? size >> 16 : LARGE;
            to[i] = (uint16_t)(size > INFINITE ? 0 : top | (pattern >> 16 & SIGN));
        }
        llrs += run;
        history->end += run;
    }
}

void indel_history_read(const indel_history* history, int64_t first, size_t count, float* samples)
{
    const int64_t end = indel_min(first + (int64_t)count, history->end);
    int64_t position = indel_max(first, indel_max(0, history->end - history->capacity));
    if (end - position != (int64_t)count)
        memset(samples, 0, count * sizeof *samples);
    while (position < end) {
        const int64_t run = unbroken(history, position, end - position);
        const uint16_t* from = history->ring + position % history->capacity;
        float* restrict to = samples + (position - first);
        for (int64_t i = 0; i < run; i++) {
            const uint32_t pattern = (uint32_t)from[i] << 16;
            memcpy(to + i, &pattern, sizeof pattern);
        }
        position += run;
    }
}

void indel_view_read(const indel_view* view, int64_t first, size_t count, float scale, float* soft)
{
    const indel_history* history = view->history;
    indel_history_read(history, view->mirrored ? -first - (int64_t)count : first, count, soft);
    if (view->mirrored)
        indel_reverse(soft, count);
    const float factor = (history->soft ? scale : 1) * (view->inverted ? -1.F : 1.F);
    if (factor != 1)
        volk_32f_s32f_multiply_32f(soft, soft, factor, (unsigned)count);
    if (history->soft)
        view->kernels->soften(soft, count, soft);
}

#ifndef INDEL_SUPPORT_NUMBERS_H
#define INDEL_SUPPORT_NUMBERS_H

#include <stdint.h>

static inline int64_t indel_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t indel_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

#endif

#ifndef INDEL_SYMBOLS_CONSTELLATION_H
#define INDEL_SYMBOLS_CONSTELLATION_H

#include "samples/input.h"
#include "support/memory.h"
#include <indel/constellation.h>

struct indel_constellation {
    indel_pool pool;
    indel_alphabet alphabet, mirror;
    indel_points points, mirrored_points;
};

static inline indel_format indel_constellation_format(const indel_constellation* constellation)
{
    return (indel_format){INDEL_COMPLEX, &constellation->alphabet};
}

#endif

#include "symbols/alphabets.h"

#include <stddef.h>

/* clang-format off */
/*                                           bits turns align. fewest fewest most    points mirr.
 *                                                             turns  drifts drifts */
const indel_alphabet INDEL_SINGLE_BITS =    {1,   2,    1,     1,     16,    128,    NULL,  false};
const indel_alphabet INDEL_BIT_PAIRS =      {2,   4,    2,     4,     16,    32,     NULL,  false};
const indel_alphabet INDEL_MIRRORED_PAIRS = {2,   4,    2,     4,     16,    32,     NULL,  true};
const indel_alphabet INDEL_BYTES =          {8,   2,    1,     2,     32,    32,     NULL,  false};
/* clang-format on */

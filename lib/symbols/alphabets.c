#include "symbols/alphabets.h"

const indel_alphabet INDEL_SINGLE_BITS = {.bits = 1,
                                          .turns = 2,
                                          .alignment = 1,
                                          .fewest_turns = 1,
                                          .fewest_drifts = 16,
                                          .most_drifts = 128};

const indel_alphabet INDEL_BYTES = {.bits = 8,
                                    .turns = 2,
                                    .alignment = 1,
                                    .fewest_turns = 2,
                                    .fewest_drifts = 32,
                                    .most_drifts = 32};

#define PAIRS                                                                                      \
    .bits = 2, .turns = 4, .alignment = 2, .fewest_turns = 4, .fewest_drifts = 16, .most_drifts = 32

const indel_alphabet INDEL_BIT_PAIRS = {PAIRS};
const indel_alphabet INDEL_MIRRORED_PAIRS = {PAIRS, .mirrored = true};

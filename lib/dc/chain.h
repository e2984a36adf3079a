#ifndef INDEL_DC_CHAIN_INTERNAL_H
#define INDEL_DC_CHAIN_INTERNAL_H

#include <indel/chain.h>

/* How many times a frame has been detected so far. */
uint64_t indel_chain_detections(const indel_chain* chain);

#endif

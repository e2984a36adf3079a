/* Finds a codeword's LLRs along a path, at a cost that follows the doubt. A sure tile is copied,
 * and a gap is erased. The others go through the trellis, which refines the path too. */
#ifndef INDEL_BARE_DETECTOR_H
#define INDEL_BARE_DETECTOR_H

#include "bare/pieces.h"

/* Leaves the LLRs of the wanted bits on the wire, with zeros for those outside the window. */
void indel_detect_along(indel_smoother* smoother, const indel_burst* burst, indel_window window,
                        indel_wire* wire);

#endif

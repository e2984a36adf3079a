/* A DC decoder that shares the bursts of a tagged stream among threads, and gives their codewords
 * in order. With one thread, or a bare stream, the caller's thread does the work. */
#ifndef INDEL_CHAIN_CREW_H
#define INDEL_CHAIN_CREW_H

#include "chain/decoder.h"

typedef struct indel_crew indel_crew;

indel_crew* indel_crew_create(const indel_scheme* scheme, const indel_model* model,
                              indel_receiver_options options, indel_error* error);
void indel_crew_destroy(indel_crew* crew);

/* As for a chain. Samples are floats if `soft`, and else bits. */
bool indel_crew_set_model(indel_crew* crew, const indel_model* model, indel_error* error);
bool indel_crew_write(indel_crew* crew, const void* samples, bool soft, size_t* count,
                      indel_error* error);
bool indel_crew_mark(indel_crew* crew, long number, indel_error* error);
void indel_crew_finish(indel_crew* crew);

indel_progress indel_crew_read(indel_crew* crew, indel_decoded* decoded);
bool indel_crew_is_working(indel_crew* crew);

#endif

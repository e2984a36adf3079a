/* Payload bytes in, frames out. Each codeword has a header and a CRC (docs/format.md). */
#ifndef INDEL_TRANSMITTER_H
#define INDEL_TRANSMITTER_H

#include <indel/scheme.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct indel_transmitter indel_transmitter;

indel_transmitter* indel_transmitter_create(const indel_scheme* scheme, indel_error* error);
void indel_transmitter_destroy(indel_transmitter* transmitter);

/* The two inputs. After each, call indel_transmitter_read until it returns false.
 * Write returns the number of bytes that it took. Finish ends the stream, and another may follow.
 */
size_t indel_transmitter_write(indel_transmitter* transmitter, const uint8_t* bytes, size_t count);
void indel_transmitter_finish(indel_transmitter* transmitter);

/* Gives the next frame of n bits and its number, or returns false if there is none yet. */
bool indel_transmitter_read(indel_transmitter* transmitter, uint8_t* frame, int* number);

#ifdef __cplusplus
}
#endif
#endif

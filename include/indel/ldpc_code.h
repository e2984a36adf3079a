/* A low-density parity-check code and its encoder. It never changes, so threads may share one. */
#ifndef INDEL_LDPC_CODE_H
#define INDEL_LDPC_CODE_H

#include <indel/error.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { INDEL_MIN_CODE_LENGTH = 256, INDEL_MAX_CODE_LENGTH = 1 << 20, INDEL_MAX_DEGREE = 64 };

typedef struct indel_ldpc_code indel_ldpc_code;

/* One term of the paper's lambda or rho: the share of edges that end at nodes of this degree. */
typedef struct {
    int degree;
    double fraction;
} indel_degree;

typedef struct {
    const indel_degree* terms;
    size_t count;
} indel_degrees;

/* A built-in code: "default", "biawgn" or "short". */
indel_ldpc_code* indel_ldpc_code_create(const char* name, indel_error* error);

/* A quasi-cyclic code without 4-cycles. The length n is at most 512 times a power of two;
 * the error for a length that does not fit names the nearest one that does. */
indel_ldpc_code* indel_ldpc_code_construct(indel_degrees variables, indel_degrees checks, size_t n,
                                           uint64_t seed, indel_error* error);
void indel_ldpc_code_destroy(indel_ldpc_code* code);

size_t indel_ldpc_code_n(const indel_ldpc_code* code);
size_t indel_ldpc_code_k(const indel_ldpc_code* code);

/* Writes the positions that a row of the parity-check matrix sums, at most INDEL_MAX_DEGREE, and
 * returns their number: 0 past the last row. */
size_t indel_ldpc_code_row(const indel_ldpc_code* code, size_t row, uint32_t* positions);

/* k bits in, n bits out, of which the first k are the input. */
bool indel_ldpc_code_encode(const indel_ldpc_code* code, const uint8_t* bits, uint8_t* word,
                            indel_error* error);

#ifdef __cplusplus
}
#endif
#endif

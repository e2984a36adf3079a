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

/* The codes that degree distributions describe. Each array holds the share of edges by degree. */
typedef struct {
    double variables[INDEL_MAX_DEGREE + 1];
    double checks[INDEL_MAX_DEGREE + 1];
    int coupling_length; /* the positions of a spatially coupled code, or 0 */
} indel_ensemble;

/* A built-in code: "default", "biawgn", "short", "id", "ids", "sc", or "marker-D", which has rate
 * 1/2 once two marker bits follow every D of its own. */
indel_ldpc_code* indel_ldpc_code_create(const char* name, indel_error* error);

/* A quasi-cyclic code without 4-cycles. The length n is at most 512 times a power of two;
 * the error for a length that does not fit names the nearest one that does. */
indel_ldpc_code* indel_ldpc_code_construct(indel_degrees variables, indel_degrees checks, size_t n,
                                           uint64_t seed, indel_error* error);
void indel_ldpc_code_destroy(indel_ldpc_code* code);

size_t indel_ldpc_code_n(const indel_ldpc_code* code);
size_t indel_ldpc_code_k(const indel_ldpc_code* code);

/* The ensemble that a built-in code was drawn from, or the degrees that any other code has. */
const indel_ensemble* indel_ldpc_code_ensemble(const indel_ldpc_code* code);

/* Writes the positions that a row of the parity-check matrix sums, at most INDEL_MAX_DEGREE, and
 * returns their number: 0 past the last row. */
size_t indel_ldpc_code_row(const indel_ldpc_code* code, size_t row, uint32_t* positions);

/* Where a codeword holds its k information bits. They are the first k in a constructed code, and in
 * every built-in one but "sc". */
const uint32_t* indel_ldpc_code_information(const indel_ldpc_code* code);

/* k bits in, n bits out. */
bool indel_ldpc_code_encode(const indel_ldpc_code* code, const uint8_t* bits, uint8_t* word,
                            indel_error* error);

#ifdef __cplusplus
}
#endif
#endif

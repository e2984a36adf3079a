/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A low-density parity-check code and its encoder. It never changes, so threads may share one. */
#ifndef INDEL_LDPC_CODE_H
#define INDEL_LDPC_CODE_H

#include <indel/error.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

INDEL_BEGIN_API

enum {
    INDEL_MIN_CODE_LENGTH = 256, /* of a constructed code */
    INDEL_MAX_CODE_LENGTH = 1 << 20,
    INDEL_MAX_DEGREE = 256,
    INDEL_MAX_ONES = 1 << 24,
    INDEL_MAX_GIRTH = 24,
    INDEL_MAX_CLASSES = 512
};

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
    /* If bits are assigned to delays: all the bits from the smallest delay to the largest, as runs
     * of one degree. Here a fraction is a share of the bits. */
    indel_degree classes[INDEL_MAX_CLASSES];
    size_t class_count;
} indel_ensemble;

/* A built-in code: "default", "biawgn", "short", "id", "ids", "sc", or "marker-D", which has rate
 * 1/2 once two marker bits follow every D of its own. A profile's name gives its code. Any other is
 * the path of an alist, .qc or profile file, which may be gzipped. It fails if that cannot be read,
 * is damaged, or is past the limits above. */
indel_ldpc_code* indel_ldpc_code_create(const char* name, indel_error* error);

/* From a parity-check matrix, whose one number i is in the row row_of[i] and the column
 * column_of[i], counted from 0. It fails on a place outside the matrix, or on a matrix that is past
 * the limits above. */
indel_ldpc_code* indel_ldpc_code_from_ones(size_t rows, size_t columns, const uint32_t* row_of,
                                           const uint32_t* column_of, size_t ones,
                                           indel_error* error);

/* NULL, or what the user should know of how a doubtful matrix was read. */
const char* indel_ldpc_code_warning(const indel_ldpc_code* code);

/* A quasi-cyclic code without 4-cycles. The length n must divide into 128 to 512 blocks; the error
 * for one that does not names the nearest that does. */
indel_ldpc_code* indel_ldpc_code_construct(indel_degrees variables, indel_degrees checks, size_t n,
                                           uint64_t seed, indel_error* error);

/* The same codewords, with the information bits where Gaussian elimination leaves them if it goes
 * row by row and swaps columns. That is gr-fec's order. A matrix of over 2^28 entries keeps its
 * own. */
indel_ldpc_code* indel_ldpc_code_reorder(const indel_ldpc_code* code, indel_error* error);

/* Frees it. The arrays and the text that the functions below return are the code's, and go with
 * it. */
void indel_ldpc_code_destroy(indel_ldpc_code* code);

/* The bits of a codeword that are sent. */
size_t indel_ldpc_code_n(const indel_ldpc_code* code);

/* The information bits in a codeword. */
size_t indel_ldpc_code_k(const indel_ldpc_code* code);

/* The rows of the parity-check matrix. */
size_t indel_ldpc_code_rows(const indel_ldpc_code* code);

/* Its columns. There are more than n if some are punctured. */
size_t indel_ldpc_code_columns(const indel_ldpc_code* code);

/* The columns of the n bits that are sent. */
const uint32_t* indel_ldpc_code_sent(const indel_ldpc_code* code);

/* The size of the quasi-cyclic blocks that the decoder has found, or 1. */
size_t indel_ldpc_code_lift(const indel_ldpc_code* code);

/* The length of the shortest cycle, or 0 if none is within INDEL_MAX_GIRTH. It fails on a
 * graph that would take more than a few seconds to search. */
bool indel_ldpc_code_girth(const indel_ldpc_code* code, int* girth, indel_error* error);

/* The ensemble that a built-in code was drawn from, or the degrees that any other code has. */
const indel_ensemble* indel_ldpc_code_ensemble(const indel_ldpc_code* code);

/* Writes the columns that a row of the parity-check matrix sums, at most INDEL_MAX_DEGREE, and
 * returns their number: 0 past the last row. */
size_t indel_ldpc_code_row(const indel_ldpc_code* code, size_t row, uint32_t* positions);

/* Where a codeword holds its k information bits. They are the first k in a constructed code, and in
 * every built-in one but "sc". */
const uint32_t* indel_ldpc_code_information(const indel_ldpc_code* code);

/* Encodes k bits into a word of n. It fails on a byte that is neither 0 nor 1. The first call
 * for a built-in code makes its encoder, and so may also run out of memory. */
bool indel_ldpc_code_encode(const indel_ldpc_code* code, const uint8_t* bits, uint8_t* word,
                            indel_error* error);

INDEL_END_API
#endif

/* A quasi-cyclic parity-check matrix: blocks of lift x lift, each zero or a shifted identity. */
#ifndef INDEL_LDPC_MATRIX_H
#define INDEL_LDPC_MATRIX_H

#include "support/memory.h"
#include <indel/ldpc_code.h>

enum { INDEL_MAX_LIFT = 2048, INDEL_MAX_COLUMNS = INDEL_MAX_CODE_LENGTH / INDEL_MAX_LIFT };

/* Check z of block row `row` sums bit (z + shift) % lift of block column `column`. */
typedef struct {
    int row;
    int column;
    int shift;
} indel_edge;

typedef struct {
    int lift;
    int rows;
    int columns;
    int edge_count;
    indel_edge* edges; /* by row, and by column within a row */
    int row_start[INDEL_MAX_COLUMNS + 1];
    int column_degree[INDEL_MAX_COLUMNS];
} indel_matrix;

/* Sizes the matrix for a length and degree distributions, and gives each node its degree, the
 * largest first. */
bool indel_matrix_size(indel_matrix* matrix, int* row_degree, indel_degrees variables,
                       indel_degrees checks, size_t n, indel_error* error);

/* Builds a matrix whose last `rows` columns are invertible, and triangular but for a few. */
bool indel_matrix_construct(indel_matrix* matrix, indel_degrees variables, indel_degrees checks,
                            size_t n, uint64_t seed, indel_pool* pool, indel_error* error);

/* Chooses the shifts, for edges that are listed column by column. */
bool indel_matrix_choose_shifts(indel_matrix* matrix, uint64_t seed, indel_error* error);

#endif

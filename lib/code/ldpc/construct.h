/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Matrices from degrees, in integers alone (docs/format.md). */
#ifndef INDEL_LDPC_CONSTRUCT_H
#define INDEL_LDPC_CONSTRUCT_H

#include "code/ldpc/matrix.h"

enum { INDEL_MAX_COLUMNS = INDEL_MAX_CODE_LENGTH / INDEL_MAX_LIFT };

/* The degree of each block row and block column, the largest first. */
typedef struct {
    int of_row[INDEL_MAX_COLUMNS];
    int of_column[INDEL_MAX_COLUMNS];
} indel_node_degrees;

/* Sets the matrix's sizes for a length and degree distributions. */
bool indel_matrix_size(indel_matrix* matrix, indel_node_degrees* nodes, indel_degrees variables,
                       indel_degrees checks, size_t n, indel_error* error);

/* Changes a base graph once it is drawn. Each column has a label, which stays with it if it moves.
 */
typedef struct {
    bool (*improve)(void* context, indel_matrix* matrix, const uint8_t* labels, indel_error* error);
    void* context;
    uint8_t* labels;
} indel_improver;

/* Gives a sized matrix its edges, such that its last `rows` columns are invertible. The improver
 * may be NULL. */
bool indel_matrix_draw(indel_matrix* matrix, const indel_node_degrees* nodes,
                       const indel_improver* improver, uint64_t seed, indel_pool* pool,
                       indel_error* error);

/* Sizes it, and draws it. `shifts` are those that it would choose, if they are known; or NULL. */
bool indel_matrix_construct(indel_matrix* matrix, indel_degrees variables, indel_degrees checks,
                            size_t n, uint64_t seed, const uint8_t* shifts, indel_pool* pool,
                            indel_error* error);

/* Builds the spatially coupled (3, 6) matrix, with 2,048 bits at each of `length` positions. */
bool indel_matrix_couple(indel_matrix* matrix, int length, uint64_t seed, indel_pool* pool,
                         indel_error* error);

/* Chooses the shifts of an indexed matrix. */
bool indel_matrix_choose_shifts(indel_matrix* matrix, uint64_t seed, indel_error* error);

#endif

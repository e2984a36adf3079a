/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/ldpc/import.h"

#include "base/support/fail.h"
#include <string.h>

static void transpose(indel_matrix* m)
{
    const int rows = m->rows;
    m->rows = m->columns;
    m->columns = rows;
    for (indel_edge* edge = m->edges; edge < m->edges + m->edge_count; edge++)
        *edge = (indel_edge){edge->column, edge->row, 0};
}

static bool check_weights(const indel_matrix* m, indel_error* error)
{
    for (int e = 0; e < m->edge_count; e++) {
        const indel_edge* edge = &m->edges[e];
        if (indel_row_degree(m, edge->row) > INDEL_MAX_DEGREE ||
            m->column_degree[edge->column] > INDEL_MAX_DEGREE)
            return indel_fail(error,
                              "a row or column passes the limit of %d ones: is this a generator "
                              "matrix, and not a parity-check matrix?",
                              INDEL_MAX_DEGREE);
        if (e > 0 && edge[-1].row == edge->row && edge[-1].column == edge->column)
            return indel_fail(error, "a one is listed twice: give each once");
    }
    return true;
}

/* Indexes the edges, and drops the rows that have none. */
static bool tidy(indel_matrix* m, indel_pool* pool, indel_error* error)
{
    m->row_start = indel_pool_calloc(pool, (size_t)m->rows + 1, sizeof(int));
    m->column_degree = indel_pool_calloc(pool, (size_t)m->columns, sizeof(int));
    if (!indel_pool_check(pool, error))
        return false;
    indel_matrix_index(m);
    if (!check_weights(m, error))
        return false;
    int rows = 0;
    for (int row = 0; row < m->rows; row++) {
        for (int e = m->row_start[row]; e < m->row_start[row + 1]; e++)
            m->edges[e].row = rows;
        m->row_start[rows] = m->row_start[row];
        rows += indel_row_degree(m, row) > 0;
    }
    m->row_start[m->rows = rows] = m->edge_count;
    return rows > 0 || indel_fail(error, "the matrix has no ones");
}

static indel_ldpc_code* complete(indel_ldpc_code* code, indel_error* error)
{
    return indel_ldpc_code_complete(code, tidy(&code->matrix, &code->pool, error), error);
}

static indel_ldpc_code* code_of_transpose(const indel_matrix* m, indel_error* error)
{
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    if (!code)
        return NULL;
    code->matrix = *m;
    code->matrix.edges = indel_pool_malloc(&code->pool, (size_t)m->edge_count, sizeof *m->edges);
    if (code->matrix.edges) {
        memcpy(code->matrix.edges, m->edges, (size_t)m->edge_count * sizeof *m->edges);
        transpose(&code->matrix);
    }
    return complete(code, error);
}

/* A matrix with more rows than columns was transposed, or has redundant rows. Few matrices in use
 * have a quarter of their rows redundant by chance, or a rate below a quarter, so the rank tells.
 */
indel_ldpc_code* indel_ldpc_code_import(indel_ldpc_code* code, indel_error* error)
{
    const size_t columns = (size_t)code->matrix.columns;
    if (code->matrix.rows <= code->matrix.columns)
        return complete(code, error);
    indel_ldpc_code* rotated = code_of_transpose(&code->matrix, error);
    const size_t rank = rotated ? rotated->n - rotated->k : columns;
    if (4 * rank <= 3 * columns) {
        indel_ldpc_code_destroy(rotated);
        code->warning = "it has more rows than columns, and by its rank is taken to have redundant "
                        "rows; if it is transposed, transpose it back";
        return complete(code, error);
    }
    indel_ldpc_code_destroy(code);
    if (rank < columns)
        rotated->warning = "it has more rows than columns, and by its rank is taken to be "
                           "transposed; if it is not, take out redundant rows";
    return rotated;
}

indel_ldpc_code* indel_ldpc_code_from_ones(size_t rows, size_t columns, const uint32_t* row_of,
                                           const uint32_t* column_of, size_t ones,
                                           indel_error* error)
{
    if (!indel_check_range("rows", (long long)rows, 1, INDEL_MAX_CODE_LENGTH, error) ||
        !indel_check_range("columns", (long long)columns, 1, INDEL_MAX_CODE_LENGTH, error) ||
        !indel_check_range("the number of ones", (long long)ones, 1, INDEL_MAX_ONES, error))
        return NULL;
    for (size_t i = 0; i < ones; i++)
        if (!indel_check_range("a one's row", row_of[i], 0, (long long)rows - 1, error) ||
            !indel_check_range("a one's column", column_of[i], 0, (long long)columns - 1, error))
            return NULL;
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    if (!code)
        return NULL;
    indel_edge* edges = indel_pool_malloc(&code->pool, ones, sizeof *edges);
    if (!indel_pool_check(&code->pool, error))
        return indel_ldpc_code_complete(code, false, error);
    for (size_t i = 0; i < ones; i++)
        edges[i] = (indel_edge){(int)row_of[i], (int)column_of[i], 0};
    code->matrix = (indel_matrix){1, (int)rows, (int)columns, (int)ones, edges, NULL, NULL};
    return indel_ldpc_code_import(code, error);
}

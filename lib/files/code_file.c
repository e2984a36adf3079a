#include "files/code_file.h"

#include "support/fail.h"

static bool read_matrix(indel_text* t, indel_ldpc_code* code)
{
    if (indel_text_goes_on(t) && t->next == 'g')
        return indel_read_profile(t, code);
    long columns = 0;
    long rows = 0;
    long lift = 0;
    if (!indel_text_number(t, "the number of columns", 1, INDEL_MAX_CODE_LENGTH, &columns) ||
        !indel_text_number(t, "the number of rows", 1, INDEL_MAX_CODE_LENGTH, &rows))
        return false;
    const long most = INDEL_MAX_CODE_LENGTH / (columns > rows ? columns : rows);
    if (!indel_text_line_ends(t) &&
        !indel_text_number(t, "for this many blocks, their size", 1, most, &lift))
        return false;
    if (!indel_text_line_ends(t))
        return indel_text_fail(t, "the first line must have two numbers (alist) or three (.qc)");
    return lift > 0 ? indel_read_qc(t, (int)columns, (int)rows, (int)lift, code)
                    : indel_read_alist(t, (int)columns, (int)rows, code);
}

static bool read_end(indel_text* t)
{
    return !indel_text_goes_on(t) ||
           indel_text_fail(t, "there is more here than the sizes at the top call for");
}

/* A code has more bits than checks, so a tall matrix is one that was transposed. */
static void turn_upright(indel_matrix* m)
{
    const int rows = m->rows;
    if (rows <= m->columns)
        return;
    m->rows = m->columns;
    m->columns = rows;
    for (indel_edge* edge = m->edges; edge < m->edges + m->edge_count; edge++)
        *edge = (indel_edge){edge->column, edge->row, 0};
}

/* Indexes the edges, and drops the rows that have none. */
static bool tidy(indel_matrix* m, indel_pool* pool, indel_error* error)
{
    turn_upright(m);
    m->row_start = indel_pool_take(pool, (size_t)m->rows + 1, sizeof(int));
    m->column_degree = indel_pool_take(pool, (size_t)m->columns, sizeof(int));
    if (!indel_pool_check(pool, error))
        return false;
    indel_matrix_index(m);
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

indel_ldpc_code* indel_code_file_read(FILE* file, const char* name, indel_error* error)
{
    indel_text text;
    indel_text_open(&text, file, name, error);
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    if (!code || !read_matrix(&text, code) || !read_end(&text)) {
        indel_ldpc_code_destroy(code);
        return NULL;
    }
    indel_error cause = {0};
    code = indel_ldpc_code_complete(code, tidy(&code->matrix, &code->pool, &cause), &cause);
    if (!code && error) {
        indel_fail(error, "%s: %s", indel_short_path(name), cause.message);
        error->status = cause.status;
    }
    return code;
}

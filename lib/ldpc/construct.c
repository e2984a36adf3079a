/* Draws the base graph: a staircase through the parity columns, and all other edges at random.
 * Spreading the degrees evenly over the checks instead gives a worse threshold. */
#include "ldpc/encoder.h"
#include "support/fail.h"
#include "support/random.h"
#include <stdlib.h>
#include <string.h>

enum { ATTEMPTS = 1000 };

typedef struct {
    indel_matrix* matrix;
    indel_random random;
    int free_places[INDEL_MAX_COLUMNS]; /* by row, the staircase aside */
    int last_column[INDEL_MAX_COLUMNS]; /* by row, the last column to join it */
} drawing;

static void join(drawing* d, int row, int column)
{
    d->matrix->edges[d->matrix->edge_count++] = (indel_edge){row, column, 0};
    d->last_column[row] = column;
}

static int places(const drawing* d, int row, int column)
{
    return d->last_column[row] == column ? 0 : d->free_places[row];
}

/* Each free place from `first_row` on is equally likely. */
static bool join_at_random(drawing* d, int first_row, int column)
{
    int total = 0;
    for (int row = first_row; row < d->matrix->rows; row++)
        total += places(d, row, column);
    if (total == 0)
        return false;
    int place = (int)indel_random_below(&d->random, (uint32_t)total);
    int row = first_row;
    for (; place >= places(d, row, column); row++)
        place -= places(d, row, column);
    d->free_places[row]--;
    join(d, row, column);
    return true;
}

static bool draw_column(drawing* d, int column)
{
    const indel_matrix* m = d->matrix;
    const int step = column - (m->columns - m->rows); /* along the staircase, if not negative */
    int degree = 0;
    for (; step >= 0 && degree < 2 && step + degree < m->rows; degree++)
        join(d, step + degree, column);
    for (; degree < m->column_degree[column]; degree++)
        if (!(step >= 0 && join_at_random(d, step, column)) && !join_at_random(d, 0, column))
            return false;
    return true;
}

static bool draw_graph(drawing* d, const int* row_degree)
{
    indel_matrix* m = d->matrix;
    uint32_t order[INDEL_MAX_COLUMNS];
    for (int row = 0; row < m->rows; row++)
        order[row] = (uint32_t)row_degree[row];
    indel_random_shuffle(&d->random, order, (uint32_t)m->rows);
    for (int row = 0; row < m->rows; row++) {
        d->free_places[row] = (int)order[row] - (row == 0 ? 1 : 2);
        d->last_column[row] = -1;
    }
    m->edge_count = 0;
    /* Parity columns first, since only they have preferences. */
    for (int i = 0; i < m->columns; i++) {
        const int column = i < m->rows ? m->columns - 1 - i : i - m->rows;
        if (!draw_column(d, column))
            return false;
    }
    return true;
}

static int by_row(const void* left, const void* right)
{
    const indel_edge* a = left;
    const indel_edge* b = right;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

static int by_falling_column(const void* left, const void* right)
{
    const indel_edge* a = left;
    const indel_edge* b = right;
    return a->column != b->column ? b->column - a->column : a->row - b->row;
}

static void index_rows(indel_matrix* m)
{
    qsort(m->edges, (size_t)m->edge_count, sizeof *m->edges, by_row);
    for (int e = 0; e < m->edge_count; e++)
        m->row_start[m->edges[e].row + 1] = e + 1;
}

/* With a lift that is a power of two, the shifts have no say in this. */
static bool parity_is_invertible(indel_matrix base)
{
    indel_pool pool = {0};
    indel_encoder encoder;
    base.lift = 1;
    index_rows(&base);
    const bool invertible = indel_encoder_plan(&encoder, &base, &pool, NULL);
    indel_pool_free(pool);
    return invertible;
}

/* Columns of even degree alone are dependent, so one of odd degree closes the staircase. */
static bool move_odd_column_last(indel_matrix* m, indel_error* error)
{
    for (int column = m->columns - 1; column >= 0; column--) {
        const int degree = m->column_degree[column];
        if (degree % 2 == 1) {
            memmove(m->column_degree + column, m->column_degree + column + 1,
                    (size_t)(m->columns - 1 - column) * sizeof degree);
            m->column_degree[m->columns - 1] = degree;
            return true;
        }
    }
    return indel_fail(error, "variable_degrees needs an odd degree, or the checks are dependent");
}

bool indel_matrix_construct(indel_matrix* matrix, indel_degrees variables, indel_degrees checks,
                            size_t n, uint64_t seed, indel_pool* pool, indel_error* error)
{
    int row_degree[INDEL_MAX_COLUMNS];
    if (!indel_matrix_size(matrix, row_degree, variables, checks, n, error) ||
        !move_odd_column_last(matrix, error))
        return false;
    matrix->edges = indel_pool_take(pool, (size_t)matrix->edge_count, sizeof *matrix->edges);
    if (!indel_pool_check(pool, error))
        return false;

    drawing d = {.matrix = matrix, .random = {.seed = seed}};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (!draw_graph(&d, row_degree) || !parity_is_invertible(*matrix))
            continue;
        qsort(matrix->edges, (size_t)matrix->edge_count, sizeof *matrix->edges, by_falling_column);
        if (!indel_matrix_choose_shifts(matrix, indel_random_next(&d.random), error))
            return false;
        index_rows(matrix);
        return true;
    }
    return indel_fail(error,
                      "no graph with these variable_degrees fits in %d block rows: lower the "
                      "largest degrees, or the rate",
                      matrix->rows);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Draws the base graph: a staircase through the parity columns, and all other edges at random.
 * Spreading the degrees evenly over the checks instead gives a worse threshold. A staircase would
 * use up checks of degree 2 on the weakest bits, so a graph that has them is drawn without one. So
 * is one that is to be improved. */
#include "code/ldpc/construct.h"

#include "base/support/fail.h"
#include "base/support/random.h"
#include "code/ldpc/ldpc_encoder.h"

#include <string.h>

enum { ATTEMPTS = 1000 };

typedef struct {
    indel_matrix* matrix;
    indel_random random;
    indel_node_degrees degrees;
    bool staircase;
    uint8_t* labels;                    /* by column, or NULL */
    int weak_places[INDEL_MAX_COLUMNS]; /* by row, how many more bits of degree 2 it may take */
    int free_places[INDEL_MAX_COLUMNS]; /* by row, the staircase aside */
    int last_column[INDEL_MAX_COLUMNS]; /* by row, the last column to join it */
} drawing;

static void join(drawing* d, int row, int column)
{
    d->matrix->edges[d->matrix->edge_count++] = (indel_edge){row, column, 0};
    d->last_column[row] = column;
}

static bool is_rationed(const drawing* d, int column)
{
    return !d->staircase && d->degrees.of_column[column] == 2;
}

static int places(const drawing* d, int row, int column)
{
    if (d->last_column[row] == column)
        return 0;
    return is_rationed(d, column) ? d->weak_places[row] : d->free_places[row];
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
    d->weak_places[row]--;
    join(d, row, column);
    return true;
}

static bool draw_column(drawing* d, int column)
{
    const indel_matrix* m = d->matrix;
    const int step = d->staircase ? column - (m->columns - m->rows) : -1; /* if not negative */
    int degree = 0;
    for (; step >= 0 && degree < 2 && step + degree < m->rows; degree++)
        join(d, step + degree, column);
    for (; degree < d->degrees.of_column[column]; degree++)
        if (!(step >= 0 && join_at_random(d, step, column)) && !join_at_random(d, 0, column))
            return false;
    return true;
}

static bool draw_graph(drawing* d)
{
    indel_matrix* m = d->matrix;
    int weak_edges = 0;
    int edges = 0;
    for (int column = 0; column < m->columns; column++) {
        weak_edges += d->degrees.of_column[column] == 2 ? 2 : 0;
        edges += d->degrees.of_column[column];
    }
    if (edges == 0)
        return false;
    uint32_t order[INDEL_MAX_COLUMNS];
    for (int row = 0; row < m->rows; row++)
        order[row] = (uint32_t)d->degrees.of_row[row];
    indel_random_shuffle(&d->random, order, (uint32_t)m->rows);
    for (int row = 0; row < m->rows; row++) {
        d->free_places[row] = (int)order[row] - (!d->staircase ? 0 : row == 0 ? 1 : 2);
        d->weak_places[row] = ((int)order[row] * weak_edges + edges - 1) / edges;
        d->last_column[row] = -1;
    }
    m->edge_count = 0;
    /* The columns that have preferences go first. */
    for (int i = 0; i < m->columns; i++) {
        const int column = !d->staircase || i < m->rows ? m->columns - 1 - i : i - m->rows;
        if (!draw_column(d, column))
            return false;
    }
    indel_matrix_index(m);
    return true;
}

static void move_parity_last(const drawing* d, const indel_encoder* encoder)
{
    indel_matrix* m = d->matrix;
    uint8_t labels[INDEL_MAX_COLUMNS];
    int place[INDEL_MAX_COLUMNS];
    for (int column = 0, before = 0; column < m->columns; column++) {
        const bool informs =
            (size_t)before < encoder->k && (int)encoder->information[before] == column;
        place[column] = informs ? before++ : (int)encoder->k + column - before;
        labels[place[column]] = d->labels ? d->labels[column] : 0;
    }
    if (d->labels)
        memcpy(d->labels, labels, (size_t)m->columns);
    for (int e = 0; e < m->edge_count; e++)
        m->edges[e].column = place[m->edges[e].column];
    indel_matrix_index(m);
}

/* Whether the last columns are invertible, or could be made so. */
static bool find_parity(const drawing* d)
{
    indel_matrix base = *d->matrix;
    base.lift = 1;
    indel_encoder* encoder = indel_encoder_create(&base, (indel_positions){0}, NULL);
    const bool found =
        encoder && (int)encoder->k == base.columns - base.rows && (!d->staircase || encoder->leads);
    if (found)
        move_parity_last(d, encoder);
    indel_encoder_destroy(encoder);
    return found;
}

/* With a lift that is a power of two, the shifts cannot make the last columns dependent. */
static bool shifts_keep_parity(const indel_matrix* m)
{
    if ((m->lift & (m->lift - 1)) == 0)
        return true;
    indel_encoder* encoder = indel_encoder_create(m, (indel_positions){0}, NULL);
    const bool kept = !encoder || (encoder->leads && (int)encoder->k == indel_matrix_bits(m) -
                                                                            indel_matrix_checks(m));
    indel_encoder_destroy(encoder);
    return kept;
}

/* Columns of even degree alone are dependent, so one of odd degree closes the staircase. */
static void move_last(int* degrees, int columns, int odd)
{
    const int degree = degrees[odd];
    memmove(degrees + odd, degrees + odd + 1, (size_t)(columns - 1 - odd) * sizeof degree);
    degrees[columns - 1] = degree;
}

static bool give_shifts(drawing* d, const uint8_t* known, indel_error* error)
{
    if (!known)
        return indel_matrix_choose_shifts(d->matrix, indel_random_next(&d->random), error);
    for (int e = 0; e < d->matrix->edge_count; e++)
        d->matrix->edges[e].shift = known[e];
    return true;
}

static bool draw(indel_matrix* matrix, const indel_node_degrees* nodes,
                 const indel_improver* improver, uint64_t seed, const uint8_t* shifts,
                 indel_pool* pool, indel_error* error)
{
    drawing d = {.matrix = matrix,
                 .random = {.seed = seed},
                 .degrees = *nodes,
                 .staircase = !improver,
                 .labels = improver ? improver->labels : NULL};
    if (!indel_matrix_allocate(matrix, pool, error))
        return false;
    for (int row = 0; row < matrix->rows; row++)
        d.staircase &= d.degrees.of_row[row] > 2;
    int odd = matrix->columns - 1;
    while (odd >= 0 && d.degrees.of_column[odd] % 2 == 0)
        odd--;
    if (odd < 0)
        return indel_fail(error,
                          "variable_degrees needs an odd degree, or the checks are dependent");
    if (d.staircase)
        move_last(d.degrees.of_column, matrix->columns, odd);
    uint8_t first_labels[INDEL_MAX_COLUMNS];
    if (improver)
        memcpy(first_labels, d.labels, (size_t)matrix->columns);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (improver)
            memcpy(d.labels, first_labels, (size_t)matrix->columns);
        if (!draw_graph(&d) || !find_parity(&d))
            continue;
        if (improver && !improver->improve(improver->context, matrix, d.labels, error))
            return false;
        if (improver && !find_parity(&d))
            continue;
        if (!give_shifts(&d, shifts, error))
            return false;
        if (shifts || shifts_keep_parity(matrix))
            return true;
    }
    return indel_fail(error,
                      "no graph with these variable_degrees fits in %d block rows: lower the "
                      "largest degrees, or the rate",
                      matrix->rows);
}

bool indel_matrix_draw(indel_matrix* matrix, const indel_node_degrees* nodes,
                       const indel_improver* improver, uint64_t seed, indel_pool* pool,
                       indel_error* error)
{
    return draw(matrix, nodes, improver, seed, NULL, pool, error);
}

bool indel_matrix_construct(indel_matrix* matrix, indel_degrees variables, indel_degrees checks,
                            size_t n, uint64_t seed, const uint8_t* shifts, indel_pool* pool,
                            indel_error* error)
{
    indel_node_degrees nodes;
    return indel_matrix_size(matrix, &nodes, variables, checks, n, error) &&
           draw(matrix, &nodes, NULL, seed, shifts, pool, error);
}

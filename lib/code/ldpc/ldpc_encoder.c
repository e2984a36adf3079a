/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Encoding by approximate triangulation. The rows of H are put in an order in which each has one
 * new parity bit (peeling.c), so those bits follow by substitution. The rows that are left are the
 * gap. Their bits come from a dense inverse: substitute once with them at 0, solve for what the
 * gap's checks then lack, and substitute again. */
#include "code/ldpc/ldpc_encoder.h"

#include "base/support/fail.h"
#include "base/support/numbers.h"
#include "base/support/random.h"
#include <string.h>

enum {
    ORDERED_GAP = 8192, /* in bits: the most that the last independent columns may cost */
    WIDE = 8,           /* bytes for each bit, when a search solves many words at once */
    SLICES = 8 * WIDE,  /* those words, one in each bit of the bytes */
    TRIALS = SLICES,
    MOST_FRUITLESS = 4 /* tries in a row that add nothing to the basis, before the search skips */
};

/* To the ones of the matrix, in a search for the gap's bits: some ten seconds. */
static const int64_t MOST_VISITS = (int64_t)1 << 31;

static void add_bits(uint8_t* restrict sum, const uint8_t* restrict bits, int count)
{
    for (int i = 0; i < count; i++)
        sum[i] ^= bits[i];
}

/* In a word, each bit takes `width` bytes: 1, or WIDE. */
static void syndrome(const indel_edge* edges, int degree, int lift, int width, const uint8_t* word,
                     uint8_t* sum)
{
    const int size = lift * width;
    memset(sum, 0, (size_t)size);
    for (int e = 0; e < degree; e++) {
        const uint8_t* bits = word + (size_t)edges[e].column * size;
        const int shift = edges[e].shift * width;
        add_bits(sum, bits + shift, size - shift);
        add_bits(sum + size - shift, bits, shift);
    }
}

/* The same for a lift of 1. */
static uint64_t parity(const indel_edge* edges, int degree, int width, const uint8_t* word)
{
    uint64_t sum = 0;
    for (int e = 0; e < degree; e++)
        sum ^= width == 1 ? word[edges[e].column] : ((const uint64_t*)word)[edges[e].column];
    return sum;
}

static void list_steps(indel_encoder* encoder)
{
    const indel_matrix* m = encoder->matrix;
    indel_edge* edge = encoder->steps =
        indel_pool_malloc(&encoder->pool, (size_t)m->edge_count + m->rows, sizeof *edge);
    for (int i = 0; edge && i < encoder->peeling.step_count; i++) {
        const indel_edge solved = m->edges[encoder->peeling.steps[i]];
        const int degree = indel_row_degree(m, solved.row);
        *edge++ = (indel_edge){degree, solved.column, solved.shift};
        memcpy(edge, m->edges + m->row_start[solved.row], degree * sizeof *edge);
        edge += degree;
    }
}

/* Makes every row hold but those of the gap. */
static void substitute(const indel_encoder* encoder, int width, uint8_t* word)
{
    const int lift = encoder->matrix->lift;
    const int size = lift * width;
    uint8_t sum[INDEL_MAX_LIFT * WIDE];
    const indel_edge* edge = encoder->steps;
    for (int i = 0; i < encoder->peeling.step_count; i++) {
        const indel_edge solved = *edge++;
        uint8_t* bits = word + (size_t)solved.column * size;
        const int degree = solved.row;
        if (size == 1) {
            *bits ^= (uint8_t)parity(edge, degree, 1, word);
        } else if (lift == 1) {
            *(uint64_t*)bits ^= parity(edge, degree, WIDE, word);
        } else {
            const int shift = solved.shift * width;
            syndrome(edge, degree, lift, width, word, sum);
            add_bits(bits + shift, sum, size - shift);
            add_bits(bits, sum + size - shift, shift);
        }
        edge += degree;
    }
}

static void gap_checks(const indel_encoder* encoder, int width, uint8_t* word, uint8_t* checks)
{
    const indel_matrix* m = encoder->matrix;
    substitute(encoder, width, word);
    for (int g = 0; g < encoder->peeling.gap; g++) {
        const int row = encoder->peeling.gap_rows[g];
        syndrome(m->edges + m->row_start[row], indel_row_degree(m, row), m->lift, width, word,
                 checks + (size_t)g * m->lift * width);
    }
}

/* One slice of the checks, with each block rotated. */
static void pack(const indel_encoder* encoder, int width, const uint8_t* checks, int slice,
                 int rotation, uint64_t* vector)
{
    const int lift = encoder->matrix->lift;
    memset(vector, 0, 2 * encoder->basis.words * sizeof *vector);
    for (int first = 0; first < encoder->peeling.gap * lift; first += lift)
        for (int z = 0, to = rotation; z < lift; z++, to = to + 1 < lift ? to + 1 : 0)
            indel_add_bit(vector, (size_t)first + to,
                          /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): all checks are set */
                          (checks[(first + z) * width + slice / 8] >> slice % 8) & 1);
}

/* What random words do to the gap. Once all of these are spanned, so is any such word. */
typedef struct {
    indel_vector vectors[TRIALS];
    int spanned;
} trials;

typedef struct {
    uint8_t *word, *checks; /* wide */
    trials *of_all, *of_some;
    int64_t passes; /* over the matrix, that are left */
} search;

/* Words that are zero outside these columns. */
static void draw_trials(const indel_encoder* encoder, search* s, int from, int to, trials* p)
{
    const indel_matrix* m = encoder->matrix;
    memset(s->word, 0, (size_t)indel_matrix_bits(m) * WIDE);
    for (size_t i = (size_t)from * m->lift; i < (size_t)to * m->lift; i++)
        ((uint64_t*)s->word)[i] = indel_random_at(0, i);
    gap_checks(encoder, WIDE, s->word, s->checks);
    for (int slice = 0; slice < TRIALS; slice++)
        pack(encoder, WIDE, s->checks, slice, 0, p->vectors[slice]);
    p->spanned = 0;
    s->passes--;
}

static bool are_spanned(const indel_encoder* encoder, trials* p)
{
    while (p->spanned < TRIALS && indel_basis_reduce(&encoder->basis, p->vectors[p->spanned]) < 0)
        p->spanned++;
    return p->spanned == TRIALS;
}

/* Gallops down from this column, past those that would add nothing to the basis. */
static int skip_spanned(const indel_encoder* encoder, search* s, int column)
{
    bool growing = true;
    for (int step = 2 * TRIALS; step >= TRIALS && column > 0;
         step = growing ? 2 * step : step / 2) {
        const int from = (int)indel_max(0, column - step);
        draw_trials(encoder, s, from, column, s->of_some);
        if (are_spanned(encoder, s->of_some))
            column = from;
        else
            growing = false;
    }
    return column;
}

/* Each bit of a block column does what its first bit does, rotated. Once one adds nothing to the
 * basis, nor can the rest. */
static void try_columns(indel_encoder* encoder, const int* columns, int count, const search* s)
{
    const indel_matrix* m = encoder->matrix;
    indel_vector* vectors = s->of_some->vectors;
    memset(s->word, 0, (size_t)indel_matrix_bits(m) * WIDE);
    for (int slice = 0; slice < count; slice++)
        s->word[(size_t)columns[slice] * m->lift * WIDE + slice / 8] = (uint8_t)(1 << slice % 8);
    gap_checks(encoder, WIDE, s->word, s->checks);
    /* Bit z of a slice's column is candidate (slice + 1) * lift - 1 - z. They go in batches. */
    for (int next = 0; next < count * m->lift;) {
        const int first = next;
        const int size = (int)indel_min(TRIALS, count * m->lift - first);
        for (int i = first; i < first + size; i++)
            pack(encoder, WIDE, s->checks, i / m->lift, m->lift - 1 - i % m->lift,
                 vectors[i - first]);
        indel_basis_reduce_all(&encoder->basis, vectors, size);
        while (next < first + size) {
            const int slice = next / m->lift;
            const int bit = (columns[slice] + 1) * m->lift - 1 - next % m->lift;
            const bool added = indel_basis_add(&encoder->basis, vectors[next - first]);
            if (added)
                encoder->gap_bits[encoder->basis.rank - 1] = (uint32_t)bit;
            next = added ? next + 1 : (slice + 1) * m->lift;
        }
    }
}

/* Takes the gap's bits from the unsolved columns that are allowed, from the last down. Returns
 * whether they can make all its checks hold. */
static bool find_gap_bits(indel_encoder* encoder, const bool* allowed, search* s)
{
    int column = encoder->matrix->columns;
    draw_trials(encoder, s, 0, column, s->of_all);
    for (int fruitless = 0; !are_spanned(encoder, s->of_all); s->passes--) {
        encoder->gave_up = s->passes < 0;
        if (column == 0 || encoder->gave_up)
            return false;
        int columns[SLICES] = {0};
        int count = 0;
        for (; count < SLICES && column > 0; column--)
            if (allowed[column - 1] && !encoder->peeling.solved[column - 1])
                columns[count++] = column - 1;
        const size_t rank = encoder->basis.rank;
        try_columns(encoder, columns, count, s);
        fruitless = encoder->basis.rank > rank ? 0 : fruitless + 1;
        if (fruitless % MOST_FRUITLESS == MOST_FRUITLESS - 1)
            column = skip_spanned(encoder, s, column);
    }
    return true;
}

static void list_information(indel_encoder* encoder, uint8_t* in_gap)
{
    const size_t lift = (size_t)encoder->matrix->lift;
    const size_t n = encoder->matrix->columns * lift;
    memset(in_gap, 0, n);
    for (size_t i = 0; i < encoder->basis.rank; i++)
        in_gap[encoder->gap_bits[i]] = 1;
    for (size_t i = 0; i < n; i++)
        if (!in_gap[i] && !encoder->peeling.solved[i / lift])
            encoder->information[encoder->k++] = (uint32_t)i;
}

static bool leads(const indel_encoder* encoder)
{
    size_t i = 0;
    while (i < encoder->k && encoder->information[i] == i)
        i++;
    return i == encoder->k;
}

static bool close_gap(indel_encoder* encoder, const bool* allowed)
{
    const indel_matrix* m = encoder->matrix;
    const size_t size = (size_t)encoder->peeling.gap * m->lift;
    const size_t n = (size_t)m->columns * m->lift;
    indel_pool scratch = {0};
    search s = {indel_pool_malloc(&scratch, n, WIDE), indel_pool_calloc(&scratch, size, WIDE),
                indel_pool_malloc(&scratch, 1, sizeof(trials)),
                indel_pool_malloc(&scratch, 1, sizeof(trials)),
                MOST_VISITS / ((int64_t)m->edge_count * (m->lift / 4 + 1))};
    encoder->pool.failed |= scratch.failed;
    list_steps(encoder);
    encoder->basis = indel_basis_create(size, &encoder->pool);
    encoder->gap_bits = indel_pool_calloc(&encoder->pool, size, sizeof(uint32_t));
    encoder->information = indel_pool_malloc(&encoder->pool, n, sizeof(uint32_t));
    bool complete = false;
    if (!encoder->pool.failed) {
        complete = find_gap_bits(encoder, allowed, &s);
        list_information(encoder, s.word);
    }
    indel_pool_free(scratch);
    return complete;
}

typedef enum { GIVEN_COLUMNS, LAST_COLUMNS, IN_ORDER, ANY_COLUMNS } method;

/* LAST_COLUMNS and IN_ORDER give the same code. The first is faster, where it applies. */
static bool plan(indel_encoder* encoder, method how, indel_positions given)
{
    const indel_matrix* m = encoder->matrix;
    const int first = how == LAST_COLUMNS ? m->columns - m->rows : 0;
    for (int row = 0; row < m->rows; row++)
        if (m->edges[m->row_start[row + 1] - 1].column < first)
            return false;
    bool* allowed = indel_pool_calloc(&encoder->pool, (size_t)m->columns, sizeof *allowed);
    if (!allowed)
        return false;
    for (int column = 0; column < m->columns; column++)
        allowed[column] = column >= first;
    for (size_t i = 0; given.positions && i < given.count; i++)
        allowed[given.positions[i]] = false;
    encoder->peeling = how == IN_ORDER ? indel_peel_in_order(m, &encoder->pool)
                                       : indel_peel_greedily(m, allowed, &encoder->pool);
    const int most = how == IN_ORDER ? ORDERED_GAP : INDEL_MAX_BASIS;
    if (encoder->pool.failed || encoder->peeling.gap > most / m->lift ||
        !close_gap(encoder, allowed))
        return false;
    if (how == GIVEN_COLUMNS)
        memcpy(encoder->information, given.positions, given.count * sizeof *given.positions);
    encoder->leads = leads(encoder);
    return how != LAST_COLUMNS || encoder->leads;
}

indel_encoder* indel_encoder_create(const indel_matrix* matrix, indel_positions information,
                                    indel_error* error)
{
    for (method how = information.positions ? GIVEN_COLUMNS : LAST_COLUMNS;; how++) {
        indel_encoder* encoder = indel_object_create(sizeof *encoder, error);
        if (!encoder)
            return NULL;
        encoder->matrix = matrix;
        if (plan(encoder, how, information))
            return encoder;
        const bool last = how == GIVEN_COLUMNS || how == ANY_COLUMNS || encoder->gave_up;
        const bool had_memory = indel_pool_check(&encoder->pool, error);
        if (had_memory && encoder->gave_up)
            indel_fail(error, "finding this matrix's parity bits would take minutes: use a shorter "
                              "code, or put independent columns last");
        else if (had_memory && last)
            indel_fail(error,
                       "encoding would need a dense inverse of %zu bits, and the limit is %d: use "
                       "a shorter code, or one with more bits of degree 2",
                       (size_t)encoder->peeling.gap * matrix->lift, INDEL_MAX_BASIS);
        indel_encoder_destroy(encoder);
        if (!had_memory || last)
            return NULL;
    }
}

void indel_encoder_destroy(indel_encoder* encoder)
{
    if (encoder)
        indel_pool_free(encoder->pool);
}

void indel_encoder_run(const indel_encoder* encoder, uint8_t* word)
{
    if (encoder->basis.rank > 0) {
        uint8_t checks[INDEL_MAX_BASIS];
        indel_vector vector;
        gap_checks(encoder, 1, word, checks);
        pack(encoder, 1, checks, 0, 0, vector);
        indel_basis_reduce(&encoder->basis, vector);
        for (size_t i = 0; i < encoder->basis.rank; i++)
            word[encoder->gap_bits[i]] = indel_get_bit(vector + encoder->basis.words, i);
    }
    substitute(encoder, 1, word);
}

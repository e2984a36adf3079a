#include "ldpc/encoder.h"

#include "support/fail.h"
#include "support/numbers.h"
#include "support/random.h"
#include <string.h>

enum {
    ORDERED_GAP = 8192, /* in bits: the most that the last independent columns may cost */
    SLICES = 8,         /* words that are solved at once, one in each bit of the bytes */
    PROBES = 64
};

static void add_bits(uint8_t* restrict sum, const uint8_t* restrict bits, int count)
{
    for (int i = 0; i < count; i++)
        sum[i] ^= bits[i];
}

static uint8_t parity(const indel_matrix* m, int row, const uint8_t* word)
{
    uint8_t sum = 0;
    for (int e = m->row_start[row]; e < m->row_start[row + 1]; e++)
        sum ^= word[m->edges[e].column];
    return sum;
}

static void syndrome(const indel_matrix* m, int row, const uint8_t* word, uint8_t* sum)
{
    memset(sum, 0, (size_t)m->lift);
    for (int e = m->row_start[row]; e < m->row_start[row + 1]; e++) {
        const uint8_t* bits = word + (size_t)m->edges[e].column * m->lift;
        const int shift = m->edges[e].shift;
        add_bits(sum, bits + shift, m->lift - shift);
        add_bits(sum + m->lift - shift, bits, shift);
    }
}

/* Makes every row hold but those of the gap. */
static void substitute(const indel_encoder* encoder, uint8_t* word)
{
    const indel_matrix* m = encoder->matrix;
    uint8_t sum[INDEL_MAX_LIFT];
    for (int i = 0; i < encoder->peeling.step_count; i++) {
        const indel_edge edge = m->edges[encoder->peeling.steps[i]];
        uint8_t* bits = word + (size_t)edge.column * m->lift;
        if (m->lift == 1) {
            *bits ^= parity(m, edge.row, word);
        } else {
            syndrome(m, edge.row, word, sum);
            add_bits(bits + edge.shift, sum, m->lift - edge.shift);
            add_bits(bits, sum + m->lift - edge.shift, edge.shift);
        }
    }
}

static void gap_checks(const indel_encoder* encoder, uint8_t* word, uint8_t* checks)
{
    substitute(encoder, word);
    for (int g = 0; g < encoder->peeling.gap; g++)
        syndrome(encoder->matrix, encoder->peeling.gap_rows[g], word,
                 checks + (size_t)g * encoder->matrix->lift);
}

/* One slice of the checks, with each block rotated. */
static void pack(const indel_encoder* encoder, const uint8_t* checks, int slice, int rotation,
                 uint64_t* vector)
{
    const int lift = encoder->matrix->lift;
    memset(vector, 0, 2 * encoder->basis.words * sizeof *vector);
    for (int first = 0; first < encoder->peeling.gap * lift; first += lift)
        for (int z = 0, to = rotation; z < lift; z++, to = to + 1 < lift ? to + 1 : 0)
            /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): every check of the gap is set */
            indel_add_bit(vector, (size_t)first + to, (checks[first + z] >> slice) & 1);
}

typedef struct {
    uint8_t* word;
    indel_vector* probes; /* what random words do to the gap; once all are spanned, so is any */
    int spanned;
} search;

static void draw_probes(const indel_encoder* encoder, search* s)
{
    const size_t n = (size_t)encoder->matrix->columns * encoder->matrix->lift;
    uint8_t checks[INDEL_MAX_BASIS];
    for (int first = 0; first < PROBES; first += SLICES) {
        for (size_t i = 0; i < n; i++)
            s->word[i] = (uint8_t)indel_random_at((uint64_t)first, i);
        gap_checks(encoder, s->word, checks);
        for (int slice = 0; slice < SLICES; slice++)
            pack(encoder, checks, slice, 0, s->probes[first + slice]);
    }
}

static bool is_complete(const indel_encoder* encoder, search* s)
{
    while (s->spanned < PROBES && indel_basis_reduce(&encoder->basis, s->probes[s->spanned]) < 0)
        s->spanned++;
    return s->spanned == PROBES;
}

/* Each bit of a block column does what its first bit does, rotated. Once one adds nothing to the
 * basis, nor can the rest. */
static void try_columns(indel_encoder* encoder, const int* columns, int count, uint8_t* word)
{
    const indel_matrix* m = encoder->matrix;
    uint8_t checks[INDEL_MAX_BASIS];
    indel_vector vector;
    memset(word, 0, (size_t)m->columns * m->lift);
    for (int slice = 0; slice < count; slice++)
        word[(size_t)columns[slice] * m->lift] = (uint8_t)(1 << slice);
    gap_checks(encoder, word, checks);
    for (int slice = 0; slice < count; slice++)
        for (int z = m->lift - 1; z >= 0; z--) {
            pack(encoder, checks, slice, z, vector);
            if (!indel_basis_add(&encoder->basis, vector))
                break;
            encoder->gap_bits[encoder->basis.rank - 1] = (uint32_t)(columns[slice] * m->lift + z);
        }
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

/* Takes the gap's bits from the unsolved columns that are allowed, from the last down. Returns
 * whether they can make all its checks hold. */
static bool close_gap(indel_encoder* encoder, const bool* allowed)
{
    const indel_matrix* m = encoder->matrix;
    const size_t size = (size_t)encoder->peeling.gap * m->lift;
    const size_t n = (size_t)m->columns * m->lift;
    indel_pool scratch = {0};
    search s = {indel_pool_take(&scratch, n, 1),
                indel_pool_take(&scratch, PROBES, sizeof *s.probes), 0};
    encoder->pool.failed |= scratch.failed;
    encoder->basis = indel_basis_create(size, &encoder->pool);
    encoder->gap_bits = indel_pool_take(&encoder->pool, size, sizeof(uint32_t));
    encoder->information = indel_pool_reserve(&encoder->pool, n, sizeof(uint32_t));
    bool complete = false;
    if (!encoder->pool.failed) {
        draw_probes(encoder, &s);
        for (int column = m->columns; !(complete = is_complete(encoder, &s)) && column > 0;) {
            int columns[SLICES];
            int count = 0;
            while (count < SLICES && column > 0)
                if (allowed[--column] && !encoder->peeling.solved[column])
                    columns[count++] = column;
            if (count > 0)
                try_columns(encoder, columns, count, s.word);
        }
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
    bool* allowed = indel_pool_take(&encoder->pool, (size_t)m->columns, sizeof *allowed);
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
        const bool last = how == GIVEN_COLUMNS || how == ANY_COLUMNS;
        const bool had_memory = indel_pool_check(&encoder->pool, error);
        if (had_memory && last)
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
        gap_checks(encoder, word, checks);
        pack(encoder, checks, 0, 0, vector);
        indel_basis_reduce(&encoder->basis, vector);
        for (size_t i = 0; i < encoder->basis.rank; i++)
            word[encoder->gap_bits[i]] = indel_get_bit(vector + encoder->basis.words, i);
    }
    substitute(encoder, word);
}

#include "ldpc/encoder.h"

#include "support/fail.h"
#include <string.h>

enum { MAX_GAP_BITS = 16384 };

static void add_bits(uint8_t* restrict sum, const uint8_t* restrict bits, int count)
{
    for (int i = 0; i < count; i++)
        sum[i] ^= bits[i];
}

static void add_words(uint64_t* restrict sum, const uint64_t* restrict words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum[i] ^= words[i];
}

static bool get_bit(const uint64_t* words, size_t i)
{
    return (words[i / 64] >> (i % 64)) & 1;
}

static void set_bit(uint64_t* words, size_t i)
{
    words[i / 64] |= (uint64_t)1 << (i % 64);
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
    for (int i = 0; i < encoder->step_count; i++) {
        const indel_edge edge = m->edges[encoder->steps[i]];
        uint8_t* bits = word + (size_t)edge.column * m->lift;
        syndrome(m, edge.row, word, sum);
        add_bits(bits + edge.shift, sum, m->lift - edge.shift);
        add_bits(bits, sum + m->lift - edge.shift, edge.shift);
    }
}

/* An edge to an unknown column, from the row with the fewest of them (but not none), or -1. */
static int easiest_edge(const indel_matrix* m, const bool* unknown, int* fewest)
{
    int best = -1;
    *fewest = INDEL_MAX_DEGREE + 1;
    for (int row = 0; row<m->rows&& * fewest> 1; row++) {
        int count = 0;
        int edge = -1;
        for (int e = m->row_start[row]; e < m->row_start[row + 1]; e++)
            if (unknown[m->edges[e].column]) {
                count++;
                edge = e;
            }
        if (count > 0 && count < *fewest) {
            *fewest = count;
            best = edge;
        }
    }
    return best;
}

static void order_rows(indel_encoder* encoder)
{
    const indel_matrix* m = encoder->matrix;
    bool unknown[INDEL_MAX_COLUMNS] = {false};
    bool used[INDEL_MAX_COLUMNS] = {false};
    for (int column = m->columns - m->rows; column < m->columns; column++)
        unknown[column] = true;
    for (int e, count; (e = easiest_edge(m, unknown, &count)) >= 0;) {
        unknown[m->edges[e].column] = false;
        if (count == 1) {
            used[m->edges[e].row] = true;
            encoder->steps[encoder->step_count++] = e;
        } else {
            encoder->gap_columns[encoder->gap++] = m->edges[e].column;
        }
    }
    for (int row = 0, i = 0; row < m->rows; row++)
        if (!used[row])
            encoder->gap_rows[i++] = row;
}

/* Row i becomes [gap bit i | the gap checks that it changes]. */
static void measure_gap(const indel_encoder* encoder, uint8_t* word)
{
    const indel_matrix* m = encoder->matrix;
    const size_t lift = (size_t)m->lift;
    uint8_t sum[INDEL_MAX_LIFT];
    for (int g = 0; g < encoder->gap; g++) {
        uint64_t** rows = encoder->remedy + g * lift;
        memset(word, 0, m->columns * lift);
        word[encoder->gap_columns[g] * lift] = 1;
        substitute(encoder, word);
        for (size_t z = 0; z < lift; z++)
            set_bit(rows[z], g * lift + z);
        /* The other bits of the column do the same, rotated. */
        for (int h = 0; h < encoder->gap; h++) {
            syndrome(m, encoder->gap_rows[h], word, sum);
            for (size_t check = 0; check < lift; check++)
                for (size_t z = 0; sum[check] && z < lift; z++)
                    set_bit(rows[z] + encoder->words, h * lift + (check + z) % lift);
        }
    }
}

/* Gauss-Jordan elimination on the right halves. M4RI, as Debian builds it, has unlocked global
 * caches and aborts on failure, so a library that threads share cannot call it. */
static bool eliminate(uint64_t** rows, size_t size, size_t words)
{
    for (size_t i = 0; i < size; i++) {
        size_t found = i;
        while (found < size && !get_bit(rows[found] + words, i))
            found++;
        if (found == size)
            return false;
        uint64_t* pivot = rows[found];
        rows[found] = rows[i];
        rows[i] = pivot;
        for (size_t other = 0; other < size; other++)
            if (other != i && get_bit(rows[other] + words, i))
                add_words(rows[other], pivot, 2 * words);
    }
    return true;
}

bool indel_encoder_plan(indel_encoder* encoder, const indel_matrix* matrix, indel_pool* pool,
                        indel_error* error)
{
    *encoder = (indel_encoder){.matrix = matrix};
    order_rows(encoder);
    const size_t size = (size_t)encoder->gap * matrix->lift;
    if (size > MAX_GAP_BITS)
        return indel_fail(error,
                          "encoding would need a dense inverse of %zu bits, and the limit is %d: "
                          "lower n, or give variable_degrees more of degree 2",
                          size, MAX_GAP_BITS);
    encoder->words = (size + 63) / 64;
    encoder->remedy = indel_pool_take(pool, size, sizeof *encoder->remedy);
    uint64_t* rows = indel_pool_take(pool, size * 2 * encoder->words, sizeof *rows);
    uint8_t* word = indel_pool_take(pool, matrix->columns, matrix->lift);
    if (!indel_pool_check(pool, error))
        return false;
    for (size_t i = 0; i < size; i++)
        encoder->remedy[i] = rows + i * 2 * encoder->words;
    measure_gap(encoder, word);
    return eliminate(encoder->remedy, size, encoder->words) ||
           indel_fail(error, "the parity columns are dependent: try another seed");
}

void indel_encoder_run(const indel_encoder* encoder, uint8_t* word)
{
    const indel_matrix* m = encoder->matrix;
    const size_t lift = (size_t)m->lift;
    memset(word + (m->columns - m->rows) * lift, 0, m->rows * lift);
    substitute(encoder, word);

    uint64_t gap_bits[MAX_GAP_BITS / 64] = {0};
    uint8_t sum[INDEL_MAX_LIFT];
    for (int g = 0; g < encoder->gap; g++) {
        syndrome(m, encoder->gap_rows[g], word, sum);
        for (size_t z = 0; z < lift; z++)
            if (sum[z])
                add_words(gap_bits, encoder->remedy[g * lift + z], encoder->words);
    }
    for (int g = 0; g < encoder->gap; g++)
        for (size_t z = 0; z < lift; z++)
            word[encoder->gap_columns[g] * lift + z] = get_bit(gap_bits, g * lift + z);
    substitute(encoder, word);
}

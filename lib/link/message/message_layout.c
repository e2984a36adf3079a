/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every number here fixes bits on the wire. */
#include "link/message/message_layout.h"
#include "base/support/numbers.h"
#include "base/support/random.h"
#include "code/ldpc/construct.h"
#include "code/ldpc/ldpc_code.h"

enum {
    LIFT_DIGITS = 6,      /* binary ones, so the sizes are at most 3 % apart */
    LAST_SHORT_LIFT = 76, /* holds 200 bytes */
    FIRST_LONG_LIFT = 84,
    STRONG_COLUMNS = 32,
    SECOND_MARKER = 3,             /* of the pairs of bits in a group */
    SIZE_PERIOD = 4 * INDEL_GROUP, /* each fourth marker tells the size too */
    COMMON_SEED = 3,               /* these are below the wire's */
    SIZE_SEED = 1 << 16,
    STRONG_SIZE_SEED = 1 << 17
};

int indel_lift_after(int lift)
{
    int step = 1;
    while (lift >= step << LIFT_DIGITS)
        step *= 2;
    return lift == LAST_SHORT_LIFT ? FIRST_LONG_LIFT : lift + step;
}

/* The shortest codes need a lower rate, and can afford it. Long ones have 1/2, as `radio` does, or
 * 3/8 if they are strong. */
static int information_columns(indel_message_size size)
{
    if (size.strong)
        return (int)indel_min(8 + size.lift / 16, 12);
    return size.lift <= LAST_SHORT_LIFT ? 13 + size.lift / 8 : INDEL_MESSAGE_COLUMNS / 2;
}

size_t indel_size_capacity(indel_message_size size)
{
    return (size_t)(information_columns(size) * size.lift / 8);
}

indel_message_size indel_size_for(size_t bytes, bool strong)
{
    indel_message_size size = {INDEL_SMALLEST_LIFT, strong};
    while (indel_size_capacity(size) < bytes)
        size.lift = indel_lift_after(size.lift);
    return size;
}

int64_t indel_next_size_bit(int64_t bit)
{
    if (bit < INDEL_MESSAGE_HEAD) {
        bit = indel_max(bit, INDEL_MESSAGE_PREAMBLE);
        return bit + indel_max(0, INDEL_MARKER - bit % INDEL_GROUP);
    }
    return bit % SIZE_PERIOD < INDEL_MARKER ? bit : indel_round_up(bit, SIZE_PERIOD);
}

bool indel_is_strong_marker(int64_t bit)
{
    return bit >= INDEL_MESSAGE_HEAD && bit % INDEL_GROUP / INDEL_MARKER == SECOND_MARKER;
}

/* Markers are random: 01 and 10 alone give many constellations a mean, which misleads an equaliser.
 */
int indel_message_sign(indel_message_size size, int64_t bit)
{
    const bool tells_size = indel_next_size_bit(bit) == bit;
    const bool marker =
        bit % INDEL_GROUP < INDEL_MARKER || (size.strong && indel_is_strong_marker(bit));
    if ((tells_size && size.lift == 0) || (bit >= INDEL_MESSAGE_HEAD && !marker))
        return 0;
    const int own_seed = (size.strong ? STRONG_SIZE_SEED : SIZE_SEED) + size.lift;
    const uint64_t seed = INDEL_WIRE_SEED - (uint64_t)(tells_size ? own_seed : COMMON_SEED);
    return 2 * indel_random_bit(seed, (uint64_t)bit) - 1;
}

/* The parity columns have degree 2, but for one. */
static indel_ldpc_code* construct(indel_message_size size, indel_error* error)
{
    enum { HEAVY = 3 };
    const int heavy_degree = size.lift < 32 || size.strong ? 5 : 8;
    const int columns = size.strong ? STRONG_COLUMNS : INDEL_MESSAGE_COLUMNS;
    const int informing = information_columns(size), rows = columns - informing;
    indel_node_degrees nodes = {{0}, {0}};
    int edges = 0;
    for (int column = 0; column < columns; column++) {
        nodes.of_column[column] = column < HEAVY ? heavy_degree : column <= informing ? 3 : 2;
        edges += nodes.of_column[column];
    }
    for (int row = 0; row < rows; row++)
        nodes.of_row[row] = edges / rows + (row < edges % rows);
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    if (!code)
        return NULL;
    code->matrix =
        (indel_matrix){.lift = size.lift, .rows = rows, .columns = columns, .edge_count = edges};
    return indel_ldpc_code_complete(
        code, indel_matrix_draw(&code->matrix, &nodes, NULL, 1, &code->pool, error), error);
}

bool indel_message_code_init(indel_message_code* code, indel_message_size size, indel_error* error)
{
    int delays[INDEL_GROUP];
    for (int j = 0; j < INDEL_GROUP; j++)
        delays[j] = indel_message_sign(size, INDEL_MESSAGE_HEAD + j) ? INDEL_PILOT : 0;
    code->code = construct(size, error);
    code->scheme =
        code->code ? indel_scheme_create(code->code, delays, INDEL_GROUP, 1, error) : NULL;
    code->size = code->scheme ? size : (indel_message_size){0};
    return code->scheme;
}

void indel_message_code_free(indel_message_code* code)
{
    indel_scheme_destroy(code->scheme);
    indel_ldpc_code_destroy(code->code);
    *code = (indel_message_code){0};
}

#include "samples/front_end.h"

#include "support/numbers.h"
#include <math.h>
#include <string.h>

enum {
    BEHIND = INDEL_LONG_RADIUS * INDEL_BLOCK, /* items that are kept for the next ones' windows */
    AHEAD = BEHIND / 2,                       /* that a chunk waits for */
    ITEMS = INDEL_MOST_BLOCKS * INDEL_BLOCK / 2,
    LONGEST_CHUNK = ITEMS - 2 * BEHIND
};

struct indel_front_end {
    alignas(64) float raw[2][ITEMS], centred[2][ITEMS], values[2 * ITEMS];
    indel_block_levels levels;
    int8_t samples[2 * ITEMS];

    const indel_kernels* kernels;
    indel_history* history;
    indel_input kind;
    int64_t chunk;       /* items that are passed on together */
    int64_t done, count; /* of the items in `raw` */
    float phasor[2];
};

indel_front_end* indel_front_end_create(const indel_kernels* kernels, indel_history* history,
                                        indel_pool* pool)
{
    indel_front_end* f = indel_pool_reserve(pool, 1, sizeof *f);
    if (f) {
        f->kernels = kernels;
        f->history = history;
        indel_front_end_start(f, INDEL_INPUT_BITS, 0);
    }
    return f;
}

void indel_front_end_start(indel_front_end* front_end, indel_input kind, int64_t lag)
{
    const int64_t items = (lag / indel_item_bits(kind) - AHEAD) / AHEAD * AHEAD;
    indel_history_restart(front_end->history, kind);
    front_end->kind = kind;
    front_end->chunk = indel_max(AHEAD, indel_min(items, LONGEST_CHUNK));
    front_end->done = front_end->count = 0;
    front_end->phasor[0] = 1;
    front_end->phasor[1] = 0;
}

static int parts_of(const indel_front_end* f)
{
    return f->kind == INDEL_INPUT_SOFT ? 1 : 2;
}

static int bits_of(const indel_front_end* f)
{
    return indel_item_bits(f->kind);
}

int64_t indel_front_end_position(const indel_front_end* front_end)
{
    return front_end->history->end + (front_end->count - front_end->done) * bits_of(front_end);
}

int64_t indel_front_end_items_to(const indel_front_end* front_end, int64_t position, bool flushing)
{
    const indel_front_end* f = front_end;
    int64_t items = (position - f->history->end + bits_of(f) - 1) / bits_of(f);
    if (items > 0 && !flushing && f->kind != INDEL_INPUT_BITS)
        items = (items + f->chunk - 1) / f->chunk * f->chunk + AHEAD;
    return indel_max(0, items - (f->count - f->done));
}

/* Returns a value for each bit. */
static float* condition(indel_front_end* f, int blocks)
{
    for (int part = 0; part < parts_of(f); part++) {
        for (int64_t i = f->count; i < blocks * INDEL_BLOCK; i++)
            f->raw[part][i] = NAN;
        f->kernels->remove_offset(f->raw[part], blocks, f->centred[part]);
    }
    if (f->kind == INDEL_INPUT_SOFT)
        return f->centred[0];
    f->kernels->square_up(f->centred[0], f->centred[1], blocks, 2 * bits_of(f), f->phasor,
                          f->values);
    return f->values;
}

static void note_levels(indel_front_end* f, int64_t from, int64_t to)
{
    const indel_block_levels* levels = &f->levels;
    indel_levels* sum = NULL;
    for (int64_t b = from / INDEL_BLOCK, noted = -1; b * INDEL_BLOCK < to; b++) {
        const int64_t position = f->history->end + indel_max(0, b * INDEL_BLOCK - from);
        if (!sum || position / INDEL_NOTE_SAMPLES != noted)
            sum = &indel_history_note(f->history, position)->levels;
        noted = position / INDEL_NOTE_SAMPLES;
        *sum =
            (indel_levels){sum->signal + levels->signal[b], sum->noise + levels->noise[b],
                           sum->gain + levels->gain[b], sum->count + (float)(levels->noise[b] > 0)};
    }
}

/* Passes on all but the last few items. */
static void pass_on(indel_front_end* f, int64_t held_back)
{
    const int blocks = (int)(f->count + INDEL_BLOCK - 1) / INDEL_BLOCK;
    const int64_t from = f->done * bits_of(f);
    const int64_t to = (f->count - held_back) * bits_of(f);
    f->kernels->weigh(condition(f, blocks), blocks * bits_of(f), &f->levels, f->samples);
    note_levels(f, from, to);
    indel_history_append(f->history, f->samples + from, to - from);

    f->done = indel_min(BEHIND, f->count - held_back);
    for (int part = 0; part < parts_of(f); part++)
        memmove(f->raw[part], f->raw[part] + f->count - held_back - f->done,
                (f->done + held_back) * sizeof(float));
    f->count = f->done + held_back;
}

void indel_front_end_flush(indel_front_end* front_end)
{
    if (front_end->count > front_end->done)
        pass_on(front_end, 0);
}

static void take_bits(indel_front_end* f, const uint8_t* bits, int64_t count)
{
    int8_t* restrict samples = f->samples;
    for (int64_t i = 0; i < count; i++)
        samples[i] = (int8_t)(bits[i] ? INDEL_FULL_SCALE : -INDEL_FULL_SCALE);
    indel_history_append(f->history, samples, count);
}

static void take_floats(indel_front_end* f, const float* values, int64_t count)
{
    if (parts_of(f) == 1)
        memcpy(f->raw[0] + f->count, values, count * sizeof *values);
    else
        f->kernels->separate(values, (int)count, f->raw[0] + f->count, f->raw[1] + f->count);
    f->count += count;
    if (f->count == f->done + f->chunk + AHEAD)
        pass_on(f, AHEAD);
}

void indel_front_end_write(indel_front_end* front_end, const void* items, size_t count)
{
    indel_front_end* f = front_end;
    for (int64_t done = 0, run; done < (int64_t)count; done += run) {
        run = indel_min((int64_t)count - done, f->done + f->chunk + AHEAD - f->count);
        if (f->kind == INDEL_INPUT_BITS)
            take_bits(f, (const uint8_t*)items + done, run);
        else
            take_floats(f, (const float*)items + done * parts_of(f), run);
    }
}

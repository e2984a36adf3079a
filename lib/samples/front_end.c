#include "samples/front_end.h"

#include "samples/carrier.h"
#include "samples/levels.h"
#include "support/numbers.h"
#include <math.h>

enum {
    CONTEXT = INDEL_LONG_RADIUS * INDEL_BLOCK, /* items that are kept for the next ones' windows */
    ITEMS = INDEL_MOST_BLOCKS * INDEL_BLOCK / 2
};

static const float LARGEST = 1e15F;

struct indel_front_end {
    indel_history* history;
    indel_input kind;
    int64_t done, count; /* of the items in `raw` */
    float angle;
    float raw[2][ITEMS], centred[2][ITEMS], values[2 * ITEMS];
    indel_levels levels[INDEL_MOST_BLOCKS];
    int8_t samples[2 * ITEMS];
};

indel_front_end* indel_front_end_create(indel_history* history, indel_pool* pool)
{
    indel_front_end* f = indel_pool_reserve(pool, 1, sizeof *f);
    if (f) {
        f->history = history;
        indel_front_end_start(f, INDEL_INPUT_BITS);
    }
    return f;
}

void indel_front_end_start(indel_front_end* front_end, indel_input kind)
{
    indel_history_restart(front_end->history, kind != INDEL_INPUT_BITS);
    front_end->kind = kind;
    front_end->done = front_end->count = 0;
    front_end->angle = 0;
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

int64_t indel_front_end_items_to(const indel_front_end* front_end, int64_t position)
{
    const int64_t missing = indel_max(0, position - indel_front_end_position(front_end));
    return (missing + bits_of(front_end) - 1) / bits_of(front_end);
}

/* Returns a value for each bit. */
static float* condition(indel_front_end* f, int blocks)
{
    for (int part = 0; part < parts_of(f); part++) {
        memcpy(f->centred[part], f->raw[part], f->count * sizeof(float));
        for (int64_t i = f->count; i < blocks * INDEL_BLOCK; i++)
            f->centred[part][i] = NAN;
        indel_remove_offset(f->centred[part], blocks);
    }
    if (f->kind != INDEL_INPUT_SOFT)
        f->angle = indel_square_up(f->centred[0], f->centred[1], blocks, 2 * bits_of(f), f->angle);
    if (f->kind != INDEL_INPUT_QPSK)
        return f->centred[0];
    for (int64_t i = 0; i < blocks * INDEL_BLOCK; i++) {
        f->values[2 * i] = f->centred[0][i];
        f->values[2 * i + 1] = f->centred[1][i];
    }
    return f->values;
}

static void quantize(const float* values, float gain, int8_t* restrict samples)
{
    for (int i = 0; i < INDEL_BLOCK; i++) {
        const float raised = values[i] * gain + (INDEL_FULL_SCALE + 0.5F);
        const float floored = raised > 0 ? raised : 0;
        samples[i] =
            (int8_t)((int)(floored < 2 * INDEL_FULL_SCALE ? floored : 2 * INDEL_FULL_SCALE) -
                     INDEL_FULL_SCALE);
    }
}

/* Passes on all but the last few items. */
static void pass_on(indel_front_end* f, int64_t held_back)
{
    const int blocks = (int)(f->count + INDEL_BLOCK - 1) / INDEL_BLOCK;
    const int64_t from = f->done * bits_of(f);
    const int64_t to = (f->count - held_back) * bits_of(f);
    float* values = condition(f, blocks);
    indel_measure_levels(values, blocks * bits_of(f), f->levels);
    for (int64_t at = from / INDEL_BLOCK * INDEL_BLOCK; at < to; at += INDEL_BLOCK) {
        const indel_levels here = f->levels[at / INDEL_BLOCK];
        quantize(values + at, here.gain * INDEL_SAMPLE_UNIT, f->samples + at);
        indel_levels* sum =
            &indel_history_note(f->history, f->history->end + indel_max(0, at - from))->levels;
        *sum = (indel_levels){sum->signal + here.signal, sum->noise + here.noise,
                              sum->gain + here.gain, sum->count + here.count};
    }
    indel_history_append(f->history, f->samples + from, to - from);

    f->done = indel_min(CONTEXT, f->count - held_back);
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

static float bounded(float value)
{
    const float floored = value < -LARGEST ? -LARGEST : value;
    return floored > LARGEST ? LARGEST : floored;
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
    float* restrict first = f->raw[0] + f->count;
    float* restrict second = f->raw[1] + f->count;
    for (int64_t i = 0; parts_of(f) == 1 && i < count; i++)
        first[i] = bounded(values[i]);
    for (int64_t i = 0; parts_of(f) == 2 && i < count; i++) {
        first[i] = bounded(values[2 * i]);
        second[i] = bounded(values[2 * i + 1]);
    }
    f->count += count;
    if (f->count == ITEMS)
        pass_on(f, CONTEXT / 2);
}

void indel_front_end_write(indel_front_end* front_end, const void* items, size_t count)
{
    indel_front_end* f = front_end;
    for (int64_t done = 0, run; done < (int64_t)count; done += run) {
        run = indel_min((int64_t)count - done, ITEMS - f->count);
        if (f->kind == INDEL_INPUT_BITS)
            take_bits(f, (const uint8_t*)items + done, run);
        else
            take_floats(f, (const float*)items + done * parts_of(f), run);
    }
}

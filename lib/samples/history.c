#include "samples/history.h"

#include "support/numbers.h"
#include <math.h>
#include <string.h>

void indel_history_init(indel_history* history, int64_t depth, int64_t ahead, indel_pool* pool)
{
    const int64_t notes = (depth + ahead) / INDEL_NOTE_SAMPLES + 3;
    *history = (indel_history){.capacity = notes * INDEL_NOTE_SAMPLES, .depth = depth};
    history->ring = indel_pool_reserve(pool, history->capacity, 1);
    history->notes = indel_pool_reserve(pool, notes, sizeof *history->notes);
}

void indel_history_restart(indel_history* history, indel_input kind)
{
    history->end = history->noted = 0;
    history->hinted = false;
    history->alphabet = indel_input_alphabet(kind);
    history->weighting = kind == INDEL_INPUT_BITS ? INDEL_BY_SIGN : INDEL_BY_LEVELS;
}

void indel_history_append(indel_history* history, const int8_t* samples, int64_t count)
{
    for (int64_t run; count > 0; samples += run, count -= run) {
        const int64_t at = history->end % history->capacity;
        run = indel_min(count, history->capacity - at);
        memcpy(history->ring + at, samples, run);
        history->end += run;
    }
}

const int8_t* indel_history_read(const indel_history* history, int64_t first, int64_t count,
                                 int8_t* room)
{
    const int64_t from = indel_max(first, indel_max(0, history->end - history->depth));
    const int64_t to = indel_min(first + count, history->end);
    const int64_t at = from % history->capacity;
    const int64_t run = indel_min(to - from, history->capacity - at);
    if (run == count)
        return history->ring + at;
    memset(room, 0, count);
    if (run > 0) {
        memcpy(room + (from - first), history->ring + at, run);
        memcpy(room + (from - first) + run, history->ring, to - from - run);
    }
    return room;
}

indel_note* indel_history_note(indel_history* history, int64_t position)
{
    const int64_t notes = history->capacity / INDEL_NOTE_SAMPLES;
    for (; history->noted <= position / INDEL_NOTE_SAMPLES; history->noted++)
        history->notes[history->noted % notes] = (indel_note){.suspect = false};
    return &history->notes[position / INDEL_NOTE_SAMPLES % notes];
}

void indel_history_suspect(indel_history* history, int64_t position)
{
    history->hinted = indel_history_note(history, position)->suspect = true;
}

/* A note counts once all its samples are there, so that it is the same to every reader. */
static const indel_note* find_note(const indel_history* h, int64_t position)
{
    const int64_t index = position / INDEL_NOTE_SAMPLES;
    const bool kept = position >= indel_max(0, h->end - h->depth) && index < h->noted &&
                      index < h->end / INDEL_NOTE_SAMPLES;
    return kept ? &h->notes[index % (h->capacity / INDEL_NOTE_SAMPLES)] : NULL;
}

bool indel_history_is_suspect(const indel_history* history, int64_t position)
{
    const indel_note* note = history->hinted ? find_note(history, position) : NULL;
    return note && note->suspect;
}

indel_levels indel_history_levels(const indel_history* history, int64_t first, int64_t count)
{
    indel_levels sum = {0};
    for (int64_t position = first; position < first + count; position += INDEL_NOTE_SAMPLES) {
        const indel_note* note = find_note(history, position);
        if (note) {
            sum.signal += note->levels.signal;
            sum.noise += note->levels.noise;
            sum.gain += note->levels.gain;
            sum.count += note->levels.count;
        }
    }
    return sum;
}

double indel_levels_snr_db(indel_levels levels, indel_input kind)
{
    const double ratio = levels.signal / levels.noise * (double)indel_item_bits(kind) / 2;
    return levels.signal > 0 ? 10 * log10(ratio) : NAN;
}

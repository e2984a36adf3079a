#include "sync/marks.h"

#include "support/numbers.h"

void indel_marks_init(indel_marks* marks, const indel_scheme* scheme, int64_t capacity,
                      indel_pool* pool)
{
    *marks = (indel_marks){.scheme = scheme, .capacity = capacity};
    marks->places = indel_pool_take(pool, capacity, sizeof *marks->places);
    indel_marks_next_burst(marks);
}

void indel_marks_next_burst(indel_marks* marks)
{
    marks->first = marks->frames = 0;
    marks->codewords = INT64_MAX;
    marks->over = false;
}

/* The index that a frame with this number has in the burst, or -1 if it cannot be part of it. */
static int64_t index_in_burst(const indel_marks* m, long number)
{
    if (number < -m->scheme->max_delay)
        return -1;
    if (number >= 0)
        return number >= m->frames && number < m->codewords ? number : -1;
    const int64_t index = indel_min(m->codewords, m->frames) + m->scheme->max_delay + number;
    return m->frames > 0 && index >= m->frames ? index : -1;
}

static void end_burst(indel_marks* m)
{
    if (m->frames > 0) {
        m->codewords = indel_min(m->codewords, m->frames);
        m->over = true;
    }
}

static void close_frame(indel_marks* m, int64_t position)
{
    const int64_t index = m->open ? index_in_burst(m, m->number) : -1;
    m->open = false;
    if (index < 0)
        return;
    if (m->frames == 0) {
        m->first = index;
        m->burst_start = m->start;
    }
    if (m->number < 0)
        m->codewords = indel_min(m->codewords, m->frames);
    m->places[index % m->capacity] = (indel_frame_place){index, m->start, position - m->start};
    m->frames = index + 1;
}

void indel_marks_add(indel_marks* marks, long number, int64_t position)
{
    close_frame(marks, position);
    if (index_in_burst(marks, number) < 0)
        end_burst(marks);
    marks->open = true;
    marks->number = number;
    marks->start = position;
}

void indel_marks_finish(indel_marks* marks, int64_t position)
{
    close_frame(marks, position);
    end_burst(marks);
}

const indel_frame_place* indel_marks_find(const indel_marks* marks, int64_t frame)
{
    const indel_frame_place* place = &marks->places[frame % marks->capacity];
    const bool current = place->index == frame && place->start >= marks->burst_start;
    return frame < marks->frames && current ? place : NULL;
}

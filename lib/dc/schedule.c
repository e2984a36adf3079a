#include "dc/schedule.h"

#include "support/numbers.h"
#include <math.h>

enum {
    HOPELESS = 2,    /* with this many failures in a row, a pass has lost its pilots */
    SPARE_FRAMES = 8 /* for a search that resumes where a pass began to fail */
};

int64_t indel_frame_room(const indel_scheme* scheme)
{
    return (int64_t)(scheme->n + scheme->n / 8) + 768;
}

indel_schedule indel_schedule_make(const indel_scheme* scheme, int retries, int64_t samples)
{
    const int64_t most = samples / indel_frame_room(scheme);
    return (indel_schedule){.retries = retries,
                            .memory =
                                scheme->max_delay > 0 ? indel_min(scheme->burst_length, most) : 0,
                            .resumes = scheme->standing,
                            .first_lost = INDEL_NONE};
}

int64_t indel_schedule_frames(const indel_schedule* schedule, const indel_scheme* scheme)
{
    return schedule->memory + scheme->max_delay + 1 + SPARE_FRAMES;
}

void indel_schedule_start(indel_schedule* schedule, int direction, int64_t index, int64_t codewords)
{
    schedule->direction = direction;
    schedule->index = index;
    schedule->codewords = codewords;
    schedule->failures = schedule->attempt = 0;
    schedule->front = schedule->owed = 0;
}

void indel_schedule_set_refining(indel_schedule* schedule, bool refining)
{
    schedule->refining = refining;
}

void indel_schedule_pause(indel_schedule* schedule)
{
    schedule->direction = 0;
}

/* Detecting again goes on while it makes the decoder surer. A path that is refined too can take a
 * few attempts to show that. Its first attempt sets no standard, since that took short cuts, which
 * can make the decoder sure and wrong. */
static bool worth_another_attempt(indel_schedule* s, const indel_wire* wire)
{
    if (s->attempt >= s->retries || s->failures >= HOPELESS)
        return false;
    const float before = s->attempt > (s->refining ? 1 : 0) ? s->confidence : 0;
    s->confidence = 0;
    for (size_t j = 0; j < wire->scheme->n; j++)
        s->confidence += fabsf(wire->values[j]);
    return s->confidence > (s->refining ? 0.8F : 1.005F) * before;
}

/* A short outage is let go, so that output need not wait for the burst's end, unless that is near.
 */
static void note_losses(indel_schedule* s, bool converged)
{
    if (!converged && s->first_lost == INDEL_NONE)
        s->first_lost = s->index;
    if (converged && (s->resumes || s->index - s->first_lost < INDEL_SHORT_OUTAGE) &&
        s->codewords == INT64_MAX)
        s->first_lost = INDEL_NONE;
}

static int oldest_owed(const indel_schedule* s)
{
    return s->owed ? 32 - __builtin_clz(s->owed) : 0;
}

bool indel_schedule_revisit(indel_schedule* schedule)
{
    const int back = oldest_owed(schedule);
    if (back == 0)
        return false;
    schedule->owed ^= 1U << (back - 1);
    schedule->front = schedule->index;
    schedule->index -= back;
    schedule->attempt = 1;
    schedule->confidence = 0;
    return true;
}

static void note_debts(indel_schedule* s, bool converged)
{
    const bool revisits = s->refining && s->retries > 0 && s->memory > INDEL_REVISIT_LAG;
    s->owed = s->owed << 1 | (revisits && !converged);
    if (converged && oldest_owed(s) > INDEL_REVISIT_LAG)
        indel_schedule_revisit(s);
    s->owed &= (1U << INDEL_REVISIT_LAG) - 1;
}

int64_t indel_schedule_unsettled(const indel_schedule* schedule)
{
    if (schedule->first_lost != INDEL_NONE)
        return schedule->index - schedule->memory;
    return schedule->index - (schedule->front > 0 ? 0 : oldest_owed(schedule));
}

void indel_schedule_advance(indel_schedule* schedule, const indel_wire* wire, bool converged)
{
    if (!converged && worth_another_attempt(schedule, wire)) {
        schedule->attempt++;
        return;
    }
    schedule->attempt = 0;
    if (schedule->front > 0) {
        schedule->index = schedule->front;
        schedule->front = 0;
        return;
    }
    schedule->failures = converged ? 0 : schedule->failures + 1;
    if (schedule->direction > 0)
        note_losses(schedule, converged);
    schedule->index += schedule->direction;
    if (schedule->direction > 0)
        note_debts(schedule, converged);
}

bool indel_schedule_backward_is_over(const indel_schedule* schedule)
{
    const int64_t lowest =
        indel_max(indel_max(schedule->first_lost, 0), schedule->codewords - schedule->memory);
    return schedule->index < lowest || schedule->failures >= HOPELESS;
}

indel_event indel_schedule_settle(indel_schedule* schedule, int64_t codewords)
{
    schedule->direction = 0;
    schedule->codewords = codewords;
    schedule->first_lost = INDEL_NONE;
    return INDEL_SETTLED;
}

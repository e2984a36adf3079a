#include "bare/bare.h"

#include "bare/follower.h"
#include "bare/identify.h"
#include "samples/front_end.h"
#include "support/numbers.h"

struct indel_bare {
    indel_pool pool;
    const indel_scheme* scheme;
    indel_schedule* schedule;
    indel_wire* wire;
    indel_history history;
    indel_front_end* front_end;
    indel_acquisition acquisition;
    indel_follower follower;

    indel_input kind;
    bool finishing;
    int64_t horizon; /* the position up to which samples are wanted */

    enum {
        SEARCHING,
        FOUND,       /* but the burst before has yet to be settled */
        IDENTIFYING, /* the codeword before a tail */
        FOLLOWING
    } state;
    int64_t reached;     /* by the forward pass, while a tail is identified */
    int64_t broke_at;    /* where the forward pass began to fail */
    int64_t burst_start; /* in the stream */
    struct {
        int64_t codewords, end;
    } finished; /* the burst that a forward pass has just got through */
    bool inverted;
    double gain; /* from the input to the history's LLRs */
};

indel_bare* indel_bare_create(indel_schedule* schedule, indel_wire* wire, indel_error* error)
{
    indel_bare* b = indel_object_create(sizeof *b, error);
    if (!b)
        return NULL;
    b->scheme = wire->scheme;
    b->schedule = schedule;
    b->wire = wire;
    b->gain = 1;
    const int64_t kept = indel_schedule_frames(schedule, b->scheme) * indel_frame_room(b->scheme);
    indel_history_init(&b->history, kept + 3 * INDEL_MAX_JUMP, &b->pool);
    b->front_end = indel_front_end_create(&b->history, &b->pool);
    indel_follower_init(&b->follower, &b->history, schedule, wire, &b->pool);
    indel_acquisition_init(&b->acquisition, &b->follower.burst, &b->follower.pilots, &b->pool);
    if (indel_pool_check(&b->pool, error))
        return b;
    indel_bare_destroy(b);
    return NULL;
}

void indel_bare_destroy(indel_bare* bare)
{
    if (bare)
        indel_pool_free(bare->pool);
}

void indel_bare_set_rates(indel_bare* bare, const indel_model* rates)
{
    indel_estimator_set_rates(&bare->follower.estimator, rates);
}

void indel_bare_start(indel_bare* bare, indel_input kind)
{
    bare->kind = kind;
    bare->finishing = false;
    bare->horizon = bare->finished.codewords = 0;
    bare->state = SEARCHING;
    bare->follower.qpsk = kind == INDEL_INPUT_QPSK;
    indel_front_end_start(bare->front_end, kind);
    indel_acquisition_start(&bare->acquisition, kind == INDEL_INPUT_QPSK);
}

indel_input indel_bare_input(const indel_bare* bare)
{
    return bare->kind;
}

static int bits_in_item(const indel_bare* b)
{
    return b->kind == INDEL_INPUT_QPSK ? 2 : 1;
}

int64_t indel_bare_wanted(const indel_bare* bare)
{
    const int64_t missing = indel_max(0, bare->horizon - indel_front_end_position(bare->front_end));
    return (missing + bits_in_item(bare) - 1) / bits_in_item(bare);
}

void indel_bare_write(indel_bare* bare, indel_samples samples)
{
    indel_front_end_write(bare->front_end, samples.items, samples.count);
}

/* Filters delay the jump itself by some tens of samples after its tag. */
void indel_bare_hint_jump(indel_bare* bare)
{
    const int64_t position = indel_front_end_position(bare->front_end);
    indel_history_note(&bare->history, position + INDEL_NOTE_SAMPLES / 4)->suspect = true;
}

void indel_bare_finish(indel_bare* bare)
{
    bare->finishing = true;
}

static indel_event ask_for(indel_bare* b, int64_t position)
{
    b->horizon = position;
    return INDEL_MOVED;
}

static indel_event settle(indel_bare* b, int64_t codewords)
{
    b->state = b->state == FOUND ? FOUND : SEARCHING;
    return indel_schedule_settle(b->schedule, codewords);
}

/* A burst that broke off waits for its tail, while that could still be decoded. */
static indel_event search(indel_bare* b)
{
    const int64_t position = b->acquisition.position;
    const bool at_end = b->finishing && position >= b->history.end;
    if (b->schedule->first_lost != INDEL_NONE &&
        (at_end || b->schedule->memory == 0 || position > b->broke_at + b->history.capacity))
        return settle(b, b->schedule->index);
    if (at_end)
        return INDEL_STARVED;
    if (!b->finishing && b->history.end < indel_acquisition_needs(&b->acquisition))
        return ask_for(b, indel_acquisition_needs(&b->acquisition));
    if (b->schedule->memory == 0)
        b->acquisition.tails_from = INT64_MAX;
    b->state = indel_acquisition_step(&b->acquisition) ? FOUND : SEARCHING;
    return INDEL_MOVED;
}

/* A tail's filler is the same after any number of codewords, but the last one's scrambler tells
 * that number. Until then the burst is taken to be too long for its head to reach the tail. */
static indel_event start_pass(indel_bare* b)
{
    const indel_find* find = &b->acquisition.find;
    if (!find->tail && b->schedule->first_lost != INDEL_NONE)
        return settle(b, b->schedule->index);
    const int64_t assumed = 2 * (b->scheme->max_delay + 1);
    b->reached = b->schedule->index;
    b->finished.codewords = find->tail ? b->finished.codewords : 0;
    b->state = find->tail ? IDENTIFYING : FOLLOWING;
    if (find->tail)
        indel_schedule_start(b->schedule, -1, assumed - 1, assumed);
    else
        indel_schedule_start(b->schedule, 1, 0, INT64_MAX);
    indel_follower_start(&b->follower, find);
    return INDEL_MOVED;
}

/* Samples that were added in a tail put its end later than it was thought to be. */
static bool is_finished(const indel_bare* b, int64_t codewords, int64_t end)
{
    const int64_t length = (codewords + b->scheme->max_delay) * (int64_t)b->scheme->n;
    return codewords == b->finished.codewords && end - b->finished.end < length * 3 / 4;
}

static indel_event identify(indel_bare* b)
{
    const indel_find* find = &b->acquisition.find;
    const int64_t last = indel_identify_index(b->scheme, b->wire->values);
    if (b->schedule->first_lost > last + 1) {
        /* That is another burst, or none can be made out: settle the broken one and come back. */
        b->state = FOUND;
        return settle(b, b->reached);
    }
    const int64_t end = find->position - find->bit;
    b->acquisition.tails_from = end + (int64_t)b->scheme->n / 2;
    if (last < 0 || is_finished(b, last + 1, end)) {
        b->state = SEARCHING;
        indel_schedule_start(b->schedule, 0, b->reached, 0);
        return INDEL_MOVED;
    }
    b->state = FOLLOWING;
    indel_schedule_start(b->schedule, -1, last, last + 1);
    indel_follower_renumber(&b->follower);
    return INDEL_MOVED;
}

/* The search resumes where the first frame that failed was last held. */
static indel_event break_off(indel_bare* b)
{
    b->acquisition.position = indel_max(b->acquisition.position, b->broke_at);
    b->schedule->direction = 0;
    b->state = SEARCHING;
    return b->schedule->failures > 0 ? INDEL_MOVED : settle(b, b->schedule->index);
}

/* The schedule's index is that of the first frame of the tail. */
static indel_event end_forward(indel_bare* b)
{
    if (b->schedule->failures > 0)
        return break_off(b);
    const int64_t n = (int64_t)b->scheme->n;
    const int64_t end =
        indel_follower_position(&b->follower, b->schedule->index + b->scheme->max_delay);
    b->acquisition.position = indel_max(b->acquisition.position, end - 3 * n / 4);
    b->acquisition.tails_from = end + n / 2;
    b->finished.codewords = b->schedule->index;
    b->finished.end = end;
    return settle(b, b->schedule->index);
}

static indel_event follow(indel_bare* b)
{
    const indel_schedule* s = b->schedule;
    const bool forward = s->direction > 0;
    if (!forward && b->state == FOLLOWING && indel_schedule_backward_is_over(s))
        return settle(b, s->codewords);
    if (forward && s->index == b->scheme->burst_length)
        return end_forward(b);
    const int64_t middle =
        indel_follower_position(&b->follower, s->index) + (int64_t)b->scheme->n / 2;
    if (forward &&
        (s->failures >= INDEL_SHORT_OUTAGE || (b->finishing && middle >= b->history.end)))
        return break_off(b);

    const int64_t needed = indel_follower_detect(&b->follower, b->finishing);
    if (needed > 0)
        return ask_for(b, needed);
    if (b->state == IDENTIFYING)
        return identify(b);
    if (forward && s->failures == 0)
        b->broke_at = indel_follower_held_to(&b->follower, s->index);
    if (forward && s->index > 0 && s->attempt == 0 &&
        indel_identify_tail(b->scheme, b->wire->values))
        return end_forward(b);
    return INDEL_DETECTED;
}

indel_event indel_bare_step(indel_bare* bare)
{
    if (!bare->finishing && indel_bare_wanted(bare) > 0)
        return INDEL_STARVED;
    indel_front_end_flush(bare->front_end);
    return bare->state == SEARCHING ? search(bare)
           : bare->state == FOUND   ? start_pass(bare)
                                    : follow(bare);
}

int indel_bare_observe(indel_bare* bare, indel_observation* observation,
                       indel_conditions* conditions)
{
    indel_bare* b = bare;
    const int64_t n = (int64_t)b->scheme->n;
    const int64_t position = indel_follower_position(&b->follower, b->schedule->index);
    if (b->schedule->direction > 0) {
        b->burst_start = b->schedule->index == 0 ? position : b->burst_start;
        observation->placed = true;
        observation->position = position / bits_in_item(b);
        observation->drift = position - b->schedule->index * n - b->burst_start;
    }
    const indel_levels levels = indel_history_levels(&b->history, position, n);
    b->inverted = indel_follower_is_inverted(&b->follower);
    b->gain = levels.count > 0 ? levels.gain / levels.count : 1;
    *conditions = (indel_conditions){
        .symbol_bits = b->follower.estimator.model.faults.symbol_bits,
        .snr_db = levels.signal > 0
                      ? 10 * log10f(levels.signal / levels.noise * bits_in_item(b) / 2)
                      : NAN,
        .phase_slips = (uint64_t)b->follower.events.turns,
        .jumps = (uint64_t)b->follower.events.jumps};
    return indel_follower_frames(&b->follower);
}

indel_estimate indel_bare_estimate(const indel_bare* bare)
{
    const indel_link_model* model = &bare->follower.estimator.model;
    return (indel_estimate){model->rates, model->scale > 0 ? model->scale * bare->gain : 1,
                            bare->inverted};
}

void indel_bare_learn(indel_bare* bare)
{
    indel_follower_learn(&bare->follower);
}

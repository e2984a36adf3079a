#include "bare/bare.h"

#include "bare/dump.h"
#include "bare/follower.h"
#include "bare/identify.h"
#include "support/numbers.h"

struct indel_bare {
    indel_pool pool;
    const indel_scheme* scheme;
    int number; /* of the scheme, among the listener's */
    indel_listener* listener;
    indel_acquisition* acquisition; /* the listener's */
    indel_schedule* schedule;
    indel_wire* wire;
    indel_follower follower;
    indel_dump dump;

    enum {
        SEARCHING,
        IDENTIFYING, /* the codeword before a tail */
        FOLLOWING
    } state;
    int64_t reached;     /* by the forward pass, while a tail is identified */
    int64_t broke_at;    /* where the forward pass began to fail */
    int64_t held_to;     /* where its path was last held */
    bool still_held;     /* that was among its latest frames */
    int64_t burst_start; /* in the stream; INT64_MAX until it is known */
    int64_t found_at;
    bool joined; /* by its standing pilots */
    bool tried;  /* this pass has detected a codeword */
    struct {
        int64_t tile, position;
    } inspected; /* the last that was found on the path; no other burst begins before it */
    bool inverted;
    double gain; /* from the input to the history's LLRs */
};

indel_bare* indel_bare_create(indel_listener* listener, indel_schedule* schedule, indel_wire* wire,
                              indel_error* error)
{
    indel_bare* b = indel_object_create(sizeof *b, error);
    if (!b)
        return NULL;
    b->scheme = wire->scheme;
    b->listener = listener;
    b->acquisition = &listener->acquisition;
    b->schedule = schedule;
    b->wire = wire;
    b->gain = 1;
    indel_follower_init(&b->follower, &listener->history, schedule, wire, &b->pool);
    b->number =
        indel_acquisition_add(b->acquisition, &b->follower.burst, schedule->memory > 0, &b->pool);
    if (indel_pool_check(&b->pool, error) && indel_dump_init(&b->dump, &b->pool, error))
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

static indel_event ask_for(indel_bare* b, int64_t position)
{
    indel_listener_want(b->listener, position);
    return INDEL_MOVED;
}

static void end_pass(indel_bare* b)
{
    const bool failed = b->state != SEARCHING && !b->follower.decoded;
    indel_listener_end_pass(b->listener,
                            failed ? b->found_at + b->acquisition->half_latency[b->number] : 0);
    b->state = SEARCHING;
}

static indel_event settle(indel_bare* b, int64_t codewords)
{
    end_pass(b);
    return indel_schedule_settle(b->schedule, codewords);
}

void indel_bare_abandon(indel_bare* bare)
{
    settle(bare, 0);
}

/* A tail's filler is the same after any number of codewords, but the last one's scrambler tells
 * that number. Until then the burst is taken to be too long for its head to reach the tail. */
static indel_event start_pass(indel_bare* b)
{
    const indel_find taken = indel_listener_take(b->listener), *find = &taken;
    const int64_t assumed = 2 * (b->scheme->max_delay + 1);
    b->reached = b->schedule->index;
    b->found_at = find->position;
    b->tried = false;
    b->joined = find->landmark == INDEL_STANDING;
    if (find->landmark == INDEL_TAIL) {
        b->state = IDENTIFYING;
        indel_schedule_start(b->schedule, -1, assumed - 1, assumed);
    } else {
        b->state = FOLLOWING;
        b->burst_start = INT64_MAX;
        b->broke_at = b->held_to = b->acquisition->position;
        indel_schedule_start(b->schedule, 1, find->frame, INT64_MAX);
    }
    indel_follower_start(&b->follower, find);
    b->inspected.tile = b->follower.anchor.tile;
    b->inspected.position = b->follower.anchor.waypoint.position;
    return INDEL_MOVED;
}

/* A burst that broke off waits for its tail, while that could still be decoded. */
static indel_event search(indel_bare* b)
{
    indel_listener* l = b->listener;
    const indel_find* find = &b->listener->find;
    const int64_t position = b->acquisition->position;
    const bool at_end = indel_listener_is_at_end(l);
    const bool other = l->found && (find->scheme != b->number || find->landmark != INDEL_TAIL);
    if (b->schedule->first_lost != INDEL_NONE &&
        (at_end || other || b->schedule->memory == 0 || position > b->broke_at + l->history.depth))
        return settle(b, b->schedule->index);
    if (l->found)
        return find->scheme == b->number && !indel_listener_has_stopped(l) ? start_pass(b)
                                                                           : INDEL_STARVED;
    if (at_end)
        return INDEL_STARVED;
    if (!l->finishing && l->history.end < indel_acquisition_needs(b->acquisition))
        return ask_for(b, indel_acquisition_needs(b->acquisition));
    indel_listener_search(l, b->schedule->first_lost != INDEL_NONE);
    return INDEL_MOVED;
}

/* Samples that were added in a tail put its end later than it was thought to be. */
static bool is_finished(const indel_bare* b, int64_t codewords, int64_t end)
{
    const int64_t length = (codewords + b->scheme->max_delay) * (int64_t)b->scheme->n;
    return codewords == b->listener->finished.codewords &&
           end - b->listener->finished.end < length * 3 / 4;
}

static void pass_over(indel_bare* b, int64_t burst_end)
{
    indel_acquisition_pass_over(b->acquisition, burst_end + (int64_t)b->scheme->n / 2, burst_end);
}

static indel_event identify(indel_bare* b)
{
    const indel_find* find = &b->listener->find;
    const int64_t last = indel_identify_index(b->scheme, b->wire->values);
    if (b->schedule->first_lost > last + 1) {
        /* That is another burst, or none can be made out: settle the broken one and come back. */
        indel_listener_put_back(b->listener);
        return settle(b, b->reached);
    }
    const int64_t end = find->position - find->bit;
    const bool known =
        b->acquisition->position < b->listener->finished.end + b->listener->history.jump &&
        b->listener->finished.codewords > 0;
    pass_over(b, end);
    if (last < 0 ? known : is_finished(b, last + 1, end)) {
        end_pass(b);
        indel_schedule_start(b->schedule, 0, b->reached, 0);
        return INDEL_MOVED;
    }
    /* A burst that cannot be made out is tried as one of one codeword, so that its loss shows. */
    const int64_t codewords = indel_max(last, 0) + 1;
    b->state = FOLLOWING;
    indel_schedule_start(b->schedule, -1, codewords - 1, codewords);
    indel_follower_renumber(&b->follower);
    return INDEL_MOVED;
}

/* A burst may have been cut short anywhere after its path was last held. */
static void resume_search(indel_bare* b, int64_t position)
{
    indel_acquisition_seek(b->acquisition, indel_max(b->acquisition->position,
                                                     indel_min(position, b->inspected.position)));
}

/* The search resumes where the first frame that failed was last held. Standing pilots count only
 * past all that was held, since they have been tried up to there. */
static indel_event break_off(indel_bare* b)
{
    resume_search(b, b->broke_at);
    indel_acquisition_pass_over(b->acquisition, b->acquisition->tails_from, b->held_to);
    indel_schedule_pause(b->schedule);
    end_pass(b);
    return b->schedule->failures > 0 ? INDEL_MOVED : settle(b, b->schedule->index);
}

/* The schedule's index is that of the first frame of the tail. */
static indel_event end_forward(indel_bare* b)
{
    if (b->schedule->failures > 0)
        return break_off(b);
    if (indel_schedule_revisit(b->schedule))
        return INDEL_MOVED;
    const int64_t end =
        indel_follower_position(&b->follower, b->schedule->index + b->scheme->max_delay);
    resume_search(b, end - 3 * (int64_t)b->scheme->n / 4);
    pass_over(b, end);
    indel_listener_finish_burst(b->listener, b->schedule->index, end);
    return settle(b, b->schedule->index);
}

static bool is_final(const indel_bare* b)
{
    return b->listener->finishing || b->listener->limit < INT64_MAX;
}

/* Standing pilots may all fall on bits of a symbol that some turn or mirror leaves alone. */
static bool may_be_misread(const indel_bare* b)
{
    return b->joined && !b->follower.decoded && b->follower.burst.model->alphabet->points &&
           b->schedule->failures >= 2 * INDEL_SHORT_OUTAGE;
}

/* With standing pilots, failures alone are no reason to give up. */
static bool is_broken(const indel_bare* b)
{
    const indel_schedule* s = b->schedule;
    const int64_t start = indel_follower_position(&b->follower, s->index);
    return (is_final(b) && b->tried &&
            start + (int64_t)b->scheme->n / 2 >= b->listener->history.end) ||
           (s->failures >= INDEL_SHORT_OUTAGE && !(s->resumes && b->still_held)) ||
           may_be_misread(b);
}

/* All bursts of a scheme have the same filler and standing pilots. So if one is cut short, its path
 * can jump into the next. What gives that away is a head among the samples that it passed over. */
static bool passes_over_a_head(indel_bare* b)
{
    const indel_path* path = &b->follower.path;
    for (int64_t tile = indel_max(b->inspected.tile + 1, path->low); tile < path->high; tile++) {
        if (!indel_path_has_found(path, tile))
            continue;
        const int64_t from = b->inspected.position, to = indel_path_at(path, tile)->position;
        indel_find head;
        if (to - from > 4 * INDEL_TILE &&
            indel_acquisition_find_head(b->acquisition, from + INDEL_TILE, to, &head) &&
            (head.scheme != b->number ||
             head.bit < b->inspected.tile * b->follower.pilots.length)) {
            indel_listener_cut_short(b->listener,
                                     indel_max(from + INDEL_TILE, head.position - head.bit));
            return true;
        }
        b->inspected.tile = tile;
        b->inspected.position = to;
    }
    return false;
}

static indel_event follow(indel_bare* b)
{
    const indel_schedule* s = b->schedule;
    const bool forward = s->direction > 0;
    if (!forward && b->state == FOLLOWING && indel_schedule_backward_is_over(s))
        return settle(b, s->codewords);
    if (forward && s->index == b->scheme->burst_length)
        return end_forward(b);
    if (forward && is_broken(b))
        return break_off(b);

    const int64_t needed = indel_follower_detect(&b->follower, is_final(b));
    if (needed > 0)
        return ask_for(b, needed);
    if (b->state == IDENTIFYING)
        return identify(b);
    if (!forward)
        return INDEL_DETECTED;
    if (b->listener->limit == INT64_MAX && passes_over_a_head(b)) {
        indel_path_cut(&b->follower.path, b->inspected.tile);
        return INDEL_MOVED;
    }
    b->tried = true;
    if (s->failures == 0)
        b->broke_at = indel_follower_held_to(&b->follower, s->index);
    const int64_t held = indel_follower_still_held(&b->follower);
    b->still_held = held != INDEL_NONE;
    b->held_to = b->still_held ? held : indel_max(b->held_to, b->broke_at);
    if (s->index > 0 && s->attempt == 0 && indel_identify_tail(b->wire))
        return end_forward(b);
    return INDEL_DETECTED;
}

indel_event indel_bare_step(indel_bare* bare)
{
    if (!indel_listener_is_ready(bare->listener))
        return INDEL_STARVED;
    return bare->state == SEARCHING ? search(bare) : follow(bare);
}

int indel_bare_observe(indel_bare* bare, indel_observation* observation,
                       indel_conditions* conditions)
{
    indel_bare* b = bare;
    const int64_t n = (int64_t)b->scheme->n;
    const int64_t position = indel_follower_position(&b->follower, b->schedule->index);
    if (b->schedule->direction > 0) {
        if (b->burst_start == INT64_MAX)
            b->burst_start = position - b->schedule->index * n;
        observation->placed = true;
        observation->position = position / b->listener->history.format.alphabet->bits;
        observation->drift = position - b->schedule->index * n - b->burst_start;
    }
    const indel_levels levels = indel_history_levels(&b->listener->history, position, n);
    b->inverted = indel_follower_is_inverted(&b->follower);
    b->gain = levels.count > 0 ? levels.gain / levels.count : 1;
    *conditions = (indel_conditions){.symbol_bits = b->follower.estimator.model.alphabet->bits,
                                     .snr_db = indel_follower_snr_db(&b->follower),
                                     .phase_slips = (uint64_t)b->follower.events.turns,
                                     .jumps = (uint64_t)b->follower.events.jumps};
    return indel_follower_frames(&b->follower);
}

/* It is never 0. */
static uint64_t item_at(const indel_bare* b, int64_t position)
{
    return (uint64_t)indel_max(1, position / b->listener->history.format.alphabet->bits);
}

indel_place indel_bare_place(const indel_bare* bare)
{
    const indel_follower* f = &bare->follower;
    const int64_t frame = bare->schedule->index, n = (int64_t)bare->scheme->n;
    const bool unbroken =
        indel_path_is_unbroken(&f->path, indel_pilots_tile_of(&f->pilots, frame * n),
                               indel_pilots_tile_of(&f->pilots, (frame + 1) * n));
    return (indel_place){item_at(bare, bare->found_at),
                         item_at(bare, indel_follower_position(f, frame)),
                         item_at(bare, indel_follower_position(f, frame + unbroken))};
}

indel_state indel_bare_state(const indel_bare* bare)
{
    const indel_listener* l = bare->listener;
    if (bare->state != SEARCHING)
        return (indel_state){INDEL_LOCKED, item_at(bare, bare->found_at)};
    if (l->found || l->doubted.searched)
        return (indel_state){INDEL_LOCKED,
                             item_at(bare, (l->found ? l->find : l->doubted.find).position)};
    if (bare->schedule->first_lost != INDEL_NONE)
        return (indel_state){INDEL_BROKEN_OFF, item_at(bare, bare->found_at)};
    return (indel_state){INDEL_SEARCHING, 0};
}

bool indel_bare_foothold(const indel_bare* bare, indel_foothold* foothold)
{
    if (bare->state != FOLLOWING || bare->schedule->direction <= 0)
        return false;
    const int bits = bare->listener->history.format.alphabet->bits;
    const int64_t position = bare->inspected.position;
    *foothold = (indel_foothold){indel_pilots_bit_of(&bare->follower.pilots, bare->inspected.tile) -
                                     position % bits,
                                 position / bits, bare->follower.estimator.model.alphabet};
    return true;
}

indel_estimate indel_bare_estimate(const indel_bare* bare)
{
    const indel_link_model* model = &bare->follower.estimator.model;
    const double gain = model->weighting == INDEL_BY_SIZE ? ldexp(1, -model->octave) : bare->gain;
    return (indel_estimate){model->rates, model->scale > 0 ? model->scale * gain : 1,
                            bare->inverted};
}

void indel_bare_learn(indel_bare* bare, bool converged, double information)
{
    const indel_follower* f = &bare->follower;
    if (converged || bare->schedule->attempt == 0)
        indel_dump_write(&bare->dump, &f->burst,
                         indel_follower_window(f, converged ? 1 : indel_follower_frames(f)),
                         bare->schedule, converged);
    indel_follower_learn(&bare->follower, converged, information);
}

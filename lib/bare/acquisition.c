#include "bare/acquisition.h"

#include "bare/tracker.h"
#include "support/numbers.h"
#include <math.h>

/* The landmarks share this many scans of the whole stream, and none gets more than so many times
 * what it needs. */
static const double SCANS = 3.6;
static const double AMPLE = 4;

/* More than any code here bears, so that a burst is seen, and reported, even if it is lost. */
static const double FLIPS = 0.08;

static void add_target(indel_acquisition* a, indel_target target, indel_pool* pool)
{
    target.seeds = indel_seeds_create(target.pilots->scheme, target.landmark, pool);
    if (target.seeds) {
        a->targets[a->target_count++] = target;
        a->duty += indel_seeds_duty(target.seeds);
        a->span = indel_max(a->span, indel_seeds_span(target.seeds));
    }
}

int indel_acquisition_add(indel_acquisition* acquisition, const indel_burst* burst, bool tails,
                          indel_pool* pool)
{
    indel_acquisition* a = acquisition;
    const indel_scheme* s = burst->pilots->scheme;
    indel_pilots* pilots = indel_pool_take(pool, 1, sizeof *pilots);
    if (!pilots)
        return 0;
    indel_pilots_init_brief(pilots, burst->pilots, pool);
    const indel_burst tested = {burst->kernels, burst->history, pilots, NULL, NULL};
    const bool has[] = {true, tails, s->standing};
    for (indel_landmark landmark = INDEL_HEAD; landmark <= INDEL_STANDING; landmark++)
        if (has[landmark] && s->max_delay > 0)
            add_target(a, (indel_target){a->scheme_count, landmark, NULL, tested, pilots}, pool);

    /* A step and its lookahead are well within any burst, so that the last of a stream waits for
     * nothing. */
    const int64_t n = (int64_t)s->n;
    const int64_t most = (s->max_delay + 1) * n / 4;
    const int64_t test = INDEL_LONGEST_TEST * INDEL_TILE;
    a->half_latency[a->scheme_count] = 2 * most;
    a->most_step = a->scheme_count == 0 ? most : indel_min(a->most_step, most);
    a->step = indel_min(indel_max(a->step, n / 4), a->most_step) / 2 * 2 + 2;
    a->lookahead = indel_max(
        a->lookahead,
        s->standing ? indel_min(test, 2 * most)
                    : indel_min(indel_max(n / 4, indel_min(s->max_delay * n / 2, 1024)), test));
    return a->scheme_count++;
}

void indel_acquisition_start(indel_acquisition* acquisition, int64_t position, bool qpsk)
{
    for (int i = 0; i < acquisition->target_count; i++)
        indel_seeds_forget(acquisition->targets[i].seeds);
    acquisition->position = position;
    acquisition->tails_from = acquisition->standing_from = position > 0 ? INT64_MAX : 0;
    acquisition->signs.qpsk = qpsk;
}

/* Steps end at the same places wherever the search began. */
static int64_t step_end(const indel_acquisition* a)
{
    return (a->position / a->step + 1) * a->step;
}

int64_t indel_acquisition_needs(const indel_acquisition* acquisition)
{
    return step_end(acquisition) + acquisition->lookahead;
}

/* A tail is tested down the stream, where its filler goes on. */
static bool test_as(indel_acquisition* a, const indel_candidate* c, const indel_alphabet* alphabet)
{
    const indel_target* target = a->target;
    const indel_scheme* s = target->pilots->scheme;
    const int64_t n = (int64_t)s->n;
    const bool tail = target->landmark == INDEL_TAIL;
    const int64_t end = tail ? (2 * s->max_delay + 1) * n : 0;
    const int64_t bit = c->place + (tail ? end - n : 0);
    indel_pilots* pilots = target->pilots;
    pilots->unnumbered = tail;
    indel_pilots_start(pilots, alphabet, indel_phase_of(alphabet, bit, c->position),
                       tail ? s->max_delay + 1 : INT64_MAX, bit);
    const int64_t first = indel_pilots_tile_of(pilots, bit);

    indel_link_model model =
        indel_any_link(alphabet, target->burst.history->weighting,
                       target->landmark == INDEL_STANDING ? INDEL_SPARSE : INDEL_DENSE);
    model.rates.p_sub = FLIPS;
    indel_tracker t;
    indel_tracker_start_test(&t, &target->burst, &model, tail ? -1 : 1, first,
                             c->position + indel_pilots_bit_of(pilots, first) - bit);
    indel_find find = {target->scheme, target->landmark, c->place / n, 0, 0};
    for (int i = 0;
         i < INDEL_LONGEST_TEST && t.tile >= 0 && indel_tracker_verdict(&t) == INDEL_UNTOLD; i++) {
        indel_pilots_cover(pilots, t.tile, t.tile + 1);
        find.bit = indel_pilots_bit_of(pilots, t.tile) - end;
        find.position = indel_tracker_step(&t).position;
    }
    if (indel_tracker_verdict(&t) != INDEL_PRESENT)
        return false;
    a->find = find;
    return true;
}

static bool test(void* context, const indel_candidate* candidate)
{
    indel_acquisition* a = context;
    const indel_landmark landmark = a->target->landmark;
    const int64_t left = (int64_t)a->target->pilots->scheme->n - candidate->place;
    if ((landmark == INDEL_TAIL && candidate->position + left < a->tails_from) ||
        (landmark == INDEL_STANDING && candidate->position < a->standing_from))
        return false;
    if (candidate->paired || a->signs.qpsk)
        return test_as(a, candidate,
                       candidate->mirrored ? &INDEL_MIRRORED_PAIRS : &INDEL_BIT_PAIRS);
    return test_as(a, candidate, &INDEL_SINGLE_BITS) ||
           (landmark != INDEL_STANDING && test_as(a, candidate, &INDEL_BYTES));
}

/* The slices that a target gets are evenly spread. */
static bool is_due(const indel_acquisition* a, const indel_target* target, int64_t slice)
{
    const double duty = indel_seeds_duty(target->seeds) * fmin(SCANS / a->duty, AMPLE);
    return floor((double)(slice + 1) * duty) > floor((double)slice * duty);
}

static bool scan(indel_acquisition* a, int64_t end, bool only_heads)
{
    a->position &= -2;
    bool found = false;
    while (!found && a->position < end) {
        const int64_t slice = a->position / INDEL_SLICE;
        bool read = false;
        a->signs.end = indel_min((slice + 1) * INDEL_SLICE, end);
        for (a->target = a->targets; a->target < a->targets + a->target_count; a->target++) {
            if ((only_heads && a->target->landmark != INDEL_HEAD) || !is_due(a, a->target, slice))
                continue;
            if (!read)
                indel_signs_read(&a->signs, a->targets->burst.history, a->position, a->signs.end,
                                 a->span);
            read = true;
            found |= indel_seeds_scan(a->target->seeds, &a->signs, test, a);
        }
        a->position = a->signs.end + (found ? 2 : 0);
    }
    return found;
}

bool indel_acquisition_step(indel_acquisition* acquisition)
{
    return scan(acquisition, step_end(acquisition), false);
}

bool indel_acquisition_find_head(indel_acquisition* acquisition, int64_t from, int64_t to,
                                 indel_find* find)
{
    indel_acquisition* a = acquisition;
    const int64_t position = a->position;
    const indel_find before = a->find;
    a->position = from;
    const bool found = scan(a, to & -2, true);
    *find = a->find;
    a->position = position;
    a->find = before;
    return found;
}

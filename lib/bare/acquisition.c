#include "bare/acquisition.h"

#include "bare/tracker.h"
#include "support/numbers.h"

void indel_acquisition_init(indel_acquisition* acquisition, const indel_burst* burst,
                            indel_pilots* pilots, indel_pool* pool)
{
    const indel_scheme* s = pilots->scheme;
    const int64_t n = (int64_t)s->n;
    acquisition->burst = burst;
    acquisition->pilots = pilots;
    for (int tail = 0; tail < 2; tail++)
        acquisition->seeds[tail] = indel_seeds_create(s, tail, pool);
    /* Together they are well within a burst, so that the last one of a stream waits for nothing. */
    acquisition->step = indel_min(n / 4 / 64 * 64 + 64, INDEL_LONGEST_SCAN);
    acquisition->lookahead = indel_min(indel_max(n / 4, indel_min(s->max_delay * n / 2, 1024)),
                                       INDEL_LONGEST_TEST * INDEL_TILE);
}

void indel_acquisition_start(indel_acquisition* acquisition, bool qpsk)
{
    acquisition->position = acquisition->tails_from = 0;
    acquisition->signs.qpsk = qpsk;
}

int64_t indel_acquisition_needs(const indel_acquisition* acquisition)
{
    return acquisition->position + acquisition->step + acquisition->lookahead;
}

/* Tests into the burst, where the filler goes on. */
static bool test_as(indel_acquisition* a, const indel_candidate* c, int symbol_bits)
{
    const indel_scheme* s = a->pilots->scheme;
    const int64_t codewords = a->in_tail ? s->max_delay + 1 : INT64_MAX;
    const int64_t length = (2 * s->max_delay + 1) * (int64_t)s->n;
    const int64_t bit = c->place + (a->in_tail ? length - (int64_t)s->n : 0);
    const int phase = symbol_bits == 2 ? (int)((c->position - bit) & 1) : 0;
    const int64_t first = (bit + phase) / INDEL_TILE;
    indel_pilots_start(a->pilots, phase, codewords, first);

    const indel_link_model model =
        indel_any_link(symbol_bits, c->mirrored, a->burst->history->soft);
    indel_tracker t;
    indel_tracker_start_test(&t, a->burst, &model, a->in_tail ? -1 : 1, first,
                             c->position - (bit + phase) % INDEL_TILE);
    indel_find find = {.tail = a->in_tail};
    for (int i = 0;
         i < INDEL_LONGEST_TEST && t.tile >= 0 && indel_tracker_verdict(&t) == INDEL_UNTOLD; i++) {
        indel_pilots_cover(a->pilots, t.tile, t.tile + 1);
        find.bit = t.tile * INDEL_TILE - phase - (a->in_tail ? length : 0);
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
    const int64_t left = (int64_t)a->pilots->scheme->n - candidate->place;
    if (a->in_tail && candidate->position + left < a->tails_from)
        return false;
    if (candidate->paired || a->signs.qpsk)
        return test_as(a, candidate, 2);
    return test_as(a, candidate, 1) || test_as(a, candidate, 8);
}

bool indel_acquisition_step(indel_acquisition* acquisition)
{
    indel_acquisition* a = acquisition;
    const int64_t first = a->position & ~(int64_t)1;
    int64_t stop = first + a->step;
    indel_signs_read(&a->signs, a->burst->history, first, a->step);
    for (int tail = 0; tail < 2; tail++) {
        a->in_tail = tail;
        stop = indel_seeds_scan(a->seeds[tail], &a->signs, stop, test, a);
    }
    const bool found = stop < first + a->step;
    a->position = found ? stop + 2 : stop;
    return found;
}

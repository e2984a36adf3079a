/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Acquisition in two stages. A cheap search proposes candidates: an n-gram index for bits, or
 * replicas for a constellation, and a coarse search too if the code bears harsh links. The forward
 * filter then puts each to Wald's sequential test, so the false-alarm rate is that of the test
 * alone.
 *
 * A frame has far more pilots than the search needs. So with many targets, each is sought in only a
 * share of the slices, and the work stays the same. */
#include "detect/drift/acquisition.h"

#include "base/support/numbers.h"
#include "detect/drift/forward_filter.h"
#include "detect/drift/parameters.h"
#include <assert.h>
#include <math.h>

static void add_target(indel_acquisition* a, indel_target target, indel_pool* pool)
{
    target.index = indel_ngram_index_create(target.pilots->scheme, target.pilot_kind,
                                            target.burst.kernels, pool);
    target.replicas = indel_pool_malloc(
        pool, (size_t)INDEL_MAX_LABELLINGS * INDEL_HEAD_REPLICAS * INDEL_MAX_SYMBOL_BITS,
        sizeof *target.replicas);
    for (indel_harshness h = 0; h <= INDEL_AMONG_FLIPS && target.pilot_kind == INDEL_HEAD_FILLER;
         h++)
        target.coarse[h] =
            indel_coarse_search_create(target.pilots->scheme, h, target.burst.kernels, pool);
    if (target.index) {
        a->targets[a->target_count++] = target;
        a->duty += indel_ngram_index_duty(target.index);
        a->span = indel_max(a->span, indel_ngram_index_span(target.index));
    }
}

int indel_acquisition_add(indel_acquisition* acquisition, const indel_burst* burst, bool tails,
                          indel_pool* pool)
{
    indel_acquisition* a = acquisition;
    const indel_scheme* s = burst->pilots->scheme;
    indel_pilots* pilots = indel_pool_calloc(pool, 1, sizeof *pilots);
    if (!pilots)
        return 0;
    indel_pilots_init_short(pilots, burst->pilots, pool);
    const indel_burst tested = {burst->kernels, burst->history, pilots, NULL, NULL};
    const bool has[] = {true, tails, s->standing};
    for (indel_pilot_kind pilot_kind = INDEL_HEAD_FILLER; pilot_kind <= INDEL_STANDING_PILOTS;
         pilot_kind++)
        if (has[pilot_kind] && s->max_delay > 0)
            add_target(a,
                       (indel_target){.scheme = a->scheme_count,
                                      .pilot_kind = pilot_kind,
                                      .burst = tested,
                                      .pilots = pilots},
                       pool);

    /* A step and its lookahead are well within any burst, so that the last burst of a stream needs
     * no samples after it. */
    const int64_t n = (int64_t)s->n;
    const int64_t most = (s->max_delay + 1) * n / 4;
    const int64_t test = INDEL_LONGEST_TEST * INDEL_TILE;
    a->half_latency[a->scheme_count] = 2 * most;
    a->max_step = a->scheme_count == 0 ? most : indel_min(a->max_step, most);
    a->step = indel_min(indel_max(a->step, n / 4), a->max_step) / 2 * 2 + 2;
    a->lookahead = indel_max(
        a->lookahead,
        s->standing ? indel_min(test, 2 * most)
                    : indel_min(indel_max(n / 4, indel_min(s->max_delay * n / 2, 1024)), test));
    return a->scheme_count++;
}

static void start_coarse_searches(indel_acquisition* a, int64_t position)
{
    for (indel_target* target = a->targets; target < a->targets + a->target_count; target++)
        for (indel_harshness h = 0; h <= INDEL_AMONG_FLIPS; h++)
            if (target->coarse[h])
                indel_coarse_search_start(target->coarse[h], position);
}

/* The share of the slices, for so many times what the target needs. */
static double duty_of(const indel_target* target, double scans)
{
    return fmax(indel_ngram_index_duty(target->index) * fmin(scans, MAX_SCAN_RATIO),
                MIN_SLICES_PER_FRAME * INDEL_SLICE / (double)target->pilots->scheme->n);
}

void indel_acquisition_start(indel_acquisition* acquisition, int64_t position,
                             const indel_alphabet* alphabet)
{
    indel_acquisition* a = acquisition;
    for (indel_target* target = a->targets; target < a->targets + a->target_count; target++) {
        indel_ngram_index_forget(target->index);
        target->duty = duty_of(target, SHARED_SCANS / a->duty);
        target->full_duty = fmax(target->duty, duty_of(target, 1));
        target->replica_count = 0;
        if (alphabet->points && target->pilot_kind != INDEL_STANDING_PILOTS)
            indel_target_make_replicas(target, alphabet);
        if (alphabet->relabelled && target->pilot_kind != INDEL_STANDING_PILOTS)
            indel_target_make_replicas(target, alphabet->relabelled);
    }
    indel_hard_decisions_forget(&a->signs);
    start_coarse_searches(a, position);
    a->position = position;
    a->latest_scheme = -1;
    a->ignored_before[INDEL_TAIL_FILLER] = a->ignored_before[INDEL_STANDING_PILOTS] =
        position > 0 ? INT64_MAX : 0;
}

void indel_acquisition_ignore(indel_acquisition* acquisition, indel_pilot_kind kind,
                              int64_t position)
{
    assert(kind != INDEL_HEAD_FILLER);
    acquisition->ignored_before[kind] = position;
}

void indel_acquisition_seek(indel_acquisition* acquisition, int64_t position)
{
    start_coarse_searches(acquisition, position);
    acquisition->position = position;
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

/* The coarse search tells of a head only after its frame has passed. Standing pilots must not get
 * in first, since the burst would then be joined without its first codeword. */
static bool is_left_to_coarse_search(const indel_target* target, const indel_candidate* candidate)
{
    const indel_scheme* s = target->pilots->scheme;
    const int64_t n = (int64_t)s->n;
    return target->pilot_kind == INDEL_STANDING_PILOTS && indel_scheme_has_low_rate(s) &&
           !candidate->alphabet->points && candidate->bit >= n && candidate->bit < n + n / 3;
}

static bool test(void* context, const indel_candidate* candidate)
{
    indel_acquisition* a = context;
    const indel_pilot_kind pilot_kind = a->target->pilot_kind;
    const int64_t left = pilot_kind == INDEL_TAIL_FILLER
                             ? (int64_t)a->target->pilots->scheme->n - candidate->bit
                             : 0;
    if (pilot_kind != INDEL_HEAD_FILLER &&
        candidate->position + left < a->ignored_before[pilot_kind])
        return false;
    return !is_left_to_coarse_search(a->target, candidate) &&
           indel_target_test(a->target, candidate, &a->acquired);
}

/* As indel_ngram_index_scan. The earliest burst wins. */
static bool scan_replicas(indel_acquisition* a)
{
    const indel_burst* burst = &a->target->burst;
    bool found = false;
    for (const indel_placed_replica* p = a->target->replicas;
         p < a->target->replicas + a->target->replica_count; p++) {
        indel_correlation_peak peak;
        for (int64_t from = a->position, tests = 0;
             tests++ < TESTS_PER_SLICE &&
             indel_replica_find(&p->replica, burst->kernels, burst->history, from, a->slice_end,
                                ACQUISITION_PEAK_EVIDENCE, &peak);
             from = peak.position + 1)
            if (test(a, &(indel_candidate){p->bit, peak.position, peak.alphabet, peak.gain})) {
                a->slice_end = peak.position;
                found = true;
            }
    }
    return found;
}

/* Its peaks lie before the slice, so the search goes on from the slice's end. */
static bool scan_coarsely(indel_acquisition* a)
{
    const indel_history* history = a->target->burst.history;
    indel_coarse_peak peak;
    for (indel_harshness h = 0; h <= INDEL_AMONG_FLIPS && !history->format.alphabet->points; h++)
        while (a->target->coarse[h] &&
               indel_coarse_search_run(a->target->coarse[h], history, a->slice_end, &peak))
            if (indel_target_test_peak(a->target, h, peak, &a->acquired))
                return true;
    return false;
}

/* Whether a target is sought in this slice. Its slices are evenly spread. The next burst is likely
 * to have the latest one's scheme, so the tails of that get their full duty. */
static bool is_due(const indel_acquisition* a, const indel_target* target, int64_t slice)
{
    const bool expected =
        target->pilot_kind == INDEL_TAIL_FILLER && target->scheme == a->latest_scheme;
    const double duty = expected ? target->full_duty : target->duty;
    return (int64_t)((double)(slice + 1) * duty) > (int64_t)((double)slice * duty);
}

static bool scan(indel_acquisition* a, int64_t end, bool only_heads)
{
    a->position &= ~1;
    bool found = false;
    while (!found && a->position < end) {
        const int64_t slice = a->position / INDEL_SLICE;
        bool read = false;
        a->slice_end = indel_min((slice + 1) * INDEL_SLICE, end);
        for (a->target = a->targets; a->target < a->targets + a->target_count; a->target++) {
            if (only_heads && a->target->pilot_kind != INDEL_HEAD_FILLER)
                continue;
            found |= scan_replicas(a) || (!only_heads && scan_coarsely(a));
            if (a->target->replica_count > 0 || !is_due(a, a->target, slice))
                continue;
            if (!read)
                indel_hard_decisions_read(&a->signs, a->target->burst.kernels,
                                          a->target->burst.history, a->position, a->slice_end,
                                          a->span);
            read = true;
            found |= indel_ngram_index_scan(a->target->index, &a->signs, &a->slice_end, test, a);
        }
        a->position = a->slice_end + (found ? 2 : 0);
    }
    return found;
}

bool indel_acquisition_step(indel_acquisition* acquisition, indel_acquired* acquired)
{
    const bool found = scan(acquisition, step_end(acquisition), false);
    if (found) {
        *acquired = acquisition->acquired;
        acquisition->latest_scheme = acquired->scheme;
    }
    return found;
}

bool indel_acquisition_find_head(indel_acquisition* acquisition, int64_t from, int64_t to,
                                 indel_acquired* acquired)
{
    indel_acquisition* a = acquisition;
    const int64_t position = a->position;

    a->position = from;
    const bool found = scan(a, to & ~1, true);
    *acquired = a->acquired;
    a->position = position;

    return found;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A serial search, nearest first, with Wald's test at each place (forward_filter.c). For a
 * constellation the gain is unknown too, so only the peaks of a replica are tested. */
#include "detect/drift/reacquisition.h"

#include "base/support/numbers.h"
#include "detect/drift/parameters.h"
#include <stdlib.h>

typedef struct {
    indel_filter_cursor from;
    const indel_link_model* model;
    const indel_burst* burst;
    indel_gap gap;
    indel_anchor* found;
} search;

/* Whether the tile could lie here: among the samples, and between the ends of its gap. */
static bool is_possible(const search* s, int64_t position)
{
    const int direction = s->from.direction;
    const int64_t end = indel_path_at(s->burst->path, s->gap.end)->position;
    return position >= -INDEL_TILE && position < s->burst->history->end &&
           direction * (position - s->gap.bound) > -INDEL_TILE &&
           (!s->gap.closed || direction * (end - position) > -INDEL_TILE);
}

static bool test_rotated(const search* s, int64_t position, indel_gain gain, int rotation)
{
    indel_forward_filter trial;
    indel_forward_filter_start_test(&trial, s->burst, s->model, s->from.direction, s->from.tile,
                                    position, gain, rotation);
    for (int64_t tile = s->from.tile;
         tile != s->gap.end && llabs(tile - s->from.tile) < INDEL_LONGEST_TEST &&
         indel_forward_filter_verdict(&trial) == INDEL_UNDETERMINED;
         tile += s->from.direction) {
        s->found->tile = tile;
        s->found->estimate = indel_forward_filter_step(&trial);
    }
    return indel_forward_filter_verdict(&trial) == INDEL_PRESENT;
}

static bool test(const search* s, int64_t position, indel_gain gain)
{
    for (int rotation = 0; rotation < indel_rotation_trials(s->model); rotation++)
        if (is_possible(s, position) && test_rotated(s, position, gain, rotation))
            return true;
    return false;
}

/* A jump need not be of whole bytes, but it keeps pairs together. */
static bool test_everywhere(const search* s, int64_t radius, indel_gain gain, int phases)
{
    const indel_link_model* model = s->model;
    const int offsets = model->alphabet->bits / model->alphabet->alignment;
    const int64_t expected = s->from.position;
    const int64_t stride =
        indel_round_up(2 * indel_forward_filter_span(model), model->alphabet->alignment);
    for (int64_t away = 0; away <= radius; away += stride)
        for (int i = 0; i < offsets * phases; i++) {
            const int64_t middle = expected + i / phases;
            gain.of[INDEL_PHASE] += INDEL_TWO_PI / (float)(model->alphabet->rotations * phases);
            if (test(s, middle - away, gain) || (away > 0 && test(s, middle + away, gain)))
                return true;
        }
    return false;
}

static indel_replica replica_at(const search* s, float cfo_per_symbol)
{
    const int64_t tiles = indel_min(llabs(s->gap.end - s->from.tile), INDEL_LONGEST_TEST);
    return indel_replica_of_pilots(s->burst->pilots, s->model->alphabet, cfo_per_symbol,
                                   s->from.tile, s->from.direction * tiles);
}

/* However many peaks there are, it makes no more tests than a search without a replica would. */
static bool test_peaks(const search* s, const indel_replica* replica, int64_t from, int64_t to)
{
    indel_correlation_peak peak = {.position = from - 1};
    for (int64_t tests = 3 + (to - from) / (2 * INDEL_TILE); tests > 0; tests--) {
        if (!indel_replica_find(replica, s->burst->kernels, s->burst->history, peak.position + 1,
                                to, REACQUISITION_PEAK_EVIDENCE, &peak))
            return false;
        if (peak.alphabet == replica->alphabet && test(s, peak.position, peak.gain))
            return true;
    }
    return false;
}

/* Some bits of a symbol say nothing of its mean, and the pilots may be only those. */
static bool test_without_replica(const search* s, int64_t radius)
{
    const float pilots = indel_pilots_effective_count(s->burst->pilots, s->from.tile);
    const indel_gain gain = indel_path_at(s->burst->path, s->gap.locked_tile)->gain;
    return pilots > MIN_PHASE_SEARCH_PILOTS &&
           test_everywhere(
               s, pilots > FAR_PHASE_SEARCH_PILOTS ? radius : indel_min(radius, NEAR_PHASE_SEARCH),
               gain, PHASE_TRIALS / s->model->alphabet->rotations);
}

/* If that finds nothing, the path may be where it was, behind a carrier loop that has lost its
 * lock. So other CFOs are tried there. */
static bool test_with_replica(const search* s, int64_t radius)
{
    const int64_t expected = s->from.position;
    indel_replica replica =
        replica_at(s, indel_path_at(s->burst->path, s->gap.locked_tile)->gain.of[INDEL_CFO]);
    for (int64_t near = 0, far = INDEL_TILE; near < radius;
         near = far, far = indel_min(2 * far, radius))
        if (test_peaks(s, &replica, expected - far, expected - near) ||
            test_peaks(s, &replica, expected + near, expected + far))
            return true;
    if (replica.taps.energy < FAINT_REPLICA_ENERGY)
        return test_without_replica(s, radius);
    const bool are_dense = indel_pilots_count(s->burst->pilots, s->from.tile) >= MIN_CFO_PILOTS;
    for (int i = 1; i <= (are_dense ? CFO_TRIALS : SPARSE_CFO_TRIALS); i++) {
        const int steps = i % 2 ? i / 2 : -i / 2;
        replica = replica_at(s, CFO_TRIAL_STEP * (float)steps);
        if (test_peaks(s, &replica, expected - INDEL_TILE, expected + INDEL_TILE))
            return true;
    }
    return false;
}

/* Whether the same search has failed, with nearly as many pilots. */
static bool has_failed(const indel_failed_searches* failed, indel_far_search next)
{
    for (size_t i = 0; i < failed->count && i < INDEL_FAILED_SEARCHES; i++) {
        const indel_far_search* past = &failed->failed[i];
        if (past->direction == next.direction &&
            llabs(past->tile - next.tile) <= SAME_SEARCH_TILES &&
            llabs(past->bound - next.bound) < INDEL_TILE &&
            !indel_has_more_pilots(next.effective_pilots, past->effective_pilots))
            return true;
    }
    return false;
}

bool indel_reacquire(indel_failed_searches* failed, const indel_burst* burst,
                     const indel_forward_filter* filter, indel_gap gap, int64_t radius,
                     indel_anchor* found)
{
    const search s = {indel_forward_filter_cursor(filter), indel_forward_filter_model(filter),
                      burst, gap, found};
    const bool far = radius == burst->history->max_jump;
    const indel_far_search next = {
        s.from.tile,
        gap.closed ? indel_path_at(burst->path, gap.end)->position : burst->history->end,
        s.from.direction, indel_pilots_effective_count(burst->pilots, s.from.tile)};
    if (far && has_failed(failed, next))
        return false;
    if (s.model->alphabet->points ? test_with_replica(&s, radius)
                                  : test_everywhere(&s, radius, (indel_gain){0}, 1))
        return true;
    if (far)
        failed->failed[failed->count++ % INDEL_FAILED_SEARCHES] = next;
    return false;
}

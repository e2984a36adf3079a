/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Symbol-by-symbol MAP detection, with the trellis only where it is needed:
 *
 * - A lost tile is erased.
 * - A slip-free tile's odds are those of its samples.
 * - The runs of other tiles are cut into sections. Those wait in a queue for each shape of band,
 *   until they fill a batch, and then go through the BCJR algorithm (sections.c).
 *
 * The trellis also gives each tile's posterior drift, which becomes its new estimate. So as the
 * pilots grow denser, more tiles become slip-free, and the work falls.
 *
 * A link with dropouts has a trellis of its own, which takes all the tiles (dropout_trellis.c).
 *
 * Reference: Shibata and Yashima, arXiv:2205.11721, section II-C. */
#include "detect/drift/map_detector.h"

#include "base/support/numbers.h"
#include "detect/drift/gain_smoother.h"
#include "detect/drift/parameters.h"
#include "detect/drift/slip_free.h"
#include <assert.h>
#include <math.h>

enum {
    BANDS = 7,           /* the shapes of band that one alphabet can have */
    MIN_QUEUED_TILES = 8 /* frames with fewer tiles share their batches with the next */
};

/* Sections wait here until they fill a batch. */
typedef struct {
    indel_band band;
    indel_section sections[INDEL_BATCH_TILES];
    int count;
} queue;

typedef struct {
    indel_forward_backward* forward_backward;
    const indel_burst* burst;
    int64_t index;
    int direction;
    indel_shortcuts shortcuts;

    /* Of the present frame. */
    float uncertainty; /* that all its sections are taken to have, or else below 0 */
    bool is_stable;    /* more pilots would not move its path, nor make a tile slip-free */
    queue queues[BANDS];
    int queue_count;
    indel_band narrowest; /* the band for tiles that are slip-free */
} detection;

void indel_map_detector_init(indel_map_detector* detector, const indel_pilots* pilots,
                             indel_pool* pool)
{
    indel_forward_backward_init(&detector->forward_backward, pilots, pool);
    detector->gain_filters =
        indel_pool_malloc(pool, pilots->capacity, sizeof *detector->gain_filters);
    detector->dropouts.length = 0;
    detector->run_search = indel_run_search_create(pool);
    detector->dropout_trellis = indel_dropout_trellis_create(pool);
}

void indel_map_detector_forget(indel_map_detector* detector)
{
    indel_forward_backward_forget(&detector->forward_backward);
    indel_poison(detector->gain_filters);
}

bool indel_map_detector_find_dropouts(indel_map_detector* detector, const indel_burst* burst,
                                      indel_window dense, indel_window whole)
{
    if (burst->model->alphabet->points)
        return false;
    const indel_dropout_model model = indel_run_search_fit(detector->run_search, burst, dense);
    if (model.length > 0)
        detector->dropouts = model;
    if (detector->dropouts.length > 0)
        indel_run_search_mend_path(detector->run_search, burst, whole);
    return detector->dropouts.length > 0;
}

static uint16_t* odds_of(const detection* d, int64_t tile)
{
    return indel_forward_backward_odds(d->forward_backward, d->burst->pilots, tile);
}

static void erase(const detection* d, int64_t tile)
{
    indel_erase_tile(d->burst, odds_of(d, tile));
}

static void take_slip_free(const detection* d, int64_t tile)
{
    bool* finished = indel_path_finished(d->burst->path, tile);
    if (d->burst->model->alphabet->points) {
        *finished = indel_demap_tile(d->burst, tile, odds_of(d, tile)) && d->shortcuts.coasting;
    } else {
        indel_copy_tile(d->burst, &d->narrowest, tile, odds_of(d, tile));
        *finished = true;
    }
}

static void refine(const indel_burst* burst, const indel_band* band, indel_tile_estimate* estimate,
                   indel_belief_summary found, float entry, int64_t tile)
{
    if (found.lost > LOST_PROBABILITY) {
        estimate->status = INDEL_TILE_LOST;
        /* If it has gained pilots since it was aligned, it gets another try. */
        estimate->aligned = estimate->pilots == indel_pilots_count(burst->pilots, tile);
        return;
    }
    found.rotation = band->rotations > 1 ? found.rotation : estimate->rotation;
    estimate->p_slip = fmaxf(0, 1 - found.p_slip_free);
    const indel_scheme* s = burst->pilots->scheme;
    const float threshold = SLIP_FREE_SHARE * (1 - (float)s->k / (float)s->code_bits);
    if (estimate->p_slip < threshold)
        estimate->status = INDEL_TILE_SLIP_FREE;
    else if (found.lost > 0.5F)
        estimate->status = INDEL_TILE_TENTATIVE;
    indel_tile_estimate_refine(estimate, burst->model, &found, entry);
}

static bool needs_trellis(const indel_path* path, int64_t tile)
{
    return indel_path_has_placed(path, tile) &&
           indel_path_at(path, tile)->status != INDEL_TILE_SLIP_FREE;
}

/* Refines the estimates of a section's tiles, but not of its run-up. */
static void take_results(const detection* d, const indel_band* band, indel_section section,
                         const indel_smoothed_tile* smoothed)
{
    const float bits = (float)band->alphabet->bits;
    int64_t before = 0; /* the position that the tile before had in this pass */
    for (int64_t tile = section.low; tile < section.to; tile++, smoothed++) {
        indel_tile_estimate* estimate = indel_path_at(d->burst->path, tile);
        const float moved =
            (float)(estimate->position - before - d->burst->pilots->tile_length) / bits;
        const indel_belief_summary* found = &smoothed->pass.summary;
        before = estimate->position;
        if (tile < section.from || (d->is_stable && found->lost < STABLE_P_LOST &&
                                    estimate->uncertainty < STABLE_UNCERTAINTY))
            continue;
        const bool follows = tile > section.low && smoothed[-1].pass.summary.lost < 0.5F &&
                             fabsf(moved) < (float)band->drifts;
        const float entry = follows ? smoothed[-1].pass.summary.mean - moved : found->mean;
        refine(d->burst, band, estimate, *found, entry, tile);
        estimate->rotation_changes =
            needs_trellis(d->burst->path, tile) &&
            indel_path_has_placed(d->burst->path, tile - 1) &&
            indel_path_at(d->burst->path, tile - 1)->rotation != estimate->rotation;
        indel_demapping unused;
        if (band->alphabet->points)
            indel_gains_measure(d->burst, tile, estimate, &unused);
    }
}

static void run_queue(const detection* d, queue* q)
{
    if (q->count > 0)
        indel_sections_smooth(d->forward_backward, d->burst, &q->band, q->sections, q->count);
    for (int i = 0; i < q->count; i++)
        take_results(d, &q->band, q->sections[i],
                     indel_smoothed_tile_at(d->forward_backward, i, 0));
    q->count = 0;
}

/* The tiles of run-up beyond this one. A recursion has forgotten its start once the drift may have
 * moved by as much as it is uncertain. */
static int64_t run_up(const detection* d, int64_t tile, int direction)
{
    const indel_path* path = d->burst->path;
    const int64_t wanted = indel_min(
        1 + (int)indel_path_at(path, tile)->uncertainty / RUN_UP_UNCERTAINTY, MAX_RUN_UP_TILES);
    int64_t count = 0;
    while (count < wanted && needs_trellis(path, tile + direction * (count + 1)))
        count++;
    return count;
}

/* A band that is too wide for a batch gains nothing from short sections, so neighbours are joined,
 * which saves their run-ups. The last one waits for that. */
static void add_to_queue(const detection* d, queue* q, indel_section section)
{
    const int batch_size = indel_band_batch_size(&q->band);
    const bool joins = batch_size < indel_band_batch_size(&d->narrowest);
    indel_section* waiting = q->sections;
    if (joins && q->count > 0 && waiting->to == section.from &&
        section.high - waiting->low <= INDEL_LONGEST_SECTION) {
        waiting->to = section.to;
        waiting->high = section.high;
        return;
    }
    if (joins)
        run_queue(d, q);
    q->sections[q->count++] = section;
    if (!joins && q->count == batch_size)
        run_queue(d, q);
}

static void enqueue(detection* d, int64_t from, int64_t to)
{
    const indel_section section = {from - run_up(d, from, -1), to + run_up(d, to - 1, 1), from, to};
    const float uncertainty =
        d->uncertainty >= 0 ? d->uncertainty : indel_section_uncertainty(d->burst->path, section);
    const indel_band band =
        indel_link_band(d->burst->model, uncertainty, indel_section_may_rotate(d->burst, section));
    queue* q = d->queues;
    while (q < d->queues + d->queue_count &&
           (q->band.rotations != band.rotations || q->band.drifts != band.drifts))
        q++;
    if (q == d->queues + d->queue_count)
        d->queues[d->queue_count++] = (queue){.band = band};
    assert(d->queue_count <= BANDS);
    add_to_queue(d, q, section);
}

/* How many codewords one detection of this frame serves. Detections fall on the same codewords for
 * all of its tiles, so that their sections stay whole. */
static int served_by_a_pass(const detection* d, int64_t frame)
{
    const int last = d->burst->pilots->scheme->max_delay;
    const int delay = (int)(frame - d->index);
    const int age = d->direction > 0 ? last - delay : delay;
    int next = 0;
    while (next <= age)
        next += (int)indel_max(1, (int)(d->shortcuts.reuse * (float)next));
    return (int)indel_min(next, last + 1) - age;
}

/* The bits of a tile in this frame that belong to the next `count` codewords. */
static indel_mask wanted_in(const detection* d, int64_t tile, int64_t frame, int count)
{
    const indel_pilots* pilots = d->burst->pilots;
    const int64_t low = frame - d->index - (d->direction > 0 ? count - 1 : 0);
    const int64_t end = pilots->scheme->max_delay + 1;
    return indel_pilots_with_delays(pilots, tile, frame, (int)indel_min(indel_max(low, 0), end),
                                    (int)indel_max(0, indel_min(low + count, end)));
}

/* Returns whether a tile that begins in this frame must be detected now, and if so, notes its
 * wanted bits. A tile that reaches into another frame serves only one codeword. */
static bool plan(const detection* d, int64_t tile, int64_t frame, int count)
{
    const indel_pilots* pilots = d->burst->pilots;
    indel_tile_estimate* estimate = indel_path_at(d->burst->path, tile);
    if (d->shortcuts.reuse > 0 && estimate->reuses_left > 0) {
        estimate->reuses_left--;
        return false;
    }
    const int64_t n = (int64_t)pilots->scheme->n, end = indel_pilots_bit_of(pilots, tile + 1);
    count = (frame + 1) * n < end || estimate->status == INDEL_TILE_LOST ? 1 : count;
    estimate->reuses_left = (uint8_t)(count - 1);
    if (!needs_trellis(d->burst->path, tile))
        return true;
    estimate->wanted = wanted_in(d, tile, frame, count);
    while (++frame * n < end)
        indel_mask_add(&estimate->wanted, wanted_in(d, tile, frame, 1));
    return true;
}

static int64_t skip_finished(const detection* d, int64_t tile, int64_t end)
{
    return d->shortcuts.reuse > 0
               ? indel_path_skip_finished(d->burst->path, (indel_window){tile, end, 1}, tile)
               : tile;
}

/* Smooths the gains of the tiles that are about to be detected. */
static void smooth_gains(const detection* d, indel_window window, indel_gain_filter* scratch)
{
    const int64_t margin = d->shortcuts.reuse > 0 ? GAIN_RUN_UP_TILES : window.high - window.low;
    indel_window due = {window.low, window.low, 1};
    for (int64_t tile = window.low; (tile = skip_finished(d, tile, window.high)) < window.high;
         tile++) {
        if (d->shortcuts.reuse > 0 && indel_path_at(d->burst->path, tile)->reuses_left > 0)
            continue;
        if (tile > due.high + margin || due.low == due.high) {
            indel_gains_smooth(d->burst, window, due, margin, scratch);
            due.low = tile;
        }
        due.high = tile + 1;
    }
    indel_gains_smooth(d->burst, window, due, margin, scratch);
}

/* Among dense slips all of a frame is alike, and one band for it keeps the batches full. */
static void judge_frame(detection* d, int64_t low, int64_t high)
{
    const indel_burst* burst = d->burst;
    const float drift_variance = indel_tile_drift_variance(burst->model);
    d->uncertainty = -1;
    d->is_stable = false;
    if (!burst->model->approximate || drift_variance < DENSE_SLIPS ||
        indel_band_batch_size(&d->narrowest) == 1)
        return;
    const int64_t sample = indel_min(high, low + INDEL_LONGEST_SECTION);
    const float uncertainty =
        indel_section_uncertainty(burst->path, (indel_section){low, sample, low, sample});
    d->uncertainty = fminf(uncertainty, 2 * STABLE_UNCERTAINTY);
    d->is_stable = (float)indel_pilots_count(burst->pilots, low) > STABLE_PILOTS * drift_variance;
}

/* The sections of one frame have their pilots and their wanted bits at the same steps, if the
 * delays' period divides a tile. So they are batched together, and a long run is cut to fill the
 * lanes. */
static void detect_frame(detection* d, int64_t frame, int64_t low, int64_t high)
{
    const int64_t lanes = indel_min(indel_band_batch_size(&d->narrowest), d->burst->kernels->lanes);
    const int64_t most = lanes * (INDEL_LONGEST_SECTION - 2 * MAX_RUN_UP_TILES);
    const int64_t parts = lanes * ((high - low + most - 1) / most);
    const bool dense = indel_tile_drift_variance(d->burst->model) >= DENSE_SLIPS;
    const int64_t longest = indel_max(dense ? DENSE_SECTION_TILES : SPARSE_SECTION_TILES,
                                      (high - low + parts - 1) / parts);
    const int count = frame < d->index ? 1 : served_by_a_pass(d, frame);
    judge_frame(d, low, high);
    int64_t from = low; /* the tiles from here on need the trellis, and are in no section yet */
    for (int64_t tile = low; tile < high; tile++) {
        if (from == tile)
            from = tile = skip_finished(d, tile, high);
        if (tile == high)
            break;
        const indel_tile_status status = indel_path_at(d->burst->path, tile)->status;
        const bool due = skip_finished(d, tile, tile + 1) == tile && plan(d, tile, frame, count);
        const bool in_section = due && needs_trellis(d->burst->path, tile);
        if (from < tile && (!in_section || tile - from == longest)) {
            enqueue(d, from, tile);
            from = tile;
        }
        from += !in_section;
        if (due && !in_section)
            (status == INDEL_TILE_SLIP_FREE ? take_slip_free : erase)(d, tile);
    }
    if (from < high)
        enqueue(d, from, high);
}

/* Gathers the codeword's odds from its frames. */
static void collect(const detection* d, const indel_llr_buffer* llr_buffer)
{
    void* starts[INDEL_MAX_DELAY + 1];
    for (int64_t done = 0; done < (int64_t)llr_buffer->scheme->n;) {
        const indel_frames frames = indel_pilots_frames(
            d->burst->pilots, d->index, done, indel_forward_backward_ring(d->forward_backward),
            sizeof(uint16_t), starts);
        llr_buffer->kernels->collect(&frames, llr_buffer->values + done);
        done += frames.length;
    }
}

static void detect_frames(detection* d, indel_window window)
{
    const indel_pilots* pilots = d->burst->pilots;
    const int64_t n = (int64_t)pilots->scheme->n;
    for (int64_t low = window.low, high, begun = low; low < window.high; low = high) {
        const int64_t frame = (indel_pilots_bit_of(pilots, low) + n) / n - 1;
        high = indel_min(window.high, indel_pilots_tile_of(pilots, (frame + 1) * n - 1) + 1);
        detect_frame(d, frame, low, high);
        if (high - begun < MIN_QUEUED_TILES && high < window.high)
            continue;
        for (int i = 0; i < d->queue_count; i++)
            run_queue(d, &d->queues[i]);
        begun = high;
    }
}

static void detect_among_dropouts(indel_map_detector* detector, const indel_burst* burst,
                                  indel_window window)
{
    const float dropouts =
        indel_dropout_trellis_run(detector->dropout_trellis, &detector->dropouts, burst, window,
                                  indel_forward_backward_ring(&detector->forward_backward));
    if (dropouts < 1 && window.high - window.low >= DROPOUT_FREE_TILES)
        detector->dropouts.length = 0;
}

void indel_map_detector_run(indel_map_detector* detector, const indel_burst* burst,
                            indel_window window, int64_t index, indel_shortcuts shortcuts,
                            const indel_llr_buffer* llr_buffer)
{
    detection d = {.forward_backward = &detector->forward_backward,
                   .burst = burst,
                   .index = index,
                   .direction = window.direction,
                   .shortcuts = shortcuts,
                   .narrowest = indel_link_band(burst->model, 0, false)};
    const indel_pilots* pilots = burst->pilots;
    const int64_t n = (int64_t)llr_buffer->scheme->n;
    const int64_t last =
        indel_pilots_tile_of(pilots, (index + llr_buffer->scheme->max_delay + 1) * n - 1);
    if (burst->model->alphabet->points)
        smooth_gains(&d, window, detector->gain_filters);
    for (int64_t tile = indel_pilots_tile_of(pilots, index * n); tile < window.low; tile++)
        erase(&d, tile);
    for (int64_t tile = window.high; tile <= last; tile++)
        erase(&d, tile);
    if (detector->dropouts.length == 0)
        detect_frames(&d, window);
    else
        detect_among_dropouts(detector, burst, window);
    collect(&d, llr_buffer);
}

/* For independent soft bits g and d that are both true, the mean of g d is that of (g d)^2. */
void indel_map_detector_damp_feedback(const indel_map_detector* detector,
                                      const indel_pilots* pilots, int64_t index,
                                      indel_llr_buffer* llr_buffer)
{
    const indel_scheme* s = llr_buffer->scheme;
    const indel_bit_ring ring = indel_pilots_ring(pilots, index);
    double agreed = 0, claimed = 1;
    for (size_t j = 0; j < s->n; j++) {
        const float odds = indel_symbol_q(
            indel_forward_backward_ring(&detector->forward_backward)[indel_ring_index(
                ring, indel_pilots_offset_in_frames(pilots, (int64_t)j))]);
        const float both = s->delays[j % s->period] == INDEL_PILOT
                               ? 0
                               : llr_buffer->values[j] * (odds - 1) / (odds + 1);
        agreed += both;
        claimed += both * both;
    }
    const float scale = (float)fmax(0, fmin(agreed / claimed, MAX_FAILED_CONFIDENCE));
    for (size_t j = 0; j < s->n; j++)
        llr_buffer->values[j] *= scale;
}

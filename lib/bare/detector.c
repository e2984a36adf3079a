#include "bare/detector.h"

#include "bare/gains.h"
#include "bare/sure.h"
#include "support/numbers.h"
#include <math.h>

enum {
    MOST_RUN_UP = 4,
    BANDS = 7,        /* the shapes for one size of symbol */
    FEWEST_TILES = 8, /* that queues are run for */
    SHORT_PIECE = 5,
    LONG_PIECE = 16,
    GAIN_RUN_UP = 16
};

static const float SURE = 0.02F; /* doubt, as a share of the code's redundancy */
static const float LOST = 0.99F, FIRM = 0.01F;
static const float FIRM_REACH = 10;                  /* symbols */
static const float DENSE_SLIPS = 2, FIRM_PILOTS = 4; /* in a tile; and for each of those */
static const double SUREST_GUESS = 0.95;

/* Pieces wait here until there is one for each of the band's slots. */
typedef struct {
    indel_band band;
    indel_piece pieces[INDEL_SLOTS];
    int count;
} queue;

typedef struct {
    indel_smoother* smoother;
    const indel_burst* burst;
    int64_t index;
    int direction;
    indel_short_cuts short_cuts;

    /* Of the frame at hand. */
    float reach; /* that all its pieces are taken to have, or else below 0 */
    bool firm;   /* more pilots would not move its path, nor make a tile sure */
    queue queues[BANDS];
    int queue_count;
    indel_band steady; /* for the tiles that are copied */
} detection;

void indel_bare_detector_init(indel_bare_detector* detector, const indel_pilots* pilots,
                              indel_pool* pool)
{
    indel_smoother_init(&detector->smoother, pilots, pool);
    detector->filters = indel_pool_reserve(pool, pilots->capacity, sizeof *detector->filters);
}

void indel_bare_detector_forget(indel_bare_detector* detector)
{
    indel_poison(detector->smoother.tiles);
    indel_poison(detector->smoother.kept);
    indel_poison(detector->smoother.odds);
    indel_poison(detector->filters);
}

static uint16_t* odds_of(const detection* d, int64_t tile)
{
    return indel_smoother_odds(d->smoother, d->burst->pilots, tile);
}

static void erase(const detection* d, int64_t tile)
{
    indel_erase_tile(d->burst, odds_of(d, tile));
}

static void take_sure(const detection* d, int64_t tile)
{
    bool* settled = indel_path_settled(d->burst->path, tile);
    if (d->burst->model->alphabet->points) {
        *settled = indel_demap_tile(d->burst, tile, odds_of(d, tile)) && d->short_cuts.coasting;
    } else {
        indel_copy_tile(d->burst, &d->steady, tile, odds_of(d, tile));
        *settled = true;
    }
}

static void refine(const indel_burst* burst, const indel_band* band, indel_waypoint* waypoint,
                   indel_summary found, float entry, int64_t tile)
{
    if (found.lost > LOST) {
        waypoint->hold =
            INDEL_GAP; /* with more pilots than it was aligned by, it gets another try */
        waypoint->aligned = waypoint->pilots == indel_pilots_count(burst->pilots, tile);
        return;
    }
    found.turn = band->turns > 1 ? found.turn : waypoint->turn;
    waypoint->doubt = fmaxf(0, 1 - found.steady);
    const indel_scheme* s = burst->pilots->scheme;
    const float sure = SURE * (1 - (float)s->k / (float)s->code_bits);
    if (waypoint->doubt < sure)
        waypoint->hold = INDEL_SURE;
    else if (found.lost > 0.5F)
        waypoint->hold = INDEL_TENTATIVE;
    indel_waypoint_refine(waypoint, burst->model, &found, entry);
}

static bool is_doubtful(const indel_path* path, int64_t tile)
{
    return indel_path_holds(path, tile) && indel_path_at(path, tile)->hold != INDEL_SURE;
}

static void take_results(const detection* d, const indel_band* band, indel_piece piece,
                         const indel_smoothed* smoothed)
{
    const float bits = (float)band->alphabet->bits;
    int64_t before = 0; /* where the tile before was, in this run */
    for (int64_t tile = piece.low; tile < piece.to; tile++, smoothed++) {
        indel_waypoint* waypoint = indel_path_at(d->burst->path, tile);
        const float moved = (float)(waypoint->position - before - d->burst->pilots->length) / bits;
        const indel_summary* found = &smoothed->crossing.summary;
        before = waypoint->position;
        if (tile < piece.from || (d->firm && found->lost < FIRM && waypoint->reach < FIRM_REACH))
            continue;
        const bool follows = tile > piece.low && smoothed[-1].crossing.summary.lost < 0.5F &&
                             fabsf(moved) < (float)band->drifts;
        const float entry = follows ? smoothed[-1].crossing.summary.mean - moved : found->mean;
        refine(d->burst, band, waypoint, *found, entry, tile);
        waypoint->turned = is_doubtful(d->burst->path, tile) &&
                           indel_path_holds(d->burst->path, tile - 1) &&
                           indel_path_at(d->burst->path, tile - 1)->turn != waypoint->turn;
        indel_demapping unused;
        if (band->alphabet->points)
            indel_gains_measure(d->burst, tile, waypoint, &unused);
    }
}

static void run_queue(const detection* d, queue* q)
{
    if (q->count > 0)
        indel_pieces_smooth(d->smoother, d->burst, &q->band, q->pieces, q->count);
    for (int i = 0; i < q->count; i++)
        take_results(d, &q->band, q->pieces[i], indel_smoothed_at(d->smoother, i, 0));
    q->count = 0;
}

/* The filter forgets its start once the drift may have moved as far as it is in doubt. */
static int64_t run_up(const detection* d, int64_t tile, int direction)
{
    const indel_path* path = d->burst->path;
    const int64_t wanted = indel_min(1 + (int)indel_path_at(path, tile)->reach / 8, MOST_RUN_UP);
    int64_t count = 0;
    while (count < wanted && is_doubtful(path, tile + direction * (count + 1)))
        count++;
    return count;
}

static void enqueue(detection* d, int64_t from, int64_t to)
{
    const indel_piece piece = {from - run_up(d, from, -1), to + run_up(d, to - 1, 1), from, to};
    const float reach = d->reach >= 0 ? d->reach : indel_piece_reach(d->burst->path, piece);
    const indel_band band =
        indel_link_band(d->burst->model, reach, indel_piece_is_turning(d->burst, piece));
    queue* q = d->queues;
    while (q < d->queues + d->queue_count &&
           (q->band.turns != band.turns || q->band.drifts != band.drifts))
        q++;
    if (q == d->queues + d->queue_count)
        d->queues[d->queue_count++] = (queue){.band = band};
    q->pieces[q->count++] = piece;
    if (q->count == indel_band_slots(&band))
        run_queue(d, q);
}

/* How many codewords a pass over this frame serves. Such passes fall on the same codewords for all
 * of its tiles, so that their pieces stay whole. */
static int served_by_a_pass(const detection* d, int64_t frame)
{
    const int last = d->burst->pilots->scheme->max_delay;
    const int delay = (int)(frame - d->index);
    const int age = d->direction > 0 ? last - delay : delay;
    int next = 0;
    while (next <= age)
        next += (int)indel_max(1, (int)(d->short_cuts.reuse * (float)next));
    return (int)indel_min(next, last + 1) - age;
}

static indel_mask wanted_in(const detection* d, int64_t tile, int64_t frame, int count)
{
    const indel_pilots* pilots = d->burst->pilots;
    const int64_t low = frame - d->index - (d->direction > 0 ? count - 1 : 0);
    const int64_t end = pilots->scheme->max_delay + 1;
    return indel_pilots_with_delays(pilots, tile, frame, (int)indel_min(indel_max(low, 0), end),
                                    (int)indel_max(0, indel_min(low + count, end)));
}

/* Returns whether the tile must be detected now, and if so, notes its wanted bits. It begins in
 * this frame. One that reaches into another serves only one codeword. */
static bool plan(const detection* d, int64_t tile, int64_t frame, int count)
{
    const indel_pilots* pilots = d->burst->pilots;
    indel_waypoint* waypoint = indel_path_at(d->burst->path, tile);
    if (d->short_cuts.reuse > 0 && waypoint->served > 0) {
        waypoint->served--;
        return false;
    }
    const int64_t n = (int64_t)pilots->scheme->n, end = indel_pilots_bit_of(pilots, tile + 1);
    count = (frame + 1) * n < end || waypoint->hold == INDEL_GAP ? 1 : count;
    waypoint->served = (uint8_t)(count - 1);
    if (!is_doubtful(d->burst->path, tile))
        return true;
    waypoint->wanted = wanted_in(d, tile, frame, count);
    while (++frame * n < end)
        indel_mask_add(&waypoint->wanted, wanted_in(d, tile, frame, 1));
    return true;
}

static int64_t skip_settled(const detection* d, int64_t tile, int64_t end)
{
    return d->short_cuts.reuse > 0
               ? indel_path_skip_settled(d->burst->path, (indel_window){tile, end, 1}, tile)
               : tile;
}

/* Those of the tiles that are due, with the measures of some more to each side. */
static void smooth_gains(const detection* d, indel_window window, indel_gain_filter* room)
{
    const int64_t margin = d->short_cuts.reuse > 0 ? GAIN_RUN_UP : window.high - window.low;
    indel_window due = {window.low, window.low, 1};
    for (int64_t tile = window.low; (tile = skip_settled(d, tile, window.high)) < window.high;
         tile++) {
        if (d->short_cuts.reuse > 0 && indel_path_at(d->burst->path, tile)->served > 0)
            continue;
        if (tile > due.high + margin || due.low == due.high) {
            indel_gains_smooth(d->burst, window, due, margin, room);
            due.low = tile;
        }
        due.high = tile + 1;
    }
    indel_gains_smooth(d->burst, window, due, margin, room);
}

/* Among dense slips all of a frame is alike, and one band for it keeps the slots full. */
static void judge_frame(detection* d, int64_t low, int64_t high)
{
    const indel_burst* burst = d->burst;
    const float spread = indel_tile_spread(burst->model);
    d->reach = -1;
    d->firm = false;
    if (!burst->model->rough || spread < DENSE_SLIPS || indel_band_slots(&d->steady) == 1)
        return;
    const int64_t sample = indel_min(high, low + INDEL_LONGEST_PIECE);
    const float reach = indel_piece_reach(burst->path, (indel_piece){low, sample, low, sample});
    d->reach = fminf(reach, 2 * FIRM_REACH);
    d->firm = (float)indel_pilots_count(burst->pilots, low) > FIRM_PILOTS * spread;
}

/* Pieces of one frame have their pilots and wanted bits at the same steps, if the period divides a
 * tile. So they go together, and a long run of doubt is cut to fill the slots. Where slips are rare
 * the evidence for one is spread far, and short pieces would lose some of it. */
static void detect_frame(detection* d, int64_t frame, int64_t low, int64_t high)
{
    const int slots = indel_band_slots(&d->steady);
    const int64_t most = slots * (INDEL_LONGEST_PIECE - 2 * MOST_RUN_UP);
    const int64_t parts = slots * ((high - low + most - 1) / most);
    const bool dense = indel_tile_spread(d->burst->model) >= DENSE_SLIPS;
    const int64_t longest =
        indel_max(dense ? SHORT_PIECE : LONG_PIECE, (high - low + parts - 1) / parts);
    const int count = frame < d->index ? 1 : served_by_a_pass(d, frame);
    judge_frame(d, low, high);
    int64_t from = low; /* the tiles from here on are in doubt, and wait to be a piece */
    for (int64_t tile = low; tile < high; tile++) {
        if (from == tile)
            from = tile = skip_settled(d, tile, high);
        if (tile == high)
            break;
        const indel_hold hold = indel_path_at(d->burst->path, tile)->hold;
        const bool due = skip_settled(d, tile, tile + 1) == tile && plan(d, tile, frame, count);
        const bool doubtful = due && is_doubtful(d->burst->path, tile);
        if (from < tile && (!doubtful || tile - from == longest)) {
            enqueue(d, from, tile);
            from = tile;
        }
        from += !doubtful;
        if (due && !doubtful)
            (hold == INDEL_SURE ? take_sure : erase)(d, tile);
    }
    if (from < high)
        enqueue(d, from, high);
}

static void collect(const detection* d, indel_wire* wire)
{
    void* starts[INDEL_MAX_DELAY + 1];
    for (int64_t done = 0; done < (int64_t)wire->scheme->n;) {
        const indel_frames frames = indel_pilots_frames(
            d->burst->pilots, d->index, done, d->smoother->odds, sizeof(uint16_t), starts);
        wire->kernels->collect(&frames, wire->values + done);
        done += frames.length;
    }
}

void indel_detect_along(indel_bare_detector* detector, const indel_burst* burst,
                        indel_window window, int64_t index, indel_short_cuts short_cuts,
                        indel_wire* wire)
{
    detection d = {.smoother = &detector->smoother,
                   .burst = burst,
                   .index = index,
                   .direction = window.direction,
                   .short_cuts = short_cuts,
                   .steady = indel_link_band(burst->model, 0, false)};
    const indel_pilots* pilots = burst->pilots;
    const int64_t n = (int64_t)wire->scheme->n;
    const int64_t last =
        indel_pilots_tile_of(pilots, (index + wire->scheme->max_delay + 1) * n - 1);
    if (burst->model->alphabet->points)
        smooth_gains(&d, window, detector->filters);
    for (int64_t tile = indel_pilots_tile_of(pilots, index * n); tile < window.low; tile++)
        erase(&d, tile);
    for (int64_t tile = window.high; tile <= last; tile++)
        erase(&d, tile);
    for (int64_t low = window.low, high, begun = low; low < window.high; low = high) {
        const int64_t frame = (indel_pilots_bit_of(pilots, low) + n) / n - 1;
        high = indel_min(window.high, indel_pilots_tile_of(pilots, (frame + 1) * n - 1) + 1);
        detect_frame(&d, frame, low, high);
        if (high - begun < FEWEST_TILES && high < window.high)
            continue;
        for (int i = 0; i < d.queue_count; i++)
            run_queue(&d, &d.queues[i]);
        begun = high;
    }
    collect(&d, wire);
}

/* For independent soft bits g and d that are both true, the mean of g d is that of (g d)^2. */
void indel_temper_guesses(const indel_bare_detector* detector, const indel_pilots* pilots,
                          int64_t index, indel_wire* wire)
{
    const indel_scheme* s = wire->scheme;
    const indel_bit_ring ring = indel_pilots_ring(pilots, index);
    double agreed = 0, claimed = 1;
    for (size_t j = 0; j < s->n; j++) {
        const float odds = indel_symbol_q(
            detector->smoother.odds[indel_ring_place(ring, indel_pilots_lag(pilots, (int64_t)j))]);
        const float both =
            s->delays[j % s->period] == INDEL_PILOT ? 0 : wire->values[j] * (odds - 1) / (odds + 1);
        agreed += both;
        claimed += both * both;
    }
    const float scale = (float)fmax(0, fmin(agreed / claimed, SUREST_GUESS));
    for (size_t j = 0; j < s->n; j++)
        wire->values[j] *= scale;
}

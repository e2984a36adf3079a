#include "bare/detector.h"

#include "bare/gains.h"
#include "detector/trellis.h"
#include "support/numbers.h"
#include <math.h>
#include <string.h>

enum {
    MOST_RUN_UP = 4,
    BANDS = 7,       /* the shapes for one size of symbol */
    FEWEST_TILES = 8 /* that queues are run for */
};

static const float SURE = 0.02F; /* doubt, as a share of the code's redundancy */
static const float LOST = 0.99F;
static const double SUREST_GUESS = 0.95;

/* Pieces wait here until there is one for each of the band's slots. */
typedef struct {
    indel_band band;
    indel_piece pieces[INDEL_SLOTS];
    int count;
} queue;

typedef struct detection {
    void (*take_sure)(const struct detection* d, int64_t tile);
    indel_smoother* smoother;
    const indel_burst* burst;
    uint16_t* odds;
    int64_t index;
    int direction;
    float reuse;
    queue queues[BANDS];
    int queue_count;
    uint16_t by_sample[256]; /* the odds of a bit that was copied */
} detection;

void indel_bare_detector_init(indel_bare_detector* detector, const indel_pilots* pilots,
                              indel_pool* pool)
{
    indel_smoother_init(&detector->smoother, pool);
    detector->odds =
        indel_pool_reserve(pool, (pilots->capacity + 2) * INDEL_TILE, sizeof(uint16_t));
    detector->filters = indel_pool_reserve(pool, pilots->capacity, sizeof *detector->filters);
}

static uint16_t top_half(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (uint16_t)((bits + 0x8000) >> 16);
}

static uint16_t* odds_of(const detection* d, int64_t tile)
{
    return d->odds + (tile & (d->burst->pilots->capacity - 1)) * d->burst->pilots->length;
}

static void tabulate(detection* d)
{
    const indel_band band = indel_link_band(d->burst->model, 0, false);
    float table[256];
    for (int i = 0; i < 256; i++)
        table[i] = (float)(i - 128) * (band.scale > 0 ? band.scale / INDEL_SAMPLE_UNIT : 1);
    d->burst->kernels->soften(table, 256, table);
    for (int i = 0; i < 256; i++)
        d->by_sample[i] =
            top_half((1 + band.agreement * table[i]) / (1 - band.agreement * table[i]));
}

static void erase(const detection* d, int64_t tile)
{
    uint16_t* odds = odds_of(d, tile);
    for (int bit = 0; bit < d->burst->pilots->length; bit++)
        odds[bit] = top_half(1);
}

static void copy(const detection* d, int64_t tile)
{
    const indel_waypoint* waypoint = indel_path_at(d->burst->path, tile);
    const indel_link_model* model = d->burst->model;
    int8_t room[INDEL_TILE];
    const int8_t* samples =
        indel_history_weigh(d->burst->history, model, waypoint->position, INDEL_TILE, room);
    const int turn = waypoint->turn * 4 / model->alphabet->turns;
    int signs[2];
    for (int b = 0; b < 2; b++) {
        const bool mirrored = model->alphabet->mirrored && indel_turned_place(turn, b) == 1;
        signs[b] = indel_turn_negates(turn, b) != mirrored ? -1 : 1;
    }
    /* An unseen event spoils about half of a tile, and half of those bits come out wrong. */
    const float doubt = waypoint->doubt / 4 + 1e-6F;
    const uint16_t least = top_half(doubt), most = top_half(1 / doubt);
    uint16_t* restrict out = odds_of(d, tile);
    INDEL_EACH_BIT (bit, waypoint->wanted) {
        const uint16_t odds =
            d->by_sample[128 + signs[bit & 1] * samples[indel_turned_place(turn, (int)bit)]];
        const uint16_t floored = odds > least ? odds : least;
        out[bit] = floored < most ? floored : most;
    }
}

/* Among few pilots, a tile can seem sure at a gain that is wrong. */
static void demap(const detection* d, int64_t tile)
{
    indel_waypoint* waypoint = indel_path_at(d->burst->path, tile);
    indel_demapping demapping;
    const bool fits = indel_gains_measure(d->burst, tile, waypoint, &demapping);
    uint16_t* restrict out = odds_of(d, tile);
    INDEL_EACH_BIT (bit, waypoint->wanted)
        out[bit] = top_half(demapping.odds[indel_odds_place(demapping.alphabet, (int)bit)]);
    if (fits)
        return;
    erase(d, tile);
    waypoint->hold = INDEL_GAP;
    waypoint->aligned = false;
    waypoint->served = 0;
}

static void refine(const indel_burst* burst, const indel_band* band, indel_waypoint* waypoint,
                   indel_summary found, float entry, int pilots)
{
    if (found.lost > LOST) {
        waypoint->hold = INDEL_GAP;
        waypoint->aligned = waypoint->pilots == pilots; /* or else it deserves another try */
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
        const bool follows = tile > piece.low && smoothed[-1].summary.lost < 0.5F &&
                             fabsf(moved) < (float)band->drifts;
        before = waypoint->position;
        if (tile < piece.from)
            continue;
        uint16_t* odds = odds_of(d, tile);
        INDEL_EACH_BIT (bit, waypoint->wanted)
            odds[bit] = top_half(smoothed->odds[bit]);
        refine(d->burst, band, waypoint, smoothed->summary,
               follows ? smoothed[-1].summary.mean - moved : smoothed->summary.mean,
               indel_pilots_at(d->burst->pilots, tile)->count);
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
        take_results(d, &q->band, q->pieces[i], d->smoother->tiles + i * INDEL_LONGEST_PIECE);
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
    const indel_band band =
        indel_link_band(d->burst->model, indel_piece_reach(d->burst->path, piece),
                        indel_piece_is_turning(d->burst, piece));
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
        next += (int)indel_max(1, (int)(d->reuse * (float)next));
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
    if (d->reuse > 0 && waypoint->served > 0) {
        waypoint->served--;
        return false;
    }
    const int64_t n = (int64_t)pilots->scheme->n, end = indel_pilots_bit_of(pilots, tile + 1);
    count = (frame + 1) * n < end || waypoint->hold == INDEL_GAP ? 1 : count;
    waypoint->served = (uint8_t)(count - 1);
    waypoint->wanted = wanted_in(d, tile, frame, count);
    while (++frame * n < end) {
        const indel_mask more = wanted_in(d, tile, frame, 1);
        waypoint->wanted.words[0] |= more.words[0];
        waypoint->wanted.words[1] |= more.words[1];
    }
    return true;
}

/* Pieces of one frame have their pilots and wanted bits at the same steps, if the period divides a
 * tile. So they go together, and a long run of doubt is cut to fill the slots. */
static void detect_frame(detection* d, int64_t frame, int64_t low, int64_t high)
{
    const int64_t most = INDEL_SLOTS * (INDEL_LONGEST_PIECE - 2 * MOST_RUN_UP);
    const int64_t parts = INDEL_SLOTS * ((high - low + most - 1) / most);
    const int64_t longest = indel_max(8, (high - low + parts - 1) / parts);
    const int count = frame < d->index ? 1 : served_by_a_pass(d, frame);
    int64_t from = low; /* the tiles from here on are in doubt, and wait to be a piece */
    for (int64_t tile = low; tile < high; tile++) {
        const indel_hold hold = indel_path_at(d->burst->path, tile)->hold;
        const bool due = plan(d, tile, frame, count),
                   doubtful = due && is_doubtful(d->burst->path, tile);
        if (from < tile && (!doubtful || tile - from == longest)) {
            enqueue(d, from, tile);
            from = tile;
        }
        from += !doubtful;
        if (due && !doubtful)
            (hold == INDEL_SURE ? d->take_sure : erase)(d, tile);
    }
    if (from < high)
        enqueue(d, from, high);
}

static void collect(const detection* d, indel_wire* wire)
{
    const indel_pilots* pilots = d->burst->pilots;
    const int64_t n = (int64_t)wire->scheme->n;
    const indel_bit_ring ring = indel_pilots_ring(pilots, d->index);
    const uint16_t* odds = d->odds;
    const int32_t* lags = pilots->lags;
    indel_float_bits* values = (indel_float_bits*)wire->values;
#pragma GCC unroll 4
    for (int64_t j = 0; j < n; j++) {
        const uint16_t* place = odds + indel_ring_place(ring, lags[j]);
        __builtin_prefetch(place + INDEL_TILE * 2);
        values[j] = (uint32_t)*place << 16;
    }
    for (size_t column = 0; wire->scheme->standing && column < wire->scheme->period; column++)
        for (int64_t j = (int64_t)column; wire->scheme->delays[column] == INDEL_PILOT && j < n;
             j += (int64_t)wire->scheme->period)
            wire->values[j] = 1;
    indel_odds_to_llrs(wire->values, n);
}

void indel_detect_along(indel_bare_detector* detector, const indel_burst* burst,
                        indel_window window, int64_t index, float reuse, indel_wire* wire)
{
    detection d = {.smoother = &detector->smoother,
                   .burst = burst,
                   .odds = detector->odds,
                   .index = index,
                   .direction = window.direction,
                   .reuse = reuse};
    const indel_pilots* pilots = burst->pilots;
    const int64_t n = (int64_t)wire->scheme->n;
    const int64_t last =
        indel_pilots_tile_of(pilots, (index + wire->scheme->max_delay + 1) * n - 1);
    d.take_sure = burst->model->alphabet->points ? demap : copy;
    if (burst->model->alphabet->points)
        indel_gains_smooth(burst, window, detector->filters);
    else
        tabulate(&d);
    for (int64_t tile = indel_pilots_tile_of(pilots, index * n); tile <= last; tile++)
        if (!indel_window_has(window, tile))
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
        const float odds = indel_symbol_q(detector->odds[indel_ring_place(ring, pilots->lags[j])]);
        const float both =
            s->delays[j % s->period] == INDEL_PILOT ? 0 : wire->values[j] * (odds - 1) / (odds + 1);
        agreed += both;
        claimed += both * both;
    }
    const float scale = (float)fmax(0, fmin(agreed / claimed, SUREST_GUESS));
    for (size_t j = 0; j < s->n; j++)
        wire->values[j] *= scale;
}

#include "bare/detector.h"

#include "detector/trellis.h"
#include "support/numbers.h"
#include <math.h>

enum { MOST_RUN_UP = 4, BANDS = 6 };

static const float SURE = 0.02F; /* doubt, as a share of the code's redundancy */
static const float LOST = 0.99F;

/* Pieces wait here until there is one for each of the band's slots. */
typedef struct {
    indel_band band;
    indel_piece pieces[INDEL_SLOTS];
    int count;
} queue;

typedef struct {
    indel_smoother* smoother;
    const indel_burst* burst;
    float* odds;
    int64_t n;
    queue queues[BANDS];
    int queue_count;
    float by_sample[256]; /* the odds of a bit that was copied */
} detection;

static void tabulate(detection* d)
{
    const indel_band band = indel_link_band(d->burst->model, 0, false);
    float* table = d->by_sample;
    for (int i = 0; i < 256; i++)
        table[i] = (float)(i - 128) * (band.scale > 0 ? band.scale / INDEL_SAMPLE_UNIT : 1);
    d->burst->kernels->soften(table, 256, table);
    for (int i = 0; i < 256; i++)
        table[i] = (1 + band.agreement * table[i]) / (1 - band.agreement * table[i]);
}

static void copy(const detection* d, int64_t tile)
{
    const indel_waypoint* waypoint = indel_path_at(d->burst->path, tile);
    const indel_tile_pilots pilots = *indel_pilots_at(d->burst->pilots, tile);
    const indel_link_model* model = d->burst->model;
    int8_t room[INDEL_TILE];
    const int8_t* samples =
        indel_history_read(d->burst->history, waypoint->position, INDEL_TILE, room);
    const int turn = waypoint->turn;
    int signs[2];
    for (int b = 0; b < 2; b++) {
        const bool mirrored = model->mirrored && indel_turned_place(turn, b) == 1;
        signs[b] = indel_turn_negates(turn, b) != mirrored ? -1 : 1;
    }
    /* An unseen event spoils about half of a tile, and half of those bits come out wrong. */
    const float least = waypoint->doubt / 4 + 1e-6F;
    const float most = 1 / least;
    INDEL_EACH_BIT (bit, pilots.wanted) {
        const float odds =
            d->by_sample[128 + signs[bit & 1] * samples[indel_turned_place(turn, (int)bit)]];
        const float floored = odds > least ? odds : least;
        d->odds[indel_pilots_place(&pilots, (int)bit, d->n)] = floored < most ? floored : most;
    }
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
    waypoint->hold = waypoint->doubt < sure ? INDEL_SURE : INDEL_HELD;
    indel_waypoint_refine(waypoint, burst->model, &found, entry);
    waypoint->tentative =
        waypoint->hold == INDEL_HELD && (waypoint->tentative || found.lost > 0.5F);
}

static void take_results(const detection* d, const indel_band* band, indel_piece piece,
                         const indel_smoothed* smoothed)
{
    const float bits = (float)band->symbol_bits;
    int64_t before = 0; /* where the tile before was, in this run */
    for (int64_t tile = piece.low; tile < piece.to; tile++, smoothed++) {
        indel_waypoint* waypoint = indel_path_at(d->burst->path, tile);
        const indel_tile_pilots pilots = *indel_pilots_at(d->burst->pilots, tile);
        const float moved = (float)(waypoint->position - before - INDEL_TILE) / bits;
        const bool follows = tile > piece.low && smoothed[-1].summary.lost < 0.5F &&
                             fabsf(moved) < (float)band->drifts;
        before = waypoint->position;
        if (tile < piece.from)
            continue;
        INDEL_EACH_BIT (bit, pilots.wanted)
            d->odds[indel_pilots_place(&pilots, (int)bit, d->n)] = smoothed->odds[bit];
        refine(d->burst, band, waypoint, smoothed->summary,
               follows ? smoothed[-1].summary.mean - moved : smoothed->summary.mean, pilots.count);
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

static bool is_doubtful(const indel_path* path, int64_t tile)
{
    return indel_path_holds(path, tile) && indel_path_at(path, tile)->hold == INDEL_HELD;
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
    if (q->count == indel_band_slots(band.symbol_bits, band.turns, band.drifts))
        run_queue(d, q);
}

/* Pieces of one frame have their pilots and wanted bits at the same steps, if the period divides a
 * tile. So they go together, and a long run of doubt is cut to fill the slots. */
static void detect_frame(detection* d, int64_t low, int64_t high)
{
    const indel_path* path = d->burst->path;
    const int64_t most = INDEL_SLOTS * (INDEL_LONGEST_PIECE - 2 * MOST_RUN_UP);
    const int64_t parts = INDEL_SLOTS * ((high - low + most - 1) / most);
    const int64_t longest = indel_max(8, (high - low + parts - 1) / parts);
    for (int64_t tile = low, end; tile < high; tile = end) {
        end = tile + 1;
        if (indel_path_at(path, tile)->hold == INDEL_SURE)
            copy(d, tile);
        if (indel_path_at(path, tile)->hold != INDEL_HELD)
            continue;
        while (end < indel_min(high, tile + longest) && is_doubtful(path, end))
            end++;
        enqueue(d, tile, end);
    }
    for (int i = 0; i < d->queue_count; i++)
        run_queue(d, &d->queues[i]);
}

void indel_detect_along(indel_smoother* smoother, const indel_burst* burst, indel_window window,
                        indel_wire* wire)
{
    detection d = {
        .smoother = smoother, .burst = burst, .odds = wire->values, .n = (int64_t)wire->scheme->n};
    tabulate(&d);
    for (int64_t j = 0; j < d.n; j++)
        d.odds[j] = 1;
    for (int64_t low = window.low, high; low < window.high; low = high) {
        const int64_t left = d.n - indel_pilots_at(burst->pilots, low)->place;
        high = indel_min(window.high,
                         low + indel_max(left + INDEL_TILE - 1, 8 * INDEL_TILE) / INDEL_TILE);
        detect_frame(&d, low, high);
    }
    indel_odds_to_llrs(d.odds, d.n);
}

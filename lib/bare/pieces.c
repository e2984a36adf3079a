#include "bare/pieces.h"

#include "support/numbers.h"
#include <math.h>
#include <stdlib.h>

/* With more turns in a tile than this, two of them may hide between its edges. */
static const double COMMON_TURNS = 0.02;

typedef struct {
    const indel_burst* burst;
    const indel_band* band;
    const indel_piece* pieces;
    int count;
    int64_t length; /* of the longest */
    indel_round round;
    indel_belief beliefs[INDEL_SLOTS];
    int active[INDEL_SLOTS];    /* the piece in each of the round's slots, */
    int64_t tiles[INDEL_SLOTS]; /* and its tile */
    indel_tile_room room[INDEL_SLOTS];
} run;

void indel_smoother_init(indel_smoother* smoother, const indel_pilots* pilots, indel_pool* pool)
{
    smoother->tiles =
        indel_pool_reserve(pool, INDEL_SLOTS * INDEL_LONGEST_PIECE, sizeof *smoother->tiles);
    smoother->kept = indel_pool_reserve(
        pool, INDEL_LONGEST_PIECE * INDEL_TILE * INDEL_SLOTS * INDEL_SIDE_BY_SIDE_CELLS,
        sizeof *smoother->kept);
    smoother->odds =
        indel_pool_reserve(pool, (pilots->capacity + 2) * INDEL_TILE, sizeof(uint16_t));
}

float indel_piece_reach(const indel_path* path, indel_piece piece)
{
    float sum = 0;
    for (int64_t tile = piece.from; tile < piece.to; tile++)
        sum += indel_path_at(path, tile)->reach;
    return sum / (float)(piece.to - piece.from);
}

bool indel_piece_is_turning(const indel_burst* burst, indel_piece piece)
{
    const indel_path* path = burst->path;
    const int turn = indel_path_at(path, piece.low)->turn;
    bool turning = burst->model->p_turn * INDEL_TILE > COMMON_TURNS;
    for (int64_t tile = piece.low - 1; tile <= piece.high && !turning; tile++)
        turning = indel_path_holds(path, tile) &&
                  (indel_path_at(path, tile)->turning || indel_path_at(path, tile)->turn != turn);
    return turning;
}

/* Each slot starts from what the path says of the tile before its piece. */
static void start(run* r, int direction)
{
    r->length = 0;
    for (int i = 0; i < r->count; i++) {
        const indel_piece* piece = &r->pieces[i];
        const int64_t tile = direction > 0 ? piece->low - 1 : piece->high;
        const indel_waypoint* before = indel_path_at(r->burst->path, tile);
        r->length = indel_max(r->length, piece->high - piece->low);
        if (indel_path_holds(r->burst->path, tile))
            indel_belief_around(r->band,
                                before->hold == INDEL_SURE ? 0.1F : before->reach / 2 + 0.5F,
                                before->turning ? -1 : before->turn, &r->beliefs[i]);
        else
            r->beliefs[i] = (indel_belief){.lost = 1};
    }
}

static int move_to(const run* r, int64_t tile, int direction)
{
    const indel_path* path = r->burst->path;
    if (!indel_path_holds(path, tile - direction))
        return 0;
    const int64_t change = indel_path_at(path, tile)->position -
                           indel_path_at(path, tile - direction)->position -
                           direction * r->burst->pilots->length;
    const int bits = r->band->alphabet->bits;
    if (llabs(change) >= INDEL_TILE_SAMPLES)
        return INDEL_CELLS;
    if (bits == 1) /* the division would show */
        return (int)change;
    return (int)change % bits == 0 ? (int)change / bits : INDEL_CELLS;
}

/* Gives the round a slot for each piece that has a tile at this step. */
static void choose_slots(run* r, int64_t step)
{
    r->round.count = 0;
    for (int i = 0; i < r->count; i++)
        if (r->pieces[i].low + step < r->pieces[i].high) {
            r->tiles[r->round.count] = r->pieces[i].low + step;
            r->active[r->round.count++] = i;
        }
}

static void prepare_slot(run* r, int slot, indel_crossing* c)
{
    const int i = r->active[slot];
    const int64_t tile = r->tiles[slot];
    r->round.slots[slot] = c;
    indel_crossing_at(r->burst, r->band, tile, indel_path_at(r->burst->path, tile), &r->room[i], c);
    c->move = move_to(r, tile, 1);
    c->from = c->to = &r->beliefs[i];
    for (int line = INDEL_TILE; line < 2 * INDEL_TILE; line += 64) {
        __builtin_prefetch((const char*)c->samples + line + 64);
        __builtin_prefetch(c->priors + line);
    }
}

/* For the way back. The room has had other samples since. */
static void reverse_slot(run* r, int slot, indel_smoothed* smoothed)
{
    const int i = r->active[slot];
    const int64_t tile = r->tiles[slot];
    indel_crossing* c = r->round.slots[slot] = &smoothed->crossing;
    if (c->samples == &r->room[i])
        prepare_slot(r, slot, c);
    c->move = move_to(r, tile, -1);
    c->from = c->to = &r->beliefs[i];
    c->forward = &smoothed->forward;
}

static bool is_run_up(indel_piece piece, int64_t step)
{
    return piece.low + step < piece.from || piece.low + step >= piece.to;
}

static void assign(run* r, const indel_burst* burst, const indel_band* band,
                   const indel_piece* pieces, int count)
{
    r->burst = burst;
    r->band = band;
    r->pieces = pieces;
    r->count = count;
    r->round.kept = NULL;
    start(r, 1);
}

void indel_pieces_smooth(indel_smoother* smoother, const indel_burst* burst, const indel_band* band,
                         const indel_piece* pieces, int count)
{
    run r;
    indel_mask known[INDEL_LONGEST_PIECE], wanted[INDEL_LONGEST_PIECE];
    uint16_t unwanted[INDEL_TILE];
    assign(&r, burst, band, pieces, count);
    r.round.kept = smoother->kept;
    for (int64_t step = 0; step < r.length; step++) {
        choose_slots(&r, step);
        r.round.wanted = (indel_mask){{0, 0}};
        for (int k = 0; k < r.round.count; k++) {
            const int i = r.active[k];
            indel_smoothed* here = indel_smoothed_at(smoother, i, step);
            prepare_slot(&r, k, &here->crossing);
            if (step > 0)
                here->crossing.from = &indel_smoothed_at(smoother, i, step - 1)->forward;
            here->crossing.to = &here->forward;
            if (!is_run_up(pieces[i], step))
                indel_mask_add(&r.round.wanted, indel_path_at(burst->path, r.tiles[k])->wanted);
        }
        known[step] = r.round.known = indel_pilots_known_in(burst->pilots, r.tiles, r.round.count);
        wanted[step] = r.round.wanted;
        burst->kernels->cross(band, &r.round, 1);
    }
    start(&r, -1);
    for (int64_t step = r.length - 1; step >= 0; step--) {
        choose_slots(&r, step);
        r.round.known = known[step];
        r.round.wanted = wanted[step];
        for (int k = 0; k < r.round.count; k++) {
            reverse_slot(&r, k, indel_smoothed_at(smoother, r.active[k], step));
            r.round.slots[k]->odds = is_run_up(pieces[r.active[k]], step)
                                         ? unwanted
                                         : indel_smoother_odds(smoother, burst->pilots, r.tiles[k]);
        }
        burst->kernels->cross(band, &r.round, -1);
    }
}

void indel_pieces_weigh(const indel_burst* burst, const indel_band* band, const indel_piece* pieces,
                        int count, double* evidence)
{
    run r;
    indel_crossing crossings[INDEL_SLOTS];
    assign(&r, burst, band, pieces, count);
    r.round.wanted = (indel_mask){{0, 0}};
    for (int i = 0; i < count; i++)
        evidence[i] = 0;
    for (int64_t step = 0; step < r.length; step++) {
        choose_slots(&r, step);
        for (int k = 0; k < r.round.count; k++)
            prepare_slot(&r, k, &crossings[k]);
        r.round.known = indel_pilots_known_in(burst->pilots, r.tiles, r.round.count);
        burst->kernels->cross(band, &r.round, 1);
        for (int k = 0; k < r.round.count; k++)
            evidence[r.active[k]] += logf(r.beliefs[r.active[k]].gain + 1e-30F);
    }
}

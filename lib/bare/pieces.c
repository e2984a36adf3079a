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
    int count, slots;
    int64_t length; /* of the longest */
    indel_round round;
    indel_belief beliefs[INDEL_SLOTS];
    indel_smoothed unused; /* for slots that have no tile in a round */
    indel_tile_room room[INDEL_SLOTS];
} run;

void indel_smoother_init(indel_smoother* smoother, indel_pool* pool)
{
    smoother->tiles =
        indel_pool_reserve(pool, INDEL_SLOTS * INDEL_LONGEST_PIECE, sizeof *smoother->tiles);
    smoother->kept = indel_pool_reserve(pool, INDEL_LONGEST_PIECE * INDEL_TILE * INDEL_CELLS,
                                        sizeof *smoother->kept);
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
    r->slots = indel_band_slots(r->band);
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
    const bool continues = llabs(change) < INDEL_TILE_SAMPLES && (int)change % bits == 0;
    return continues ? (int)change / bits : INDEL_CELLS;
}

static bool is_active(const run* r, int slot, int64_t step)
{
    return slot < r->count && r->pieces[slot].low + step < r->pieces[slot].high;
}

/* Sets up the round for the pieces' tiles at this step. */
static void prepare(run* r, int64_t step, int direction, bool wanting)
{
    indel_round* round = &r->round;
    round->known = round->wanted = (indel_mask){{0, 0}};
    for (int i = 0; i < r->count; i++) {
        if (!is_active(r, i, step))
            continue;
        const int64_t tile = r->pieces[i].low + step;
        const indel_tile_pilots* pilots = indel_pilots_at(r->burst->pilots, tile);
        const indel_waypoint* waypoint = indel_path_at(r->burst->path, tile);
        const bool wanted = wanting && tile >= r->pieces[i].from && tile < r->pieces[i].to;
        for (int word = 0; word < 2; word++) {
            round->known.words[word] |= pilots->known.words[word];
            round->wanted.words[word] |= wanted ? waypoint->wanted.words[word] : 0;
        }
        indel_crossing* c = &round->slots[i];
        *c = indel_crossing_at(r->burst, r->band, tile, waypoint, &r->room[i]);
        c->move = move_to(r, tile, direction);
        c->from = c->to = &r->beliefs[i];
        for (int line = INDEL_TILE; direction > 0 && line < 2 * INDEL_TILE; line += 64) {
            __builtin_prefetch((const char*)c->samples + line + 64);
            __builtin_prefetch(indel_pilots_priors(r->burst->pilots, tile + 1) + line - INDEL_TILE);
        }
    }
}

/* Slots that have no tile repeat another's, to no effect. */
static void cross(run* r, int64_t step, int direction)
{
    int active = 0;
    while (!is_active(r, active, step))
        active++;
    for (int i = 0; i < r->slots; i++)
        if (!is_active(r, i, step)) {
            r->round.slots[i] = r->round.slots[active];
            r->round.slots[i].to = &r->unused.forward;
            r->round.slots[i].odds = r->unused.odds;
        }
    r->burst->kernels->cross(r->band, &r->round, direction);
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
    assign(&r, burst, band, pieces, count);
    r.round.kept = smoother->kept;
    for (int64_t step = 0; step < r.length; step++) {
        prepare(&r, step, 1, true);
        for (int i = 0; i < count; i++) {
            indel_smoothed* here = &smoother->tiles[i * INDEL_LONGEST_PIECE + step];
            r.round.slots[i].from = step > 0 ? &here[-1].forward : &r.beliefs[i];
            r.round.slots[i].to = &here->forward;
        }
        cross(&r, step, 1);
    }
    start(&r, -1);
    for (int64_t step = r.length - 1; step >= 0; step--) {
        prepare(&r, step, -1, true);
        indel_smoothed* tiles = smoother->tiles + step;
        for (int i = 0; i < count; i++) {
            r.round.slots[i].forward = &tiles[i * INDEL_LONGEST_PIECE].forward;
            r.round.slots[i].odds = tiles[i * INDEL_LONGEST_PIECE].odds;
        }
        cross(&r, step, -1);
        for (int i = 0; i < count; i++)
            tiles[i * INDEL_LONGEST_PIECE].summary = r.round.slots[i].summary;
    }
}

void indel_pieces_weigh(const indel_burst* burst, const indel_band* band, const indel_piece* pieces,
                        int count, double* evidence)
{
    run r;
    assign(&r, burst, band, pieces, count);
    for (int i = 0; i < count; i++)
        evidence[i] = 0;
    for (int64_t step = 0; step < r.length; step++) {
        prepare(&r, step, 1, false);
        cross(&r, step, 1);
        for (int i = 0; i < count; i++)
            evidence[i] += is_active(&r, i, step) ? logf(r.beliefs[i].gain + 1e-30F) : 0;
    }
}

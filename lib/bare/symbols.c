#include "bare/symbols.h"

#include "bare/tracker.h"
#include <math.h>

/* Larger symbols must explain at least one slip that single bits cannot. Pairs that are expected
 * need only do nearly as well. */
static const double ONE_SLIP = 15; /* nats */
static const double BENEFIT = 1.1;

indel_waypoint indel_symbols_anchor(int64_t position)
{
    return (indel_waypoint){.position = position,
                            .hold = INDEL_HELD,
                            .reach = 8,
                            .turning = true,
                            .pilots = INDEL_TILE};
}

/* Each size has the same chance of no slip in a bit. */
static void try_one(indel_symbols* best, indel_symbols kind, const indel_burst* burst,
                    indel_window window, int64_t tile, bool qpsk, bool sparse)
{
    indel_link_model model = indel_any_link(kind.bits, kind.mirrored, burst->history->soft, sparse);
    model.rates.p_ins = model.rates.p_del = (1 - pow(sparse ? 0.999 : 0.98, kind.bits)) / 2;
    const indel_waypoint anchor = indel_symbols_anchor(kind.position);
    indel_tracker t;
    indel_tracker_start(&t, burst, &model, window.direction, tile, &anchor);
    for (int i = 0; i < INDEL_SYMBOL_TILES && indel_window_has(window, t.tile); i++)
        indel_tracker_step(&t);
    kind.phase = burst->pilots->phase;
    kind.score = kind.bits == 1           ? t.evidence
                 : kind.bits == 2 && qpsk ? t.evidence * BENEFIT
                                          : t.evidence - ONE_SLIP;
    if (best->bits == 0 || kind.score > best->score)
        *best = kind;
}

/* Bytes may begin at any sample, and pairs at every even one. */
void indel_symbols_try(indel_symbols* best, const indel_burst* burst, indel_window window,
                       int64_t tile, int64_t position, bool qpsk, bool sparse)
{
    try_one(best, (indel_symbols){.bits = 1, .position = position}, burst, window, tile, qpsk,
            sparse);
    for (int i = -4; i < 4; i++)
        try_one(best, (indel_symbols){.bits = 8, .position = position + i}, burst, window, tile,
                qpsk, sparse);
    for (int mirrored = 0; mirrored < 2; mirrored++)
        try_one(best, (indel_symbols){.bits = 2, .mirrored = mirrored, .position = position & -2},
                burst, window, tile, qpsk, sparse);
}

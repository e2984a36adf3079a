#include "bare/symbols.h"

#include "bare/tracker.h"
#include <math.h>

/* Larger symbols must explain at least one slip that single bits cannot. Those that are expected
 * need only do nearly as well. */
static const double ONE_SLIP = 15; /* nats */
static const double BENEFIT = 1.1;

static const indel_alphabet* const ALPHABETS[] = {&INDEL_SINGLE_BITS, &INDEL_BYTES,
                                                  &INDEL_BIT_PAIRS, &INDEL_MIRRORED_PAIRS};

indel_waypoint indel_waypoint_near(indel_waypoint waypoint)
{
    return (indel_waypoint){.position = waypoint.position,
                            .hold = INDEL_HELD,
                            .reach = 8,
                            .turning = true,
                            .pilots = INDEL_TILE};
}

/* Each size has the same chance of no slip in a bit. */
static double score_of(const indel_alphabet* alphabet, const indel_burst* burst,
                       indel_window window, indel_anchor anchor, indel_pilot_density density)
{
    indel_link_model model = indel_any_link(alphabet, burst->model->weighting, density);
    const double calm = density == INDEL_SPARSE ? 0.999 : 0.98;
    model.rates.p_ins = model.rates.p_del = (1 - pow(calm, alphabet->bits)) / 2;
    indel_tracker t;
    indel_tracker_start(&t, burst, &model, window.direction, anchor.tile, &anchor.waypoint);
    for (int i = 0; i < INDEL_SYMBOL_TILES && indel_window_has(window, t.tile); i++)
        indel_tracker_step(&t);
    if (alphabet->bits == 1)
        return t.evidence;
    const bool expected = alphabet->bits == burst->history->alphabet->bits;
    return expected ? t.evidence * BENEFIT : t.evidence - ONE_SLIP;
}

void indel_symbols_try(indel_symbols* best, const indel_burst* burst, indel_window window,
                       indel_anchor anchor, indel_pilot_density density)
{
    const int phase = burst->pilots->phase;
    const int64_t near = anchor.waypoint.position;
    for (size_t i = 0; i < sizeof ALPHABETS / sizeof *ALPHABETS; i++) {
        const indel_alphabet* alphabet = ALPHABETS[i];
        const int offsets = alphabet->bits / alphabet->alignment;
        for (int offset = 0; offset < offsets && phase < alphabet->alignment; offset++) {
            anchor.waypoint.position = (near & -alphabet->alignment) + offset - offsets / 2;
            const double score = score_of(alphabet, burst, window, anchor, density);
            if (!best->alphabet || score > best->score)
                *best = (indel_symbols){alphabet, phase, anchor.waypoint.position, score};
        }
    }
}

#include "channel/link_model.h"

#include <math.h>

/* No event is taken to be impossible, and the steps must stay probabilities. */
static const double RAREST = 1e-6;
static const double COMMONEST = 0.3;

/* The most events that are expected in one leap, which allows only one. */
static const float LEAP_EVENTS = 0.25F;
static const float ROUGH_LEAP_EVENTS = 0.34F;

indel_link_model indel_any_link(int symbol_bits, bool mirrored, bool soft, bool sparse)
{
    const double p_slip = sparse ? 0.0007 * symbol_bits : 0.025;
    return (indel_link_model){{p_slip, p_slip, 0.025, INDEL_UNBOUNDED},
                              {symbol_bits, 1e-4, 1e-5, INDEL_MAX_JUMP},
                              mirrored,
                              soft ? 1 : 0,
                              false};
}

static float symbols_of(const indel_link_model* m)
{
    return (float)INDEL_TILE / (float)m->faults.symbol_bits;
}

float indel_tile_slope(const indel_link_model* model)
{
    return (float)(model->rates.p_ins - model->rates.p_del) * symbols_of(model);
}

float indel_tile_spread(const indel_link_model* model)
{
    return (float)(model->rates.p_ins + model->rates.p_del) * symbols_of(model);
}

static float held(double p)
{
    return (float)fmax(RAREST, fmin(p, COMMONEST));
}

indel_band indel_link_band(const indel_link_model* model, float reach, bool turning)
{
    const int bits = model->faults.symbol_bits;
    indel_band band = {.symbol_bits = bits,
                       .turns = bits == 2             ? 4
                                : turning || bits > 2 ? 2
                                                      : 1,
                       .drifts = bits > 2 ? 32 : 16,
                       .mirrored = model->mirrored,
                       .up = held(model->rates.p_ins),
                       .down = held(model->rates.p_del),
                       .turn = held(model->faults.p_turn),
                       .agreement = (float)(1 - 2 * fmax(2e-5, fmin(model->rates.p_sub, 0.5))),
                       .scale = (float)model->scale,
                       .loss = held(model->faults.p_jump * symbols_of(model)),
                       .recovery = 0.25F};
    while ((float)band.drifts < (model->rough ? 1.5F : 2) * reach + 1 &&
           band.drifts < (bits == 1 ? INDEL_CELLS / band.turns : 32))
        band.drifts *= 2;
    const float events = model->rough ? ROUGH_LEAP_EVENTS : LEAP_EVENTS;
    band.leap = (int)fmaxf(1, fminf(events / (band.up + band.down + band.turn), INDEL_TILE));
    return band;
}

void indel_belief_around(const indel_band* band, float width, int turn, indel_belief* belief)
{
    const float unit = 1 / width;
    float shape[INDEL_CELLS];
    float sum = 0;
    for (int d = 0; d < band->drifts; d++) {
        const float distance = (float)(2 * d - band->drifts) / 2 * unit;
        const float root = 1 + distance * distance;
        shape[d] = 1 / (root * root);
    }
    for (int d = 0; d < band->drifts; d++)
        sum += shape[d];
    for (int row = 0; row < band->turns; row++) {
        const bool likely = band->turns == 1 || row * (4 / band->turns) == turn;
        const float share = (turn < 0 ? 1 / (float)band->turns : likely ? 1 : 1e-3F) / sum;
        for (int d = 0; d < band->drifts; d++)
            belief->held[row * band->drifts + d] = shape[d] * share;
    }
    belief->lost = 0;
}

/* The trellis gives the log-likelihood of any parameters. Three values of one parameter give its
 * slope and curvature, and so a Newton step. */
#include "sync/estimator.h"

#include "detector/trellis.h"
#include "support/numbers.h"
#include <math.h>

enum {
    LONGEST = 4 * INDEL_TILE,
    REACH = 16,
    ROOM = LONGEST + LONGEST / 8 + 4 * REACH, /* samples for one piece */
    MEMORY = 1 << 16                          /* a steady estimate averages this many bits */
};

/* PAIRED is the slips that cancel, 2 min(p_ins, p_del): the slope accounts for the others. */
enum { PAIRED, FLIPS, SCALE, PARAMETERS };

static const double RAREST = 1e-4;
static const double COMMONEST = 0.3;

struct indel_estimator {
    indel_pool pool;
    indel_trellis* trellis;
    int64_t length;
    double guessed_scale;
    double loaded_scale;
    float samples[INDEL_PIECES][ROOM];
    indel_waypoint paths[INDEL_PIECES][LONGEST / INDEL_TILE + 1];
};

typedef struct {
    const indel_view* view;
    const indel_piece* pieces;
    double slope;
    double values[PARAMETERS];
} problem;

indel_estimator* indel_estimator_create(size_t n, indel_error* error)
{
    indel_estimator* e = indel_object_create(sizeof *e, error);
    if (!e)
        return NULL;
    e->length = indel_min(LONGEST, indel_max(1, (int64_t)n / INDEL_PIECES));
    e->trellis = indel_trellis_create_tracking(REACH, e->length, 1, error);
    if (e->trellis)
        return e;
    indel_estimator_destroy(e);
    return NULL;
}

void indel_estimator_destroy(indel_estimator* estimator)
{
    if (estimator) {
        indel_trellis_destroy(estimator->trellis);
        indel_pool_free(estimator->pool);
    }
}

int64_t indel_estimator_piece_length(const indel_estimator* estimator)
{
    return estimator->length;
}

/* By the geometric mean, which a few huge values do not sway. */
double indel_estimator_guess_scale(indel_estimator* estimator, const indel_view* view,
                                   int64_t position)
{
    float* llrs = estimator->samples[0];
    indel_history_read(view->history, view->mirrored ? -position - ROOM : position, ROOM, llrs);
    double sum = 0;
    int count = 0;
    for (int i = 0; i < ROOM; i++)
        if (llrs[i] != 0) {
            sum += logf(fabsf(llrs[i]));
            count++;
        }
    estimator->guessed_scale = view->history->soft && count > 0 ? 4 * exp(-sum / count) : 1;
    return estimator->guessed_scale = fmin(estimator->guessed_scale, 1e30);
}

static indel_model model_of(const problem* p)
{
    return (indel_model){.p_ins = p->values[PAIRED] / 2 + fmax(p->slope, 0),
                         .p_del = p->values[PAIRED] / 2 + fmax(-p->slope, 0),
                         .p_sub = p->values[FLIPS],
                         .max_drift = INDEL_UNBOUNDED};
}

/* Gives each piece's log-likelihood, with one parameter changed. */
static void weigh(indel_estimator* e, problem p, int parameter, double value, double* evidence)
{
    p.values[parameter] = value;
    const ptrdiff_t room = e->length + e->length / 8 + 4 * REACH;
    indel_track tracks[INDEL_PIECES];
    indel_detection frames[INDEL_PIECES];
    for (int i = 0; i < INDEL_PIECES; i++) {
        if (e->loaded_scale != p.values[SCALE])
            indel_view_read(p.view, p.pieces[i].position - 2 * REACH, room, (float)p.values[SCALE],
                            e->samples[i]);
        tracks[i] = (indel_track){.offset = 2 * REACH, .spread = REACH, .path = e->paths[i]};
        frames[i] = (indel_detection){.received = e->samples[i],
                                      .length = room,
                                      .priors = p.pieces[i].priors,
                                      .track = &tracks[i]};
    }
    e->loaded_scale = p.values[SCALE];
    const indel_model model = model_of(&p);
    indel_trellis_set_rates(e->trellis, &model);
    indel_trellis_run(e->trellis, frames, INDEL_PIECES);
    for (int i = 0; i < INDEL_PIECES; i++)
        evidence[i] = tracks[i].evidence;
}

/* The next value of one parameter. */
static double newton_step(indel_estimator* e, const problem* p, int parameter, double gain)
{
    /* A rate near zero has no say beside a large one, so it is probed higher up, or it could never
     * grow. */
    const double errors = p->values[PAIRED] + p->values[FLIPS] + fabs(p->slope);
    const double value = p->values[parameter];
    const double probe = parameter == SCALE ? value : fmax(value, errors / 20);
    const double delta = 0.2;
    double below[INDEL_PIECES], here[INDEL_PIECES], above[INDEL_PIECES];
    weigh(e, *p, parameter, probe * exp(-delta), below);
    weigh(e, *p, parameter, probe, here);
    weigh(e, *p, parameter, probe * exp(delta), above);

    double gradient = 0;
    double curvature = 0;
    for (int i = 0; i < INDEL_PIECES; i++) {
        /* A piece bends by about its number of errors, unless it has left its window. */
        const double bend = (2 * here[i] - above[i] - below[i]) / (delta * delta);
        if (fabs(bend) < (double)e->length / 4) {
            gradient += (above[i] - below[i]) / (2 * delta);
            curvature += bend;
        }
    }
    curvature = fmax(curvature, parameter == SCALE ? 1 : probe * (double)e->length);
    const double least = probe > value ? -1 : -0.7;
    const double target = probe * (1 + fmax(least, fmin(gradient / curvature, 2)));
    /* Beyond five standard errors, the channel has changed. With few events the curvature is itself
     * noisy, so the events in excess count towards the variance. */
    const bool changed = gradient * gradient > 25 * (curvature + fmax(gradient, 0));
    const double share = changed ? 1 : fmax(gain, (double)(e->length * INDEL_PIECES) / MEMORY);
    return value + share * (target - value);
}

void indel_estimator_update(indel_estimator* estimator, const indel_view* view,
                            const indel_piece* pieces, double slope, bool rates, double gain,
                            indel_estimate* estimate)
{
    const indel_model* old = &estimate->model;
    problem p = {view,
                 pieces,
                 rates ? slope : old->p_ins - old->p_del,
                 {2 * fmin(old->p_ins, old->p_del), old->p_sub, estimate->llr_scale}};
    estimator->loaded_scale = 0;
    if (view->history->soft) {
        const double scale = newton_step(estimator, &p, SCALE, gain);
        const double guess = estimator->guessed_scale;
        estimate->llr_scale = p.values[SCALE] = fmax(guess / 1000, fmin(scale, guess * 1000));
    }
    if (!rates)
        return;
    for (int i = PAIRED; i <= FLIPS; i++)
        p.values[i] = fmax(RAREST, fmin(newton_step(estimator, &p, i, gain), COMMONEST));
    estimate->model = model_of(&p);
}

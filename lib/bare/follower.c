#include "bare/follower.h"

#include "bare/fitting.h"
#include "bare/frames.h"
#include "support/numbers.h"
#include <math.h>

/* The most information in a bit that reuse may cost, and the most reuse. */
static const double REUSE_LOSS = 0.01;
static const double MOST_REUSE = 2;

static const double ROUGH_SPARE = 0.012; /* the least, for a rough model */

/* In a tile, for coasting. A constellation's pilots may be bits that a turn leaves alone, so it
 * could coast through one. */
static const double RARE_EVENTS = 0.25;
static const double RARE_TURNS_OF_POINTS = 0.003;

enum { FITTING_PAUSE = 1 << 16 }; /* bits, while it coasts */

void indel_follower_init(indel_follower* follower, const indel_history* history,
                         const indel_schedule* schedule, indel_wire* wire, indel_pool* pool)
{
    indel_follower* f = follower;
    f->burst = (indel_burst){wire->kernels, history, &f->pilots, &f->estimator.model, &f->path};
    f->schedule = schedule;
    f->wire = wire;
    indel_pilots_init(&f->pilots, wire->scheme, pool);
    indel_path_init(&f->path, &f->pilots, pool);
    indel_bare_detector_init(&f->detector, &f->pilots, pool);
    indel_estimator_start(&f->estimator,
                          indel_any_link(&INDEL_SINGLE_BITS, INDEL_BY_SIGN, INDEL_DENSE));
}

void indel_follower_start(indel_follower* follower, const indel_find* find)
{
    const indel_scheme* s = follower->pilots.scheme;
    const int64_t end = find->landmark == INDEL_TAIL
                            ? (follower->schedule->codewords + s->max_delay) * (int64_t)s->n
                            : 0;
    indel_bare_detector_forget(&follower->detector);
    follower->pilots.unnumbered = find->landmark == INDEL_TAIL;
    follower->proven = (int)indel_max(0, s->max_delay - find->frame);
    const indel_alphabet* alphabet = find->alphabet->points ? find->alphabet : &INDEL_SINGLE_BITS;
    indel_estimator_start(&follower->estimator, indel_any_link(alphabet, find->weighting,
                                                               indel_follower_density(follower)));
    follower->anchor.waypoint =
        indel_waypoint_near((indel_waypoint){.position = find->position, .gain = find->gain});
    indel_follower_place(follower, end + find->bit,
                         indel_phase_of(alphabet, end + find->bit, find->position));
    follower->stage = INDEL_CHOOSING;
    follower->fresh = true;
    follower->from_head = find->landmark == INDEL_HEAD;
    follower->decoded = false;
}

void indel_follower_renumber(indel_follower* follower)
{
    indel_follower* f = follower;
    const int64_t more =
        (f->schedule->codewords - f->pilots.codewords) * (int64_t)f->pilots.scheme->n;
    const int64_t bit = indel_pilots_bit_of(&f->pilots, f->anchor.tile) + more;
    f->pilots.unnumbered = false;
    indel_aligner_forget(&f->aligner);
    indel_follower_place(f, bit, indel_phase_of(f->burst.model->alphabet, bit, 0));
}

/* The first thing to try after a failure. */
static bool is_thorough(const indel_schedule* schedule)
{
    return schedule->attempt == 1 || (schedule->attempt == 0 && schedule->failures == 1);
}

static void detect(indel_follower* f)
{
    indel_detect_along(&f->detector, &f->burst, f->aligner.window, f->schedule->index,
                       f->short_cuts, f->wire);
    f->events = indel_path_count(&f->burst, indel_follower_dense_window(f), &f->counter);
    indel_estimator_count(&f->estimator, f->events);
    const int64_t period = indel_max(4, FITTING_PAUSE / (int64_t)f->pilots.scheme->n);
    if (!f->short_cuts.coasting || f->schedule->index % period == 0)
        indel_estimator_fit(&f->estimator, &f->burst, indel_follower_dense_window(f), 0,
                            f->estimator.model.rough);
    f->stage = INDEL_READY_TO_ALIGN;
}

static void start_aligning(indel_follower* f)
{
    const indel_window window = indel_follower_window(f, indel_follower_frames(f));
    indel_follower_cover(f);
    if (f->schedule->attempt > 0)
        f->short_cuts = (indel_short_cuts){0};
    if (f->short_cuts.reuse == 0)
        indel_path_unsettle(&f->path, window);
    const indel_alignment manner = f->short_cuts.coasting ? INDEL_COASTING : INDEL_USUAL;
    indel_aligner_start(&f->aligner, &f->burst, window,
                        is_thorough(f->schedule) ? INDEL_THOROUGH : manner);
    f->stage = INDEL_ALIGNING;
}

int64_t indel_follower_detect(indel_follower* follower, bool final)
{
    indel_follower* f = follower;
    const bool thorough = is_thorough(f->schedule);
    for (int64_t needed = 0;;) {
        if (f->stage == INDEL_READY_TO_ALIGN)
            start_aligning(f);
        const bool choosing = f->stage == INDEL_CHOOSING;
        needed = choosing ? indel_fitting_choose(f, final) : indel_aligner_run(&f->aligner, final);
        if (needed > 0)
            return needed;
        if (choosing)
            continue;
        if (f->stage == INDEL_FITTING) {
            indel_fitting_fit(f);
        } else if (!thorough || f->schedule->front > 0 || f->refitted == f->schedule->index ||
                   !indel_fitting_plan_refit(f)) {
            detect(f);
            return 0;
        }
    }
}

/* Saves time where the code has information to spare, and may use up a third of that. By
 * measurement, a reuse of r costs a bit about r sqrt(p) / 3, where p is the chance of an event. */
static void choose_effort(indel_follower* f, double spare)
{
    indel_link_model* m = &f->estimator.model;
    const double events = m->rates.p_ins + m->rates.p_del + m->p_turn, cost = sqrt(events) / 3;
    const int symbols = indel_tile_symbols(m->alphabet);
    const bool calm = events * symbols < RARE_EVENTS &&
                      (!m->alphabet->points || m->p_turn * symbols < RARE_TURNS_OF_POINTS);
    m->rough = spare > ROUGH_SPARE;
    f->short_cuts = (indel_short_cuts){
        (float)fmin(MOST_REUSE, fmax(0, fmin(spare / 3, REUSE_LOSS)) / (cost + 1e-9)),
        calm && spare > indel_scheme_ample_spare(f->pilots.scheme)};
}

/* What was made of the newest frame with the codeword's own guesses is dropped. */
void indel_follower_learn(indel_follower* follower, bool converged, double information)
{
    const indel_schedule* schedule = follower->schedule;
    const bool easy = converged && schedule->attempt == 0 && schedule->retries > 0;
    choose_effort(follower,
                  easy ? information - indel_scheme_needed_information(follower->pilots.scheme)
                       : 0);
    follower->decoded |= converged;
    const int proven = follower->proven + (converged ? 1 : -(follower->schedule->attempt == 0));
    follower->proven = (int)indel_max(0, indel_min(proven, follower->pilots.scheme->max_delay));
    if (!converged && follower->burst.model->alphabet->points)
        indel_temper_guesses(&follower->detector, &follower->pilots, schedule->index,
                             follower->wire);
    indel_pilots_learn(&follower->pilots, follower->schedule->index, follower->wire);
    indel_follower_cover_path(follower, indel_follower_usual_frames(follower));
}

int64_t indel_follower_position(const indel_follower* follower, int64_t frame)
{
    const indel_path* path = &follower->path;
    const indel_model* rates = &follower->estimator.model.rates;
    const int64_t bit = frame * (int64_t)follower->pilots.scheme->n;
    const int64_t tile = indel_max(
        path->low, indel_min(indel_pilots_tile_of(&follower->pilots, bit), path->high - 1));
    const double further = (double)(bit - indel_pilots_bit_of(&follower->pilots, tile));
    return indel_path_at(path, tile)->position +
           (int64_t)(further * (1 + rates->p_ins - rates->p_del));
}

int64_t indel_follower_held_to(const indel_follower* follower, int64_t frame)
{
    const int64_t n = (int64_t)follower->pilots.scheme->n;
    const int64_t first = indel_pilots_tile_of(&follower->pilots, frame * n);
    for (int64_t tile = indel_pilots_tile_of(&follower->pilots, (frame + 1) * n) - 1; tile > first;
         tile--)
        if (indel_path_has_found(&follower->path, tile))
            return indel_path_at(&follower->path, tile)->position;
    return indel_follower_position(follower, frame);
}

/* A few tiles can seem held in noise. */
int64_t indel_follower_still_held(const indel_follower* follower)
{
    const indel_window window = follower->aligner.window;
    const int64_t middle = (window.low + window.high) / 2;
    int64_t count = 0, position = INDEL_NONE;
    for (int64_t tile = middle; tile < window.high; tile++)
        if (indel_path_has_found(&follower->path, tile)) {
            position = indel_path_at(&follower->path, tile)->position;
            count++;
        }
    return 8 * count >= window.high - middle ? position : INDEL_NONE;
}

double indel_follower_snr_db(const indel_follower* follower)
{
    const indel_follower* f = follower;
    const indel_history* history = f->burst.history;
    if (f->burst.model->alphabet->points)
        return indel_gains_snr_db(&f->burst, indel_follower_window(f, 1));
    const int64_t position = indel_follower_position(f, f->schedule->index);
    return indel_levels_snr_db(
        indel_history_levels(history, position, (int64_t)f->pilots.scheme->n), history->format);
}

bool indel_follower_is_inverted(const indel_follower* follower)
{
    const indel_window window = follower->aligner.window;
    for (int64_t tile = window.low; tile < window.high; tile++)
        if (indel_path_has_found(&follower->path, tile))
            return 2 * indel_path_at(&follower->path, tile)->turn >=
                   follower->burst.model->alphabet->turns;
    return false;
}

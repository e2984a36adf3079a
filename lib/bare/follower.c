#include "bare/follower.h"

#include "support/numbers.h"
#include <math.h>
#include <stdlib.h>

enum { FITTING_ROUNDS = 8, REWEIGHING_PAUSE = 16 /* codewords */ };

/* The most information in a bit that reuse may cost, and the most reuse. */
static const double REUSE_LOSS = 0.01;
static const double MOST_REUSE = 2;

/* The front end is taken to be right while the logarithm of its scale is within this. */
static const double SUITED = 0.2;

static const double ROUGH_SPARE = 0.012; /* the least, for a rough model */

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

/* The end of a tail is left out, so that a stream that ends with it need not go on. */
indel_window indel_follower_window(const indel_follower* follower, int frames)
{
    const indel_follower* f = follower;
    const indel_scheme* s = f->pilots.scheme;
    const int64_t n = (int64_t)s->n;
    const int direction = f->schedule->direction;
    const int64_t first = f->schedule->index + (direction > 0 ? 0 : s->max_delay + 1 - frames);
    const bool at_tail = direction < 0 && f->schedule->index + 1 == f->schedule->codewords;
    const int64_t end = (first + frames) * n - (at_tail ? n / 8 : 0);
    return (indel_window){indel_pilots_tile_of(&f->pilots, first * n),
                          indel_pilots_tile_of(&f->pilots, end - 1) + 1, direction};
}

/* Without standing pilots, the newest frame has none until its codeword has been tried. */
static int usual_frames(const indel_follower* f)
{
    return f->pilots.scheme->max_delay + f->pilots.scheme->standing;
}

int indel_follower_frames(const indel_follower* follower)
{
    return follower->schedule->attempt > 0 ? follower->pilots.scheme->max_delay + 1
                                           : usual_frames(follower);
}

static indel_pilot_density density_of(const indel_follower* f)
{
    const indel_scheme* s = f->pilots.scheme;
    return s->standing && 2 * f->proven < s->max_delay ? INDEL_SPARSE : INDEL_DENSE;
}

/* The frames in which a quarter of the bits are pilots, or else the first; but all, if they have as
 * few. */
static indel_window dense_window(const indel_follower* f)
{
    const indel_scheme* s = f->pilots.scheme;
    int frames = density_of(f) == INDEL_SPARSE ? usual_frames(f) : 1;
    for (; frames < s->max_delay; frames++) {
        size_t known = 0;
        for (size_t i = 0; i < s->period; i++)
            known +=
                s->delays[i] == INDEL_PILOT ||
                (f->schedule->direction > 0 ? s->delays[i] : s->max_delay - s->delays[i]) > frames;
        if (4 * known < s->period)
            break;
    }
    return indel_follower_window(f, frames);
}

/* A revisit leaves the path ahead as it is. */
static void cover_path(indel_follower* f, int frames)
{
    indel_window window = indel_follower_window(f, frames);
    if (f->schedule->front > 0)
        window.high = indel_max(window.high, f->path.high);
    indel_path_cover(&f->path, window);
}

static void cover(indel_follower* f)
{
    const int64_t n = (int64_t)f->pilots.scheme->n, first = f->schedule->index * n;
    indel_pilots_cover(
        &f->pilots, indel_pilots_tile_of(&f->pilots, first),
        indel_pilots_tile_of(&f->pilots, first + (f->pilots.scheme->max_delay + 1) * n - 1) + 1);
    cover_path(f, indel_follower_frames(f));
}

/* The pass begins with this bit of the burst at the anchor's position. */
static void place(indel_follower* f, int64_t bit, int phase)
{
    indel_pilots_start(&f->pilots, f->burst.model->alphabet, phase, f->schedule->codewords, bit);
    const indel_window window = indel_follower_window(f, usual_frames(f));
    indel_anchor* anchor = &f->anchor;
    anchor->tile =
        indel_max(window.low, indel_min(indel_pilots_tile_of(&f->pilots, bit), window.high - 1));
    const int64_t further = indel_pilots_bit_of(&f->pilots, anchor->tile) - bit;
    indel_gain* gain = &anchor->waypoint.gain;
    anchor->waypoint.position += further;
    gain->of[INDEL_PHASE] +=
        gain->of[INDEL_SPIN] * (float)further / (float)f->burst.model->alphabet->bits;
    indel_path_start(&f->path, anchor->tile, anchor->waypoint);
    f->counter = (indel_event_counter){.next = indel_window_first(window)};
    f->refitted = f->reweighed = INDEL_NONE;
    f->reuse = 0;
    f->estimator.model.rough = false;
}

void indel_follower_start(indel_follower* follower, const indel_find* find)
{
    const indel_scheme* s = follower->pilots.scheme;
    const int64_t end = find->landmark == INDEL_TAIL
                            ? (follower->schedule->codewords + s->max_delay) * (int64_t)s->n
                            : 0;
    follower->pilots.unnumbered = find->landmark == INDEL_TAIL;
    follower->proven = (int)indel_max(0, s->max_delay - find->frame);
    const indel_alphabet* alphabet = find->alphabet->points ? find->alphabet : &INDEL_SINGLE_BITS;
    indel_estimator_start(&follower->estimator,
                          indel_any_link(alphabet, find->weighting, density_of(follower)));
    follower->anchor.waypoint =
        indel_waypoint_near((indel_waypoint){.position = find->position, .gain = find->gain});
    place(follower, end + find->bit, indel_phase_of(alphabet, end + find->bit, find->position));
    follower->stage = INDEL_CHOOSING;
    follower->fresh = true;
}

void indel_follower_renumber(indel_follower* follower)
{
    indel_follower* f = follower;
    const int64_t more =
        (f->schedule->codewords - f->pilots.codewords) * (int64_t)f->pilots.scheme->n;
    const int64_t bit = indel_pilots_bit_of(&f->pilots, f->anchor.tile) + more;
    f->pilots.unnumbered = false;
    indel_aligner_forget(&f->aligner);
    place(f, bit, indel_phase_of(f->burst.model->alphabet, bit, 0));
}

/* A burst may begin at any bit of a symbol, and bits may prove to be pairs. */
static const indel_alphabet* choose_alphabet(indel_follower* f, indel_window window)
{
    const indel_alphabet* alphabet = f->burst.model->alphabet;
    const int64_t tile = f->anchor.tile, bit = indel_pilots_bit_of(&f->pilots, tile);
    const int phases = !f->fresh ? 1 : alphabet->points ? alphabet->bits : 2;
    indel_symbols best = {0};
    for (int phase = 0; phase < phases; phase++) {
        if (f->fresh)
            indel_pilots_start(&f->pilots, alphabet, phase, f->pilots.codewords, bit);
        indel_pilots_cover(&f->pilots, indel_max(window.low, tile - INDEL_SYMBOL_TILES),
                           indel_min(window.high, tile + 1 + INDEL_SYMBOL_TILES));
        indel_anchor anchor = f->anchor;
        anchor.waypoint.position += indel_pilots_bit_of(&f->pilots, tile) - bit;
        indel_symbols_try(&best, &f->burst, window, anchor, density_of(f));
    }
    f->anchor.waypoint = best.waypoint;
    if (f->fresh)
        place(f, tile * f->pilots.length - best.phase, best.phase);
    return best.alphabet;
}

/* A model is fitted from nothing but one tile of the path. */
static int64_t choose(indel_follower* f, bool final)
{
    const indel_window window = indel_follower_window(f, usual_frames(f));
    const int64_t tiles = indel_min((window.high - f->anchor.tile) * 3 / 4, INDEL_SYMBOL_TILES);
    const int64_t needed = f->anchor.waypoint.position + tiles * INDEL_TILE;
    if (window.direction > 0 && !final && needed > f->burst.history->end)
        return needed;
    indel_link_model model =
        indel_any_link(choose_alphabet(f, window), f->burst.model->weighting, density_of(f));
    model.octave = f->burst.model->octave;
    f->fresh = false;
    indel_path_start(&f->path, f->anchor.tile, f->anchor.waypoint);
    cover(f);
    indel_estimator_start(&f->estimator, model);
    indel_window dense = dense_window(f);
    dense.low = indel_min(dense.low, f->anchor.tile);
    dense.high = indel_max(dense.high, f->anchor.tile + 1);
    indel_aligner_forget(&f->aligner);
    indel_aligner_start(&f->aligner, &f->burst, dense, false);
    f->stage = INDEL_FITTING;
    return 0;
}

/* Returns whether another weighting suits real input better. The front end's usually does, and is
 * then left alone for a while. */
static bool reweigh(indel_follower* f, indel_window dense)
{
    const int64_t index = f->schedule->index;
    if (f->burst.history->format.item != INDEL_REAL ||
        (f->reweighed != INDEL_NONE && llabs(index - f->reweighed) < REWEIGHING_PAUSE))
        return false;
    const bool changed = indel_estimator_reweigh(&f->estimator, &f->burst, dense);
    f->reweighed = f->burst.model->weighting == INDEL_BY_LEVELS ? index : INDEL_NONE;
    return changed;
}

static void fit(indel_follower* f)
{
    const indel_window dense = f->aligner.window;
    indel_event_counter counter = {.next = indel_window_first(dense)};
    indel_detect_along(&f->detector, &f->burst, dense, f->schedule->index, f->reuse = 0, f->wire);
    indel_estimator_count(&f->estimator, indel_path_count(&f->burst, dense, &counter));
    for (int round = 0; round < FITTING_ROUNDS; round++)
        indel_estimator_fit(&f->estimator, &f->burst, dense, round < 3 ? 1 : 1.0 / (round - 1),
                            false);
    for (int64_t tile = dense.low; tile < dense.high; tile++)
        indel_path_at(&f->path, tile)->aligned = false;
    const bool suits = fabs(log(f->burst.model->scale)) < SUITED && f->schedule->retries > 0;
    const bool chosen = f->refitted == f->schedule->index;
    f->stage = !suits && !chosen && reweigh(f, dense) ? INDEL_CHOOSING : INDEL_READY_TO_ALIGN;
    f->refitted = f->stage == INDEL_CHOOSING ? f->schedule->index : f->refitted;
}

/* The first thing to try after a failure. */
static bool is_thorough(const indel_schedule* schedule)
{
    return schedule->attempt == 1 || (schedule->attempt == 0 && schedule->failures == 1);
}

/* The link has changed its nature if there are many gaps among many pilots, or if other symbols
 * or weights suit those. A new fit starts from the last tile before the change. */
static bool plan_refit(indel_follower* f)
{
    const indel_window dense = dense_window(f);
    const int64_t tiles = dense.high - dense.low;
    int64_t gaps = 0;
    int64_t before_gaps = INDEL_NONE;
    int64_t late = INDEL_NONE;
    for (int64_t i = 0; i < tiles; i++) {
        const int64_t tile = indel_window_first(dense) + i * dense.direction;
        if (!indel_path_has_found(&f->path, tile)) {
            gaps++;
            continue;
        }
        before_gaps = gaps == 0 || before_gaps == INDEL_NONE ? tile : before_gaps;
        late = i < tiles - INDEL_SYMBOL_TILES || late == INDEL_NONE ? tile : late;
    }
    if (late == INDEL_NONE)
        return false;
    const bool many_gaps = 16 * gaps >= tiles;
    const int64_t tile = many_gaps ? before_gaps : late;
    f->anchor = (indel_anchor){tile, indel_waypoint_near(*indel_path_at(&f->path, tile))};
    if (!reweigh(f, dense) && !many_gaps && choose_alphabet(f, dense) == f->burst.model->alphabet)
        return false;
    f->refitted = f->schedule->index;
    f->stage = INDEL_CHOOSING;
    return true;
}

static void detect(indel_follower* f)
{
    indel_detect_along(&f->detector, &f->burst, f->aligner.window, f->schedule->index,
                       f->schedule->attempt > 0 ? 0 : f->reuse, f->wire);
    f->events = indel_path_count(&f->burst, dense_window(f), &f->counter);
    indel_estimator_count(&f->estimator, f->events);
    indel_estimator_fit(&f->estimator, &f->burst, dense_window(f), 0, f->estimator.model.rough);
    f->stage = INDEL_READY_TO_ALIGN;
}

int64_t indel_follower_detect(indel_follower* follower, bool final)
{
    indel_follower* f = follower;
    const bool thorough = is_thorough(f->schedule);
    for (int64_t needed = 0;;) {
        if (f->stage == INDEL_READY_TO_ALIGN) {
            cover(f);
            indel_aligner_start(&f->aligner, &f->burst,
                                indel_follower_window(f, indel_follower_frames(f)), thorough);
            f->stage = INDEL_ALIGNING;
        }
        const bool choosing = f->stage == INDEL_CHOOSING;
        needed = choosing ? choose(f, final) : indel_aligner_run(&f->aligner, final);
        if (needed > 0)
            return needed;
        if (choosing)
            continue;
        if (f->stage == INDEL_FITTING) {
            fit(f);
        } else if (!thorough || f->schedule->front > 0 || f->refitted == f->schedule->index ||
                   !plan_refit(f)) {
            detect(f);
            return 0;
        }
    }
}

/* Saves time where the code has information to spare, and may use up a third of that. What a reuse
 * of 1 costs is a fit. */
static void choose_effort(indel_follower* f, double spare)
{
    indel_link_model* m = &f->estimator.model;
    const double cost = sqrt(m->rates.p_ins + m->rates.p_del + m->p_turn) / 3;
    m->rough = spare > ROUGH_SPARE;
    f->reuse = (float)fmin(MOST_REUSE, fmax(0, fmin(spare / 3, REUSE_LOSS)) / (cost + 1e-9));
}

/* What was made of the newest frame with the codeword's own guesses is dropped. */
void indel_follower_learn(indel_follower* follower, bool converged, double information)
{
    const indel_schedule* schedule = follower->schedule;
    const bool easy = converged && schedule->attempt == 0 && schedule->retries > 0;
    choose_effort(follower,
                  easy ? information - indel_scheme_needed_information(follower->pilots.scheme)
                       : 0);
    const int proven = follower->proven + (converged ? 1 : -(follower->schedule->attempt == 0));
    follower->proven = (int)indel_max(0, indel_min(proven, follower->pilots.scheme->max_delay));
    indel_pilots_learn(&follower->pilots, follower->schedule->index, follower->wire);
    cover_path(follower, usual_frames(follower));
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

int64_t indel_follower_still_held(const indel_follower* follower)
{
    const indel_window window = follower->aligner.window;
    for (int64_t tile = window.high - 1; 2 * tile >= window.low + window.high; tile--)
        if (indel_path_has_found(&follower->path, tile))
            return indel_path_at(&follower->path, tile)->position;
    return INDEL_NONE;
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

#include "bare/frames.h"

#include "support/numbers.h"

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
int indel_follower_usual_frames(const indel_follower* f)
{
    return f->pilots.scheme->max_delay + f->pilots.scheme->standing;
}

int indel_follower_frames(const indel_follower* follower)
{
    return follower->schedule->attempt > 0 ? follower->pilots.scheme->max_delay + 1
                                           : indel_follower_usual_frames(follower);
}

indel_pilot_density indel_follower_density(const indel_follower* f)
{
    const indel_scheme* s = f->pilots.scheme;
    return s->standing && 2 * f->proven < s->max_delay ? INDEL_SPARSE : INDEL_DENSE;
}

/* The frames in which a quarter of the bits are pilots, or else the first; but all, if they have as
 * few. */
indel_window indel_follower_dense_window(const indel_follower* f)
{
    const indel_scheme* s = f->pilots.scheme;
    int frames = indel_follower_density(f) == INDEL_SPARSE ? indel_follower_usual_frames(f) : 1;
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
void indel_follower_cover_path(indel_follower* f, int frames)
{
    indel_window window = indel_follower_window(f, frames);
    if (f->schedule->front > 0)
        window.high = indel_max(window.high, f->path.high);
    indel_path_cover(&f->path, window);
}

void indel_follower_cover(indel_follower* f)
{
    const int64_t n = (int64_t)f->pilots.scheme->n, first = f->schedule->index * n;
    indel_pilots_cover(
        &f->pilots, indel_pilots_tile_of(&f->pilots, first),
        indel_pilots_tile_of(&f->pilots, first + (f->pilots.scheme->max_delay + 1) * n - 1) + 1);
    indel_follower_cover_path(f, indel_follower_frames(f));
}

/* The pass begins with this bit of the burst at the anchor's position. */
void indel_follower_place(indel_follower* f, int64_t bit, int phase)
{
    indel_pilots_start(&f->pilots, f->burst.model->alphabet, phase, f->schedule->codewords, bit);
    const indel_window window = indel_follower_window(f, indel_follower_usual_frames(f));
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
    f->short_cuts = (indel_short_cuts){0};
    f->estimator.model.rough = false;
}

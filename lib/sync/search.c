/* Each lane weighs a short piece of filler, an anchor, against a hundred offsets at once. In noise,
 * evidence passes x with a probability below exp(-x), so the thresholds need no tuning. There are
 * several anchors, since a demodulator may still be settling when a burst begins. */
#include "sync/search.h"

#include "dc/pilots.h"
#include "support/numbers.h"
#include <math.h>

const indel_model indel_any_channel = {0.025, 0.025, 0.025, INDEL_UNBOUNDED};

enum {
    ANCHORS = 10,     /* half of them inverted */
    KNOWN_BITS = 120, /* in an anchor */
    LONGEST = 8 * INDEL_TILE,
    LONGER = 5, /* a hit is confirmed on a piece this many times as long */
    REACH = INDEL_MAX_DRIFT,
    STRIDE = 2 * REACH - 24, /* windows overlap, to leave room for drift */
    WINDOWS = 16
};

static const double HIT = 3;
static const double CONFIRMED = 25;

typedef struct {
    indel_find find;
    float* priors; /* the long piece, which begins with a head's anchor and ends with a tail's */
} anchor;

struct indel_search {
    indel_pool pool;
    const indel_kernels* kernels;
    int64_t length; /* of an anchor */
    int64_t margin; /* samples on each side of a step's stretch */
    anchor anchors[ANCHORS];
    indel_trellis *short_trellis, *long_trellis;
    float* samples;
    indel_waypoint paths[WINDOWS][LONGER * LONGEST / INDEL_TILE + 1];
};

static int64_t anchor_length(const indel_scheme* s)
{
    int64_t in_head = 0;
    int64_t in_tail = 0;
    for (size_t i = 0; i < s->period; i++) {
        in_head += s->delays[i] > 0;
        in_tail += s->delays[i] < s->max_delay;
    }
    const int64_t known = indel_max(1, in_tail > 0 ? indel_min(in_head, in_tail) : in_head);
    return indel_min(KNOWN_BITS * (int64_t)s->period / known,
                     indel_min(LONGEST, indel_max(1, (int64_t)s->n / (2 * LONGER))));
}

static void cut_anchors(indel_search* search, const indel_scheme* s, uint8_t* bits, float* frame)
{
    const int64_t n = (int64_t)s->n;
    const int64_t piece = LONGER * search->length;
    const indel_find places[ANCHORS / 2] = {{.skipped = 0},
                                            {.skipped = 2 * search->length},
                                            {.skipped = n / 2},
                                            {.tail = true, .skipped = 2 * search->length},
                                            {.tail = true, .skipped = 0}};
    for (int i = 0; i < ANCHORS; i++) {
        anchor* a = &search->anchors[i];
        a->find = places[i / 2];
        a->find.inverted = i % 2;
        indel_filler_priors(s, a->find.tail ? s->max_delay : 0, 1, bits, frame);
        const int64_t from = a->find.tail ? n - a->find.skipped - piece : a->find.skipped;
        for (int64_t j = indel_max(0, -from); j < indel_min(piece, n - from); j++)
            a->priors[j] = a->find.inverted ? -frame[from + j] : frame[from + j];
    }
}

static int64_t stretch(const indel_search* search)
{
    return WINDOWS * STRIDE + 2 * search->margin;
}

indel_search* indel_search_create(const indel_scheme* scheme, const indel_kernels* kernels,
                                  indel_error* error)
{
    indel_search* s = indel_object_create(sizeof *s, error);
    if (!s)
        return NULL;
    s->kernels = kernels;
    s->length = anchor_length(scheme);
    s->margin = (LONGER + 1) * s->length + 2 * REACH;
    s->samples = indel_pool_take(&s->pool, stretch(s), sizeof(float));
    for (int i = 0; i < ANCHORS; i++)
        s->anchors[i].priors = indel_pool_take(&s->pool, LONGER * s->length, sizeof(float));
    uint8_t* bits = indel_pool_take(&s->pool, scheme->n, 1);
    float* frame = indel_pool_take(&s->pool, scheme->n, sizeof(float));
    if (!indel_pool_check(&s->pool, error) ||
        !(s->short_trellis = indel_trellis_create_tracking(REACH, s->length, 1, error)) ||
        !(s->long_trellis = indel_trellis_create_tracking(REACH, LONGER * s->length, 1, error))) {
        indel_search_destroy(s);
        return NULL;
    }
    indel_trellis_set_rates(s->short_trellis, &indel_any_channel);
    indel_trellis_set_rates(s->long_trellis, &indel_any_channel);
    cut_anchors(s, scheme, bits, frame);
    return s;
}

void indel_search_destroy(indel_search* search)
{
    if (search) {
        indel_trellis_destroy(search->short_trellis);
        indel_trellis_destroy(search->long_trellis);
        indel_pool_free(search->pool);
    }
}

int64_t indel_search_lookahead(const indel_search* search)
{
    return stretch(search) - search->margin;
}

static indel_detection probe(indel_search* s, const float* priors, indel_track* track, int window,
                             int64_t offset)
{
    *track = (indel_track){.offset = offset, .spread = INFINITY, .path = s->paths[window]};
    return (indel_detection){
        .received = s->samples, .length = stretch(s), .priors = priors, .track = track};
}

/* Sets *edge to where the anchor's outer edge is among the samples. */
static bool try_anchor(indel_search* s, const anchor* a, int64_t* edge)
{
    const int64_t rest = (LONGER - 1) * s->length;
    indel_track tracks[WINDOWS];
    indel_detection probes[WINDOWS];
    for (int i = 0; i < WINDOWS; i++)
        probes[i] = probe(s, a->priors + (a->find.tail ? rest : 0), &tracks[i], i,
                          s->margin + i * STRIDE + STRIDE / 2);
    indel_trellis_run(s->short_trellis, probes, WINDOWS);
    const indel_track* best = tracks;
    for (int i = 1; i < WINDOWS; i++)
        if (tracks[i].evidence > best->evidence)
            best = &tracks[i];
    if (best->evidence < HIT)
        return false;

    const int64_t start = best->offset + best->drift;
    probes[0] = probe(s, a->priors, tracks, 0, start - (a->find.tail ? rest : 0));
    indel_trellis_run(s->long_trellis, probes, 1);
    *edge = a->find.tail ? tracks->offset + LONGER * s->length + tracks->drift : start;
    return tracks->evidence > CONFIRMED;
}

static bool is_silent(const indel_search* s)
{
    for (int64_t i = 1; i < stretch(s); i++)
        if (s->samples[i] != s->samples[0])
            return false;
    return true;
}

bool indel_search_step(indel_search* search, const indel_history* history, int64_t* position,
                       int64_t tails_from, indel_find* find)
{
    /* The scale of soft input is not known yet, so only signs count. */
    const indel_view view = {history, search->kernels, false, false};
    const int64_t first = *position - search->margin;
    indel_view_read(&view, first, stretch(search), 1e30F, search->samples);

    /* A tail comes before the head that follows it, and of one burst's anchors the outermost wins.
     */
    bool found = false;
    const int count = is_silent(search) ? 0 : ANCHORS;
    for (const anchor* a = search->anchors; a < search->anchors + count; a++) {
        int64_t edge;
        if ((found && !a->find.tail) || !try_anchor(search, a, &edge) ||
            (a->find.tail && first + edge < tails_from))
            continue;
        if (found && !find->tail && first + edge > find->position + search->margin)
            continue;
        *find = a->find;
        find->position = first + edge;
        found = true;
    }
    if (!found)
        *position += WINDOWS * STRIDE;
    return found;
}

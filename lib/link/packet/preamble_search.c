/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The preamble's edit distance is followed on the signs of the samples, for each rotation and
 * mirror image (base/kernels/matching.h). A match that is near enough is then weighed under each
 * alphabet that could explain it: roughly at first, and then by the forward recursion (forward.c).
 * Failing that, an exact copy of its first or last bits may be taken for a preamble that a dropout
 * has cut. */
#include "link/packet/preamble_search.h"

#include "base/support/floors.h"
#include "base/support/numbers.h"
#include "link/parameters.h"
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LENGTH = 2 * INDEL_PREAMBLE_STEPS,
    HEAD = INDEL_BLOCK_BITS, /* the first of those */
    SLACK = 14,              /* samples by which slips may move the head */
    LOOKAHEAD = 12,          /* samples, for a nearer match */
    SIDE_STEP = 5            /* samples between the starts that are tried */
};

_Static_assert(LENGTH == INDEL_PATTERN_BLOCKS * INDEL_BLOCK_BITS, "a pattern is a preamble");

void indel_preamble_search_init(indel_preamble_search* search, const indel_kernels* kernels,
                                indel_forward* forward, indel_input kind, const uint8_t* pairs)
{
    *search = (indel_preamble_search){.kernels = kernels, .forward = forward, .kind = kind};
    indel_matcher* m = &search->matcher;
    m->max_edits = MAX_EDITS;
    m->word_mask = (1U << FRAGMENT_BITS) - 1;
    memcpy(search->pairs, pairs, sizeof search->pairs);
    for (int i = 0; i < LENGTH; i++)
        search->priors[i] = pairs[i / 2] >> (1 - i % 2) & 1 ? INDEL_FULL_SCALE : -INDEL_FULL_SCALE;
    /* A form is a rotation, and 4 more if it is mirrored. */
    for (int form = 0; form < INDEL_PREAMBLE_FORMS; form++)
        for (int i = 0; i < LENGTH; i++) {
            const int place = indel_rotated_place(form % 4, i % 2);
            const int bit = (search->pairs[i / 2] >> (1 - i % 2) & 1) ^
                            indel_rotation_negates(form % 4, i % 2) ^ (form / 4 & place);
            const int at = i - i % 2 + place;
            m->matches[bit][at / INDEL_BLOCK_BITS][form] |= (uint32_t)1 << at % INDEL_BLOCK_BITS;
            if (at < FRAGMENT_BITS)
                m->words[form] |= (uint32_t)bit << (FRAGMENT_BITS - 1 - at);
            if (at >= LENGTH - FRAGMENT_BITS)
                m->words[INDEL_PREAMBLE_FORMS + form] |= (uint32_t)bit << (LENGTH - 1 - at);
        }
    indel_preamble_search_start(search, 0);
}

/* A preamble may have begun before this position. The bits of its head that are missed count as
 * half an edit each, as if they had met noise. */
void indel_preamble_search_start(indel_preamble_search* search, int64_t position)
{
    indel_matcher* m = &search->matcher;
    search->position = search->chunk.end = position;
    search->nearest.end = search->fragment_end = 0;
    search->chunk.left = 0;
    m->recent = 0;
    memset(m->falls, 0, sizeof m->falls);
    memset(m->rises, 0xFF, sizeof m->rises);
    for (int form = 0; form < INDEL_PREAMBLE_FORMS; form++) {
        m->rises[0][form] = 0x55555555;
        m->distances[form] = LENGTH - HEAD / 2;
    }
}

/* The samples that slips have added to the nearest match, after its head. That is told by where the
 * head matches best. A drift beyond the edits that are left for the rest counts as more edits. */
static int drift_of_nearest(const indel_preamble_search* s)
{
    int8_t scratch[HEAD + 2 * SLACK];
    const int8_t* samples =
        indel_history_read(indel_forward_history(s->forward), s->nearest.end - LENGTH - SLACK,
                           sizeof scratch, scratch);
    uint32_t rises = UINT32_MAX, falls = 0;
    int distance = HEAD;
    int best = INT_MAX; /* the edits, then the size of the drift, and then its sign */
    for (int i = 0; i < (int)sizeof scratch; i++) {
        uint32_t held = 1, fell = 0;
        const uint32_t matches =
            s->matcher.matches[(uint32_t)-samples[i] >> 31][0][s->nearest.form];
        INDEL_EDIT_STEP(uint32_t, matches, rises, falls, held, fell);
        distance += 1 - (int)held - (int)fell;
        const int drift = HEAD + SLACK - 1 - i;
        const int unexplained = (int)indel_max(0, abs(drift) - (s->nearest.distance - distance));
        best = (int)indel_min(best, (distance + unexplained) << 8 | abs(drift) << 1 | (drift < 0));
    }
    const int size = best >> 1 & 0x7F;
    return best & 1 ? -size : size;
}

static bool is_plain(int form)
{
    return form == 0 || form == 2;
}

static void note_nearest(indel_preamble_search* s, const indel_match* match)
{
    for (int form = 0; form < INDEL_PREAMBLE_FORMS; form++) {
        const int distance = (int)match->distances[form];
        if (distance <= (s->nearest.end ? s->nearest.distance - 1 : MAX_EDITS) &&
            (is_plain(form) || s->kind != INDEL_INPUT_BPSK)) {
            s->nearest.end = s->position;
            s->nearest.distance = distance;
            s->nearest.form = form;
        }
    }
}

static void weigh(indel_preamble_search* s, indel_hypothesis* best, int64_t position)
{
    indel_path_belief belief = indel_forward_start(s->forward, &best->model, position);
    const double evidence = indel_forward_run(s->forward, s->pairs, INDEL_PREAMBLE_STEPS, &belief);
    if (evidence > best->metric) {
        best->metric = evidence;
        best->position = position;
        best->end = indel_forward_likeliest_position(s->forward, &belief);
    }
}

/* A message bears more slips than the usual model has, and they may all go one way. */
static void weigh_as_harsh(indel_preamble_search* s, indel_hypothesis* best, int64_t start,
                           int drift)
{
    const double slope = (double)drift / LENGTH;
    best->model.rates =
        (indel_model){HARSH_PREAMBLE_SLIPS + fmax(slope, 0), HARSH_PREAMBLE_SLIPS + fmax(-slope, 0),
                      HARSH_PREAMBLE_FLIPS, INDEL_UNBOUNDED};
    for (int side = -1; side <= 1; side++)
        weigh(s, best, start + (int64_t)side * SIDE_STEP);
}

/* The evidence that `weigh` would find, nearly, in bits. The stream's trellis is several times as
 * fast, since its band does not follow the path. */
static float rough_evidence(const indel_preamble_search* s, const indel_link_model* model,
                            int64_t position)
{
    const indel_band band =
        indel_link_band(model, (float)SLACK / (float)model->alphabet->bits, true);
    const int width = band.drifts * band.alphabet->bits;
    indel_tile_scratch scratch;
    indel_belief belief;
    indel_belief_around(&band, (float)band.drifts, -1, &belief);
    indel_tile_pass pass = {.samples = indel_history_read(indel_forward_history(s->forward),
                                                          position - width / 2, INDEL_TILE + width,
                                                          scratch.bits),
                            .priors = s->priors,
                            .from = &belief,
                            .to = &belief};
    indel_tile_batch batch = {.known = {{UINT64_MAX, UINT64_MAX >> (INDEL_TILE - LENGTH)}},
                              .count = 1,
                              .passes = {&pass}};
    s->kernels->run_tiles(&band, &batch, 1);
    return log2f(belief.likelihood_ratio + INDEL_TINY_PRODUCT);
}

/* Slips move the start, and may hide which samples make a symbol. */
static bool try_symbols(indel_preamble_search* s, const indel_alphabet* alphabet, int drift)
{
    const bool paired = alphabet->bits == 2 && s->kind == INDEL_INPUT_QPSK;
    const int whole_drift = drift / alphabet->bits * alphabet->bits;
    const int64_t start = (s->nearest.end - LENGTH - whole_drift) & (paired ? -2 : -1);
    indel_hypothesis hypothesis = {
        indel_default_link_model(alphabet, indel_forward_history(s->forward)->weighting,
                                 INDEL_DENSE),
        start, 0, 0};
    const bool has_few_edits = s->nearest.distance <= FEW_EDITS;
    if (!has_few_edits && rough_evidence(s, &hypothesis.model, start) < HOPELESS_PREAMBLE_BITS)
        return false;
    weigh(s, &hypothesis, start);
    for (int side = -1; side <= 1 && hypothesis.metric > 0 && !paired; side += 2)
        weigh(s, &hypothesis, start + (int64_t)side * (alphabet->bits == 1 ? SIDE_STEP : 1));
    const bool is_near = hypothesis.metric > 0 || has_few_edits;
    if (s->for_messages && alphabet->bits == 1 && is_near && hypothesis.metric < MIN_PREAMBLE_BITS)
        weigh_as_harsh(s, &hypothesis, start, drift);
    if (hypothesis.metric >= MIN_PREAMBLE_BITS)
        s->hypotheses.list[s->hypotheses.count++] = hypothesis;
    return hypothesis.metric > 0;
}

static bool verify(indel_preamble_search* s)
{
    const bool plain = is_plain(s->nearest.form);
    const bool pairs_first = !plain || s->kind == INDEL_INPUT_QPSK;
    const indel_alphabet* pairs = s->nearest.form >= 4 ? &INDEL_MIRRORED_PAIRS : &INDEL_BIT_PAIRS;
    s->hypotheses.count = 0;
    const int drift = drift_of_nearest(s);
    const bool promising = try_symbols(s, pairs_first ? pairs : &INDEL_SINGLE_BITS, drift);
    if (plain && s->kind != INDEL_INPUT_BPSK)
        try_symbols(s, pairs_first ? &INDEL_SINGLE_BITS : pairs, drift);
    if (plain && promising && s->kind <= INDEL_INPUT_SOFT)
        try_symbols(s, &INDEL_BYTES, drift);
    s->nearest.end = 0;
    s->fragment_end = s->hypotheses.count > 0 ? 0 : s->fragment_end;
    return s->hypotheses.count > 0;
}

static void note_fragment(indel_preamble_search* s, const indel_match* match)
{
    uint32_t is_first = 0, is_last = 0;
    for (int form = 0; form < INDEL_PREAMBLE_FORMS; form++) {
        is_first |= s->matcher.words[form] == match->recent;
        is_last |= s->matcher.words[INDEL_PREAMBLE_FORMS + form] == match->recent;
    }
    if ((is_first || is_last) && s->for_messages && s->fragment_end == 0)
        s->fragment_end = s->position + (is_first ? LENGTH - FRAGMENT_BITS : 0);
}

static void take_fragment(indel_preamble_search* s)
{
    const indel_link_model model = indel_default_link_model(
        &INDEL_SINGLE_BITS, indel_forward_history(s->forward)->weighting, INDEL_DENSE);
    s->hypotheses = (indel_hypotheses){
        {{model, s->fragment_end - LENGTH, s->fragment_end, MIN_PREAMBLE_BITS}}, 1};
    s->fragment_end = 0;
}

/* Where the nearest match is verified. With none, it is where a fragment has waited in vain for its
 * whole preamble. */
static int64_t deadline_of(const indel_preamble_search* s)
{
    if (s->nearest.end)
        return s->nearest.end + LOOKAHEAD;
    return s->fragment_end ? indel_max(s->position, s->fragment_end + 2 * LOOKAHEAD) : INT64_MAX;
}

static void read_chunk(indel_preamble_search* s, const indel_history* history)
{
    int8_t scratch[INDEL_MATCHED_CHUNK];
    const int count = (int)indel_min(sizeof scratch, history->end - s->position);
    const int8_t* samples = indel_history_read(history, s->position, count, scratch);
    s->chunk.first = s->position;
    s->chunk.end = s->position + count;
    s->chunk.left = s->kernels->match(&s->matcher, samples, count, s->chunk.matches);
}

/* Moves to the chunk's next match, or else to the deadline or its end if those come first. */
static void advance(indel_preamble_search* s)
{
    s->position = indel_min(deadline_of(s), s->chunk.end);
    if (!s->chunk.left)
        return;
    const int index = __builtin_ctzll(s->chunk.left);
    if (s->chunk.first + index >= s->position)
        return;
    s->position = s->chunk.first + index + 1;
    s->chunk.left &= s->chunk.left - 1;
    note_nearest(s, &s->chunk.matches[index]);
    note_fragment(s, &s->chunk.matches[index]);
}

bool indel_preamble_search_run(indel_preamble_search* search)
{
    indel_preamble_search* s = search;
    const indel_history* history = indel_forward_history(s->forward);
    for (;;) {
        if (s->position < deadline_of(s)) {
            if (s->position >= history->end)
                return false;
            if (s->position == s->chunk.end)
                read_chunk(s, history);
            advance(s);
        } else if (!s->nearest.end) {
            take_fragment(s);
            return true;
        } else if (verify(s)) {
            return true;
        }
    }
}

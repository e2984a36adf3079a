#include "equaliser/rounds.h"

#include "equaliser/sounding.h"
#include "equaliser/statistics.h"
#include "support/numbers.h"

enum { TRAINING_ROUNDS = 3, WELL_SOUNDED = 48 /* segments */ };

static const float DELAY_INFORMATION =
    4; /* in a segment: its errors are slow, and so count often */

void indel_stages_init(indel_stages* stages, const indel_waveform* waveform, const indel_fft* fft,
                       indel_pool* pool)
{
    indel_stages* s = stages;
    indel_slots_init(&s->slots, pool);
    indel_time_base_init(&s->base, waveform, &s->slots, pool);
    indel_echoes_init(&s->echoes, waveform->kernels, fft, &s->slots, pool);
    s->mmse = (indel_mmse){.echoes = &s->echoes};
    s->beliefs = (indel_beliefs){.kernels = waveform->kernels, .slots = &s->slots};
}

void indel_stages_end_at(indel_stages* stages, int64_t segment)
{
    indel_time_base_end_at(&stages->base, segment);
    indel_echoes_cover(&stages->echoes);
}

/* To the end, from the start of this segment's block. */
static indel_stretch from_block_of(const indel_stages* s, int64_t segment)
{
    const int segments = s->echoes.block / INDEL_SEGMENT;
    return indel_slots_within(&s->slots, (indel_stretch){segment / segments * segments, INT64_MAX});
}

/* A block's equaliser also reads the one before. */
static void explain(indel_stages* s, indel_stretch stretch)
{
    indel_echoes_explain(&s->echoes, from_block_of(s, stretch.from - 1));
}

static void equalise(indel_stages* s, indel_stretch stretch)
{
    explain(s, stretch);
    indel_mmse_run(&s->mmse, stretch);
    indel_beliefs_update(&s->beliefs, stretch);
}

/* What taps that fade have in common steers the time base, for the segments to come. */
static void steer(indel_stages* s, indel_stretch stretch)
{
    const int segments = s->echoes.block / INDEL_SEGMENT;
    const int64_t first = indel_echoes_blocks(&s->echoes, s->slots.held).from;
    indel_motion motion = {0};
    stretch.from = indel_max(stretch.from, (first + 1) * segments);
    for (int64_t segment = stretch.from; segment < stretch.to; segment++) {
        if (segment % segments == 0)
            motion = indel_echoes_motion(&s->echoes, segment / segments);
        const bool present = indel_slots_has(&s->slots, segment);
        const float share = present ? 1.0F / (float)segments : 0;
        indel_track_carry(&s->base.phase, segment, share * motion.angle, present);
        indel_track_measure(&s->base.time, segment, motion.delay,
                            present ? DELAY_INFORMATION * fminf(motion.strength, 1) : 0);
    }
    indel_track_filter(&s->base.phase, stretch);
    indel_track_filter(&s->base.time, stretch);
}

static void run_round(indel_stages* s, indel_stretch stretch)
{
    const bool fading = indel_time_base_is_fading(&s->base);
    indel_echoes_explain(&s->echoes, stretch);
    if (!fading)
        indel_time_base_refine(&s->base, stretch, stretch);
    indel_echoes_measure(&s->echoes, stretch, s->mmse.noise);
    indel_echoes_smooth(&s->echoes, stretch);
    if (fading)
        steer(s, stretch);
    equalise(s, stretch);
}

static void choose_regime(indel_stages* s)
{
    const double rate = indel_echoes_fading_rate(s->echoes.level) * INDEL_SEGMENT;
    indel_time_base_set_fading(&s->base, indel_statistics_is_fading(&s->echoes) ? rate : 0);
}

void indel_stages_loosen(indel_stages* stages)
{
    indel_time_base_loosen(&stages->base);
    if (indel_time_base_is_fading(&stages->base)) {
        indel_statistics_loosen(&stages->echoes);
        choose_regime(stages);
    }
}

void indel_rounds_train(indel_stages* stages, int64_t from)
{
    indel_stages* s = stages;
    const indel_stretch stretch = from_block_of(s, from);
    choose_regime(s);
    indel_beliefs_reset(&s->beliefs, stretch);
    explain(s, stretch);
    for (int round = 0; round < TRAINING_ROUNDS; round++) {
        indel_echoes_measure(&s->echoes, stretch, s->mmse.noise);
        indel_statistics_learn_powers(&s->echoes, stretch, 0);
        indel_echoes_smooth(&s->echoes, stretch);
        explain(s, stretch);
        indel_mmse_run(&s->mmse, stretch);
    }
    indel_beliefs_update(&s->beliefs, stretch);
    run_round(s, stretch);
}

/* The symbols just before the new segments are heard better now, and taps that fade need a few
 * blocks to either side. */
void indel_rounds_track(indel_stages* stages, int64_t from)
{
    indel_stages* s = stages;
    const bool fading = indel_time_base_is_fading(&s->base);
    const indel_stretch stretch = from_block_of(s, from - (fading ? 4 : 1 + s->echoes.span / 128));
    indel_beliefs_reset(&s->beliefs, (indel_stretch){from, stretch.to});
    if (fading)
        run_round(s, stretch);
    else
        equalise(s, stretch);
    run_round(s, stretch);
}

/* The smoothers carry what the last segments show back over the others. */
void indel_rounds_coast(indel_stages* stages, int64_t from)
{
    indel_stages* s = stages;
    const indel_stretch stretch = from_block_of(s, from - 1);
    const indel_stretch last = from_block_of(s, stretch.to - (stretch.to - from) / 4);
    indel_beliefs_reset(&s->beliefs, (indel_stretch){from, stretch.to});
    equalise(s, last);
    indel_echoes_explain(&s->echoes, last);
    indel_time_base_refine(&s->base, last, stretch);
    indel_echoes_measure(&s->echoes, last, s->mmse.noise);
    indel_echoes_smooth(&s->echoes, stretch);
    explain(s, stretch);
    indel_mmse_run(&s->mmse, stretch);
}

void indel_rounds_revise(indel_stages* stages, int64_t from, int rounds, bool afresh)
{
    const indel_stretch stretch = from_block_of(stages, from);
    if (afresh && indel_time_base_is_fading(&stages->base) &&
        stages->echoes.span == INDEL_SHORTEST_SPAN) {
        indel_beliefs_reset(&stages->beliefs, stretch);
        rounds++;
    } else {
        indel_beliefs_update(&stages->beliefs, stretch);
    }
    for (int round = 0; round < rounds; round++)
        run_round(stages, stretch);
}

indel_verdict indel_rounds_check(indel_stages* stages, int64_t from, float noise)
{
    indel_stages* s = stages;
    const indel_stretch stretch = from_block_of(s, from);
    indel_beliefs_reset(&s->beliefs, stretch);
    indel_echoes_explain(&s->echoes, stretch);
    if (indel_time_base_is_fading(&s->base))
        indel_echoes_measure(&s->echoes, stretch, s->mmse.noise);
    const indel_verdict verdict = indel_jumps_check(
        &s->base, &s->echoes, indel_slots_within(&s->slots, (indel_stretch){from, INT64_MAX}),
        fminf(noise, indel_mmse_noise(&s->mmse)));
    indel_beliefs_update(&s->beliefs, stretch);
    return verdict;
}

/* Long blocks cannot follow fading, so more must be at stake before that is given up. */
static float negligible_power(const indel_stages* s, indel_lesson lesson)
{
    static const float SHARES[] = {0.05F, 0.005F, 2e-4F};
    const float share = fmaxf(SHARES[lesson], s->echoes.level >= INDEL_TRUE_FADING ? 0.01F : 0);
    return 0.06F * indel_mmse_noise(&s->mmse) + share * s->echoes.total;
}

void indel_rounds_learn(indel_stages* stages, indel_stretch stretch, indel_lesson lesson)
{
    indel_stages* s = stages;
    const bool faded = indel_time_base_is_fading(&s->base);
    if (s->slots.held.to - s->slots.held.from >= WELL_SOUNDED)
        s->longest_span = INDEL_LONGEST_SPAN;
    if (lesson != INDEL_FIRST_LESSON) {
        const indel_stretch all = {stretch.from, s->slots.held.to};
        indel_statistics_learn_powers(&s->echoes, all, 0.6F);
        indel_statistics_learn_fading(
            &s->echoes, (indel_stretch){indel_max(stretch.from, s->settled), stretch.to});
        indel_time_base_learn(&s->base, all);
    }
    indel_echoes_explain(&s->echoes, stretch);
    indel_beliefs_reset(&s->beliefs, stretch); /* decisions would find their own errors' echoes */
    const indel_tap_layout layout =
        indel_sounding_layout(&s->echoes, stretch, negligible_power(s, lesson), s->longest_span);
    indel_beliefs_update(&s->beliefs, stretch);
    const bool stops_fading = faded && !indel_statistics_is_fading(&s->echoes);
    if (layout.first == 0 && layout.span == s->echoes.span && !stops_fading) {
        choose_regime(s);
        return;
    }
    s->beliefs.origin += layout.first;
    indel_slots_forget(&s->slots);
    indel_echoes_lay_out(&s->echoes, layout.span);
    indel_rounds_train(s, s->slots.held.from);
}

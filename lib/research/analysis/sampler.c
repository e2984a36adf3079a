/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Batches run side by side, and are summed in order. */
#include "research/analysis/sampler.h"

#include "base/support/fail.h"
#include "base/support/numbers.h"
#include "base/support/parallel.h"
#include "base/support/random.h"
#include "code/dc/dc_scheme.h"
#include "research/analysis/bare_batch.h"
#include "research/analysis/free_sir.h"
#include "research/frame/frame_scheme.h"
#include <math.h>
#include <string.h>

enum { BATCH_BITS = INDEL_BATCH_FRAMES * INDEL_BATCH_FRAME, SUBCHANNELS = INDEL_MAX_DELAY + 1 };

typedef struct {
    indel_batch* batch;
    indel_batch_counts* counts;
    indel_error error;
} worker;

typedef struct {
    double sum, squares;
} moments;

struct indel_sampler {
    indel_pool pool;
    indel_sampling sampling;
    indel_strategy strategy;
    const indel_extras* extras;
    indel_subchannels subchannels;
    double shares[SUBCHANNELS + 1]; /* of the bits sent; the last may be known ones */
    int64_t batches;
    int worker_count;
    worker* workers;
    double stage_from, stage_to;

    /* Of the run. */
    const indel_model* model;
    const indel_prior* prior;
    int what;
    int64_t done;
    struct {
        moments sir, rate, subchannels[SUBCHANNELS];
        uint64_t sizes[SUBCHANNELS][INDEL_SIZES + 1];
    } totals;
};

static bool divide(indel_strategy strategy, indel_subchannels* s, indel_error* error)
{
    const int spacing = s->marker_spacing = strategy.marker_spacing;
    if ((strategy.delay_count > 0) + (spacing != INDEL_NO_MARKERS) + strategy.iterative > 1)
        return indel_fail(error, "choose one of delays, markers and iteration");
    if (!indel_marker_spacing_check(spacing, error) ||
        (strategy.delay_count > 0 &&
         !indel_delays_check(strategy.delays, strategy.delay_count, error)))
        return false;
    s->period = spacing != INDEL_NO_MARKERS ? (size_t)spacing + 2
                                            : (size_t)indel_max(1, (int64_t)strategy.delay_count);
    s->count = 1;
    for (size_t j = 0; j < s->period; j++)
        s->of_position[j] = indel_marker_at(spacing, j) >= 0;
    for (size_t j = 0; j < strategy.delay_count; j++)
        s->count = (int)indel_max(s->count, strategy.delays[j] + 1);
    for (size_t j = 0; j < strategy.delay_count; j++)
        s->of_position[j] = strategy.delays[j] == INDEL_PILOT ? s->count : strategy.delays[j];
    return true;
}

static bool make_workers(indel_sampler* s, indel_error* error)
{
    const int count = (int)indel_min(s->sampling.threads, s->batches);
    s->workers = indel_pool_calloc(&s->pool, (size_t)count, sizeof *s->workers);
    if (!indel_pool_check(&s->pool, error))
        return false;
    for (; s->worker_count < count; s->worker_count++)
        if (!(s->workers[s->worker_count].batch = indel_batch_create(&s->subchannels, error)))
            return false;
    return true;
}

indel_sampler* indel_sampler_create(indel_strategy strategy, const indel_extras* extras,
                                    indel_sampling sampling, indel_error* error)
{
    if (!indel_check_range("bits", (long long)sampling.bits, 1, 1000000000000, error) ||
        !indel_check_range("threads", sampling.threads, 1, INDEL_MAX_THREADS, error))
        return NULL;
    indel_sampler* s = indel_object_create(sizeof *s, error);
    if (!s)
        return NULL;
    s->sampling = sampling;
    s->strategy = strategy;
    s->extras = extras;
    s->batches = (int64_t)(sampling.bits + BATCH_BITS - 1) / BATCH_BITS;
    s->stage_to = 1;
    if (!divide(strategy, &s->subchannels, error) || !make_workers(s, error)) {
        indel_sampler_destroy(s);
        return NULL;
    }
    for (size_t j = 0; j < s->subchannels.period; j++)
        s->shares[s->subchannels.of_position[j]] += 1 / (double)s->subchannels.period;
    return s;
}

void indel_sampler_destroy(indel_sampler* sampler)
{
    if (sampler) {
        for (int i = 0; i < sampler->worker_count; i++)
            indel_batch_destroy(sampler->workers[i].batch);
        indel_pool_free(sampler->pool);
    }
}

void indel_sampler_set_stage(indel_sampler* sampler, double from, double to)
{
    sampler->stage_from = from;
    sampler->stage_to = to;
}

bool indel_sampler_proceed(const indel_sampler* sampler, double of_stage, indel_error* error)
{
    const indel_sampler* s = sampler;
    const double done = s->stage_from + of_stage * (s->stage_to - s->stage_from);
    return !s->sampling.proceed || s->sampling.proceed(s->sampling.context, done) ||
           indel_fail(error, "the caller stopped the work");
}

static void run_batch(void* context, int i)
{
    const indel_sampler* s = context;
    worker* w = &s->workers[i];
    const uint64_t seed = indel_random_at(s->sampling.seed, (uint64_t)(s->done + i));
    if (s->model->max_drift != INDEL_UNBOUNDED) {
        w->counts = indel_batch_run(w->batch, s->model, s->what, s->prior, seed, &w->error);
        return;
    }
    w->counts = indel_batch_clear(w->batch);
    const bool has_no_model = s->extras && (s->extras->trace || s->extras->function.call);
    const bool measured = !(s->what & INDEL_SAMPLE_SIR) || has_no_model ||
                          indel_free_sir(s->model, INDEL_BATCH_FRAME, INDEL_BATCH_FRAMES, seed,
                                         w->counts->sir, &w->error);
    if (!measured ||
        ((s->what & INDEL_SAMPLE_LLRS) &&
         !indel_bare_batch_run(s->model, s->extras, s->strategy, seed, w->counts, &w->error)))
        w->counts = NULL;
}

static void note(moments* m, double value)
{
    m->sum += value;
    m->squares += value * value;
}

static void add_counts(indel_sampler* s, const indel_batch_counts* counts)
{
    for (int frame = 0; frame < INDEL_BATCH_FRAMES; frame++) {
        double rate = 0;
        for (int i = 0; i < s->subchannels.count; i++) {
            note(&s->totals.subchannels[i], counts->information[frame][i]);
            rate += s->shares[i] * counts->information[frame][i];
        }
        note(&s->totals.rate, rate);
        note(&s->totals.sir, counts->sir[frame]);
    }
    for (int i = 0; i < s->subchannels.count; i++)
        for (int size = 0; size <= INDEL_SIZES; size++)
            s->totals.sizes[i][size] += counts->sizes[i][size];
}

static indel_measure mean_of(moments m, double count)
{
    const double mean = m.sum / count;
    return (indel_measure){mean, sqrt(fmax(m.squares / count - mean * mean, 0) / (count - 1))};
}

static void summarize(const indel_sampler* s, indel_sample* sample)
{
    const double frames = (double)s->batches * INDEL_BATCH_FRAMES;
    memset(sample, 0, sizeof *sample);
    sample->rates.sir = mean_of(s->totals.sir, frames);
    sample->rates.rate = mean_of(s->totals.rate, frames);
    sample->rates.subchannel_count = s->subchannels.count;
    double all = 0;
    for (int i = 0; i < s->subchannels.count; i++)
        all += s->shares[i];
    for (int i = 0; i < s->subchannels.count; i++) {
        sample->rates.subchannels[i] = mean_of(s->totals.subchannels[i], frames);
        double total = 0;
        for (int size = 0; size <= INDEL_SIZES; size++)
            total += (double)s->totals.sizes[i][size];
        for (int size = 0; total > 0 && size <= INDEL_SIZES; size++)
            indel_density_put(&sample->subchannels[i], sqrt(1 - pow(indel_size_soft(size), 2)),
                              (double)s->totals.sizes[i][size] / total);
        sample->shares[i] = s->shares[i] / all;
        indel_density_add(&sample->mixture, &sample->subchannels[i], sample->shares[i]);
    }
}

bool indel_sampler_run(indel_sampler* sampler, const indel_model* model, int what,
                       const indel_prior* prior, indel_sample* sample, indel_error* error)
{
    indel_sampler* s = sampler;
    if (model->max_drift == INDEL_UNBOUNDED && (what & INDEL_SAMPLE_LLRS) &&
        s->subchannels.count < 2)
        return indel_fail(error,
                          "without delays, any rate but the SIR needs a max_drift. "
                          "With equal p_ins and p_del, %d is close to none",
                          INDEL_MAX_DRIFT);
    s->model = model;
    s->what = what;
    s->prior = prior;
    memset(&s->totals, 0, sizeof s->totals);
    for (s->done = 0; s->done < s->batches; s->done += s->worker_count) {
        if (!indel_sampler_proceed(s, prior ? 0 : (double)s->done / (double)s->batches, error))
            return false;
        const int count = (int)indel_min(s->worker_count, s->batches - s->done);
        indel_in_parallel(run_batch, s, count);
        for (const worker* w = s->workers; w < s->workers + count; w++) {
            if (!w->counts && error)
                *error = w->error;
            if (!w->counts)
                return false;
            add_counts(s, w->counts);
        }
    }
    summarize(s, sample);
    return true;
}

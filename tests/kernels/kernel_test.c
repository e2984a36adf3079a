/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each kernel against its definition in kernels.h, worked in double precision.
 *
 *     kernel_test SEEDS SET...
 *
 * The named sets of kernels must run; the others are tested if the processor has them. For each
 * seed, every set gets the same inputs. */
#include "base/kernels/kernels.h"
#include "base/support/random.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEPS = 203, ROOM = (STEPS + INDEL_MAX_STATES) * INDEL_MAX_LANES };

static const indel_kernels* kernels;
static indel_random source;
static int failures;

static void expect(const char* what, double expected, double got, double tolerance)
{
    if (!(fabs(expected - got) <= tolerance)) {
        printf("%s, seed %d, %s: expected %g, got %g\n", kernels->name, (int)source.seed, what,
               expected, got);
        if (++failures == 100)
            exit(1);
    }
}

static int below(int bound)
{
    return (int)indel_random_below(&source, (uint32_t)bound);
}

static float soft_bit(void)
{
    return (float)(below(2001) - 1000) / 1000;
}

static void test_transposes(void)
{
    enum { COUNT = 45, WHOLE = 48 };
    static float rows[INDEL_MAX_LANES][WHOLE], back[INDEL_MAX_LANES * WHOLE];
    static _Alignas(64) float vectors[INDEL_MAX_LANES * WHOLE];
    const float* starts[INDEL_MAX_LANES];
    const int lanes = kernels->lanes;
    for (int lane = 0; lane < INDEL_MAX_LANES; lane++) {
        starts[lane] = rows[lane];
        for (int i = 0; i < WHOLE; i++)
            rows[lane][i] = soft_bit();
    }
    kernels->transpose(starts, WHOLE, vectors);
    kernels->untranspose(vectors, COUNT, back);
    for (int i = 0; i < lanes * COUNT; i++) {
        expect("transpose", rows[i % lanes][i / lanes], vectors[i], 0);
        expect("untranspose", rows[i / COUNT][i % COUNT], back[i], 0);
    }
}

static void test_conversions(void)
{
    enum { COUNT = 77, LIMIT = 900 };
    float llrs[COUNT] = {NAN, INFINITY, -INFINITY, 0, 3e38F, -1e-44F};
    float soft[COUNT];
    int16_t fixed[COUNT];
    for (int i = 6; i < COUNT; i++)
        llrs[i] = 25 * soft_bit() * soft_bit();
    kernels->soften(llrs, COUNT, soft);
    kernels->quantize(llrs, COUNT, LIMIT, fixed);
    llrs[0] = 0;
    for (int i = 0; i < COUNT; i++) {
        expect("soften", tanh(llrs[i] / 2.0), soft[i], 1e-6);
        expect("quantize", fmax(-LIMIT, fmin(1.0 * INDEL_LLR_UNIT * llrs[i], LIMIT)), fixed[i],
               0.501);
    }
}

static _Alignas(64) struct {
    float priors[ROOM], received[ROOM], odds[ROOM];
    float alpha[ROOM], beta[ROOM], kept[STEPS * INDEL_MAX_STATES * INDEL_MAX_LANES];
    int32_t exponents[INDEL_MAX_LANES];
    uint8_t kinds[STEPS];
} run;

/* Of the branch from one state to another. */
static double weight(const indel_step_weights* w, int lane, int step, int from, int to,
                     double prior)
{
    return to == from + 1   ? (from == 0 ? w->lowest_up : w->up)
           : to == from - 1 ? (from == w->states - 1 ? w->highest_down : w->down)
           : to == from
               ? w->pass + w->match * prior * run.received[(step + from) * kernels->lanes + lane]
               : 0;
}

/* Returns the logarithm of the sum that it divides the result by. */
static double take_step(const indel_step_weights* w, int lane, int step, bool forward,
                        const double* in, double* out)
{
    const double prior =
        run.kinds[step] & INDEL_BLANK ? 0 : run.priors[step * kernels->lanes + lane];
    double sum = 0;
    for (int d = 0; d < w->states; sum += out[d++]) {
        out[d] = 0;
        for (int other = 0; other < w->states; other++)
            out[d] +=
                in[other] * weight(w, lane, step, forward ? other : d, forward ? d : other, prior);
    }
    for (int d = 0; d < w->states; d++)
        out[d] /= sum;
    return log(sum);
}

static void check_lane(const indel_step_weights* w, int lane)
{
    static double alpha[STEPS + 1][INDEL_MAX_STATES], beta[STEPS + 1][INDEL_MAX_STATES];
    double growth = 0;
    for (int d = 0; d < w->states; d++)
        alpha[0][d] = beta[STEPS][d] = 1;
    for (int i = 0, back = STEPS - 1; i < STEPS; i++, back--) {
        growth += take_step(w, lane, i, true, alpha[i], alpha[i + 1]);
        take_step(w, lane, back, false, beta[back + 1], beta[back]);
    }
    for (int d = 0; d < w->states; d++)
        expect("forward", alpha[STEPS][d],
               run.alpha[d * kernels->lanes + lane] * exp(run.exponents[lane] * log(2) - growth),
               1e-4);
    for (int i = 0; i < STEPS; i++) {
        double one = 0;
        double zero = 0;
        for (int pair = 0; pair < w->states * w->states; pair++) {
            const int from = pair / w->states;
            const int to = pair % w->states;
            one += alpha[i][from] * weight(w, lane, i, from, to, 1) * beta[i + 1][to];
            zero += alpha[i][from] * weight(w, lane, i, from, to, -1) * beta[i + 1][to];
        }
        if (run.kinds[i] & INDEL_WANTED)
            expect("backward", log(one / zero), logf(run.odds[i * kernels->lanes + lane]), 1e-3);
    }
}

static void test_trellis(int states, float up, float down, bool fetching)
{
    const indel_step_weights w = {states, up, down, up + down, up + down, 20, 19, 8, 0};
    const float* ahead[2 * INDEL_MAX_LANES];
    for (int i = 0; i < 2 * INDEL_MAX_LANES; i++)
        ahead[i] = run.priors;
    for (int i = 0; i < ROOM; i++) {
        const float prior = soft_bit(), received = soft_bit();
        const int lane = i % INDEL_MAX_LANES, at = i / INDEL_MAX_LANES * kernels->lanes + lane;
        if (lane < kernels->lanes) {
            run.priors[at] = prior;
            run.received[at] = received;
        }
        run.alpha[i] = run.beta[i] = 1;
    }
    for (int i = 0; i < STEPS; i++)
        run.kinds[i] = (below(4) ? 0 : INDEL_WANTED) | (below(2) ? 0 : INDEL_BLANK);
    memset(run.exponents, 0, sizeof run.exponents);
    indel_span span = {STEPS,        run.priors, run.received, run.kinds,
                       run.alpha,    run.kept,   run.odds,     fetching ? ahead : NULL,
                       run.exponents};
    kernels->forward(&w, &span);
    span.state = run.beta;
    kernels->backward(&w, &span);
    check_lane(&w, 0);
    check_lane(&w, kernels->lanes - 1);
}

enum { MOST_EDGES = 9, BUFFER = 256 };

/* What the other edges of a check say of this one. */
static double message(const int16_t* values, const indel_layer* layer, int check, int edge)
{
    double product = 1;
    for (const indel_route* r = layer->routes; r < layer->routes + layer->degree; r++)
        if (r != layer->routes + edge)
            product *= -tanh(values[r->source + check + r->rotation] / (2.0 * INDEL_LLR_UNIT));
    return -2 * INDEL_LLR_UNIT * atanh(product);
}

/* Each combining of two edges may be off by an LLR of 0.065. */
static void test_layer(int degree, int lift)
{
    static _Alignas(64) int16_t values[2 * MOST_EDGES * 2 * BUFFER], messages[MOST_EDGES * BUFFER];
    indel_route routes[MOST_EDGES];
    const indel_layer layer = {degree, lift, 1500, values, routes, messages, routes, degree};
    for (int e = 0; e < degree; e++) {
        routes[e] = (indel_route){4 * e * BUFFER, below(lift), (4 * e + 2) * BUFFER};
        int16_t* column = values + routes[e].source;
        for (int z = 0; z < 2 * BUFFER; z++)
            column[z] = (int16_t)(z < lift ? below(601) - 300 : column[z - lift]);
    }
    memset(messages, 0, sizeof messages);
    for (int pass = 0; pass < 2; pass++) { /* the second has nothing new to say */
        indel_route again[MOST_EDGES];
        indel_layer next = layer;
        for (int e = 0; e < degree; e++)
            again[e] = (indel_route){routes[e].target, 0, routes[e].target + BUFFER};
        next.routes = pass ? again : routes;
        kernels->update_layer(&next);
        for (int z = 0; z < lift; z++)
            for (int e = 0; e < degree; e++)
                expect("update_layer",
                       values[routes[e].source + z + routes[e].rotation] +
                           message(values, &layer, z, e),
                       values[next.routes[e].target + z],
                       (degree - 2) * 0.065 * INDEL_LLR_UNIT + 1e-6);
    }

    for (int wrong = -1; wrong < 2; wrong++) { /* all zeros, but one bit is -1, 0 or +1 */
        for (size_t i = 0; i < sizeof values / sizeof *values; i++)
            values[i] = -7;
        for (int z = below(lift), at = routes[below(degree)].source; z < 2 * BUFFER; z += lift)
            values[at + z] = (int16_t)wrong;
        expect("check_layer", wrong < 0, kernels->check_layer(&layer), 0);
    }
}

/* Four checks of three bits each. In lane 1, the first fails. */
static void test_interleaved(bool rough)
{
    enum { DEGREE = 3, BITS = DEGREE * INDEL_CHECK_GROUP, ROW = 2 * INDEL_MAX_LANES };
    static _Alignas(64) int16_t values[BITS * ROW], before[BITS * ROW], messages[BITS * ROW],
        kept[ROW];
    const int lanes = 2 * kernels->lanes;
    uint32_t bits[2 * BITS] = {0};
    for (int i = 0; i < BITS; i++)
        bits[i] = (uint32_t)(i * 5 % BITS);
    for (int i = 0; i < BITS * ROW; i++) {
        const int16_t value = (int16_t)((i == 1 ? 1 : -1) * (1 + below(300)));
        const int at = i / ROW * lanes + i % ROW;
        if (i % ROW < lanes)
            before[at] = values[at] = value;
        messages[i] = 77; /* to be forgotten */
    }
    const indel_check_group group = {DEGREE, INDEL_CHECK_GROUP};
    const indel_interleaved words = {1, &group, bits, 1500, values, messages, kept, rough};
    expect("check_interleaved", 0x85, kernels->check_interleaved(&words, 0x87), 0);
    kernels->update_interleaved(&words);
    for (int i = 0; i < BITS * lanes; i++) {
        const int edge = i / lanes, lane = i % lanes;
        double product = 1;
        for (int other = edge % INDEL_CHECK_GROUP; other < BITS; other += INDEL_CHECK_GROUP)
            if (other != edge)
                product *= -tanh(before[bits[other] * lanes + lane] / (2.0 * INDEL_LLR_UNIT));
        expect("update_interleaved",
               before[bits[edge] * lanes + lane] - 2 * INDEL_LLR_UNIT * atanh(product),
               values[bits[edge] * lanes + lane], (rough ? 0.26 : 0.065) * INDEL_LLR_UNIT);
    }
}

#include "points_test.h"
#include "sieve_test.h"

#include "band_test.h"
#include "frames_test.h"
#include "front_end_test.h"
#include "matching_test.h"
#include "waves_test.h"

static void test_all(void)
{
    test_bands();
    test_steady_tiles();
    test_frames();
    test_points();
    test_matching();
    test_sieve();
    test_waves();
    test_transposes();
    test_conversions();
    test_information();
    test_interleaved(false);
    test_interleaved(true);
    for (int order = 2; order <= 4; order += 2) {
        test_front_end(order, 1e-12F);
        test_front_end(order, 3e9F);
    }
    for (int fetching = 0; fetching < 2; fetching++)
        for (int states = 3; states < 50; states += 14) {
            test_trellis(states, 1, 1, fetching);
            test_trellis(states, 0.5F, 1.5F, fetching);
        }
    for (int degree = 2; degree <= MOST_EDGES; degree++)
        for (int lift = 1; lift < 200; lift += 27)
            test_layer(degree, lift);
}

int main(int argc, char** argv)
{
    const char* const names[] = {"generic", "neon", "avx2", "avx512"};
    const long seeds = argc > 1 ? strtol(argv[1], NULL, 10) : 1;
    int required = argc > 2 ? argc - 2 : 0;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        setenv("INDEL_SIMD", names[i], 1);
        if (!(kernels = indel_kernels_select(NULL)))
            continue;
        for (long seed = 1; seed <= seeds; seed++) {
            source = (indel_random){.seed = (uint64_t)seed};
            test_all();
        }
        printf("%s ran %ld seeds\n", kernels->name, seeds);
        for (int a = 2; a < argc; a++)
            required -= strcmp(argv[a], names[i]) == 0;
    }
    return failures > 0 || required > 0 || seeds < 1;
}

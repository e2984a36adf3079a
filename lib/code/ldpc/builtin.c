/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The codes that have names. Every number here fixes bits on the wire. */
#include "code/ldpc/builtin.h"

#include "base/support/fail.h"
#include "code/ldpc/construct.h"
#include "code/ldpc/known_shifts.h"
#include "code/ldpc/ldpc_code.h"
#include <stdlib.h>
#include <string.h>

enum { LONG = 51200 };

/* The degrees in Shibata and Yashima's table. They print the IDS code's 0.45892 beside degree 7,
 * but only degree 6 gives their rate and their thresholds. */
static const indel_ensemble BIAWGN = {.variables = {[2] = 0.24426,
                                                    [3] = 0.25907,
                                                    [4] = 0.01054,
                                                    [5] = 0.05510,
                                                    [8] = 0.01455,
                                                    [10] = 0.01275,
                                                    [12] = 0.40373},
                                      .checks = {[7] = 0.25475, [8] = 0.73438, [9] = 0.01087}};
static const indel_ensemble ID = {
    .variables = {[2] = 0.39884, [3] = 0.45664, [12] = 0.14452},
    .checks = {[2] = 0.10018, [4] = 0.30375, [9] = 0.22102, [12] = 0.37505}};
static const indel_ensemble IDS = {
    .variables =
        {[2] = 0.24136, [3] = 0.49091, [5] = 0.11696, [7] = 0.07771, [9] = 0.00506, [12] = 0.06800},
    .checks = {[2] = 0.08363, [6] = 0.45892, [9] = 0.13615, [11] = 0.30544, [12] = 0.01586}};
static const indel_ensemble COUPLED = {
    .variables = {[3] = 1}, .checks = {[6] = 1}, .coupling_length = 25};

typedef struct {
    const char* name;
    const indel_ensemble* ensemble;
    size_t n;
    uint64_t seed;
    const uint8_t* shifts; /* or NULL */
} recipe;

/* Each seed but sc's gave the best waterfall in a simulation of the first 20 or more. */
static const recipe CODES[] = {{"default", &BIAWGN, LONG, 79, DEFAULT_SHIFTS},
                               {"biawgn", &BIAWGN, LONG, 79, DEFAULT_SHIFTS},
                               {"short", &BIAWGN, 4096, 10, SHORT_SHIFTS},
                               {"id", &ID, LONG, 16, NULL},
                               {"ids", &IDS, LONG, 18, NULL},
                               {"sc", &COUPLED, LONG, 1, NULL}};

/* Of rate (spacing + 2) / (2 spacing). Of 200 bits, nearly as many have degree 2 as there are
 * checks. */
static indel_ensemble marker_ensemble(int spacing)
{
    const int checks = 100 - (200 + spacing / 2) / spacing;
    const int weak = checks * 15 / 16;
    const int middling = 16;
    const int strong = 24;
    const int edges = 2 * weak + 3 * (200 - weak - middling - strong) + 6 * middling + 16 * strong;
    const int degree = edges / checks;
    indel_ensemble ensemble = {.variables = {[2] = 2.0 * weak / edges,
                                             [3] = 3.0 * (200 - weak - middling - strong) / edges,
                                             [6] = 6.0 * middling / edges,
                                             [16] = 16.0 * strong / edges}};
    ensemble.checks[degree] = (double)(degree * (checks - edges % checks)) / edges;
    ensemble.checks[degree + 1] = (double)((degree + 1) * (edges % checks)) / edges;
    return ensemble;
}

static indel_degrees list_terms(const double* shares, indel_degree* terms)
{
    size_t count = 0;
    for (int degree = 0; degree <= INDEL_MAX_DEGREE; degree++)
        if (shares[degree] > 0)
            terms[count++] = (indel_degree){degree, shares[degree]};
    return (indel_degrees){terms, count};
}

static indel_ldpc_code* build(recipe r, indel_error* error)
{
    indel_ldpc_code* code = indel_object_create(sizeof *code, error);
    if (!code)
        return NULL;
    code->has_parity_last = r.shifts != NULL;
    const indel_ensemble* e = r.ensemble;
    indel_degree terms[2][INDEL_MAX_DEGREE + 1];
    const bool built =
        e->coupling_length > 0
            ? indel_matrix_couple(&code->matrix, e->coupling_length, r.seed, &code->pool, error)
            : indel_matrix_construct(&code->matrix, list_terms(e->variables, terms[0]),
                                     list_terms(e->checks, terms[1]), r.n, r.seed, r.shifts,
                                     &code->pool, error);
    return indel_ldpc_code_complete(code, built, error);
}

static indel_ldpc_code* build_named(recipe r, indel_error* error)
{
    indel_ldpc_code* code = build(r, error);
    if (code)
        code->ensemble = *r.ensemble;
    return code;
}

bool indel_builtin_code(const char* name, indel_ldpc_code** code, indel_error* error)
{
    *code = NULL;
    for (size_t i = 0; i < sizeof CODES / sizeof *CODES; i++)
        if (strcmp(name, CODES[i].name) == 0) {
            *code = build_named(CODES[i], error);
            return true;
        }
    const char prefix[] = "marker-";
    char* end = NULL;
    const long spacing =
        strncmp(name, prefix, strlen(prefix)) == 0 ? strtol(name + strlen(prefix), &end, 10) : 0;
    if (!end || *end)
        return false;
    if (indel_check_range("the spacing D in marker-D", spacing, 4, 1000, error)) {
        const indel_ensemble ensemble = marker_ensemble((int)spacing);
        *code = build_named((recipe){name, &ensemble, LONG, 1, NULL}, error);
    }
    return true;
}

/* The insertion, deletion and substitution (IDS) channel's parameters. */
#ifndef INDEL_MODEL_H
#define INDEL_MODEL_H

#include <indel/error.h>
#include <stdbool.h>

INDEL_BEGIN_API

enum { INDEL_UNBOUNDED = -1, INDEL_MAX_DRIFT = 64 };

/* Each input bit is deleted, replaced by two random bits, or passed on. Drift is bits out minus
 * bits in. A bounded drift reflects: at +max_drift an insertion becomes a deletion, and the
 * reverse at -max_drift. */
typedef struct {
    double p_ins;
    double p_del;
    double p_sub;  /* that a bit which is passed on is flipped; p_s in the paper */
    int max_drift; /* D_max: 1 to INDEL_MAX_DRIFT, or INDEL_UNBOUNDED */
} indel_model;

bool indel_model_check(const indel_model* model, indel_error* error);

INDEL_END_API
#endif

#include "support/fail.h"
#include <indel/model.h>

static bool check_probability(const char* name, double p, indel_error* error)
{
    return (p >= 0 && p <= 1) ||
           indel_fail(error, "%s must be a probability from 0 to 1, not %g", name, p);
}

bool indel_model_check(const indel_model* model, indel_error* error)
{
    if (!check_probability("p_ins", model->p_ins, error) ||
        !check_probability("p_del", model->p_del, error) ||
        !check_probability("p_sub", model->p_sub, error))
        return false;
    if (model->p_ins + model->p_del > 1)
        return indel_fail(error, "p_ins + p_del must be at most 1, not %g",
                          model->p_ins + model->p_del);
    return model->max_drift == INDEL_UNBOUNDED ||
           indel_check_range("max_drift", model->max_drift, 1, INDEL_MAX_DRIFT, error);
}

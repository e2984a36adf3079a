/* One layer of belief propagation in 16 bits, with one check in each lane. */
#include "kernels/vector.h"

/* The size of the sum-product rule's result for two sizes a and b:
 *     min(a, b) + c(a + b) - c(|a - b|),  c(x) = log(1 + exp(-x)).
 * Here c(x) is the parabola max(KNEE - x, 0)^2 / (4 KNEE). */
INLINE shorts combine(shorts a, shorts b)
{
    enum { KNEE = 128, SHIFT = 9 };
    const shorts least = minimum(a, b);
    const shorts near = excess((shorts){0} + KNEE, maximum(a, b) - least);
    const shorts far = excess(near, least + least);
    return least - (((near - far) * (near + far) + (1 << (SHIFT - 1))) >> SHIFT);
}

INLINE shorts load_posteriors(const indel_layer* layer, int edge, int check)
{
    const int at = check + layer->rotation[edge];
    return load_shorts(layer->in[edge] + (at < layer->lift ? at : at - layer->lift));
}

void KERNEL(update_layer)(const indel_layer* layer)
{
    const int degree = layer->degree;
    const shorts limit = (shorts){0} + layer->limit;
    shorts* messages = (shorts*)layer->messages;
    if (degree < 2)
        __builtin_unreachable();

    for (int check = 0; check < layer->lift; check += SHORT_LANES, messages += degree) {
        shorts incoming[INDEL_MAX_DEGREE];
        shorts size[INDEL_MAX_DEGREE];
        shorts before[INDEL_MAX_DEGREE]; /* the edges below this one, combined */
        /* The top bit: whether the ones are odd in number. A one is a clear sign bit. */
        shorts odd = (shorts){0} - (int16_t)(degree & 1);
        for (int e = 0; e < degree; e++) {
            incoming[e] = load_posteriors(layer, e, check) - messages[e];
            size[e] = minimum(maximum(incoming[e], -incoming[e]), limit);
            odd ^= incoming[e];
        }
        shorts running = before[1] = size[0];
        for (int e = 2; e < degree; e++)
            before[e] = running = combine(running, size[e - 1]);

        shorts after = size[degree - 1];
        for (int e = degree - 1; e >= 0; e--) {
            shorts others = e == 0 ? after : before[e];
            if (e > 0 && e < degree - 1) {
                others = combine(others, after);
                after = combine(after, size[e]);
            }
            /* A check that holds backs the bit's own sign, and one that fails opposes it. */
            const shorts negative = (odd ^ incoming[e]) >> 15;
            messages[e] = (others ^ negative) - negative;
            *(shorts*)(layer->out[e] + check) = incoming[e] + messages[e];
        }
    }
    for (int e = 0; e < degree; e++) {
        const shorts start = *(const shorts*)layer->out[e];
        memcpy(layer->out[e] + layer->lift, &start, sizeof start);
    }
}

bool KERNEL(check_layer)(const indel_layer* layer)
{
    shorts lane;
    for (int i = 0; i < SHORT_LANES; i++)
        lane[i] = (int16_t)i;
    shorts failed = {0};
    for (int check = 0; check < layer->lift; check += SHORT_LANES) {
        shorts odd = (shorts){0} - (int16_t)(layer->degree & 1);
        shorts undecided = {0};
        for (int e = 0; e < layer->degree; e++) {
            const shorts posteriors = load_posteriors(layer, e, check);
            odd ^= posteriors;
            undecided |= ~(posteriors | -posteriors);
        }
        failed |= (odd | undecided) & (lane - (int16_t)(layer->lift - check));
    }
    int16_t any = 0;
    for (int i = 0; i < SHORT_LANES; i++)
        any = (int16_t)(any | failed[i]);
    return any >= 0;
}

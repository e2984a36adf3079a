/* One layer of belief propagation in 16 bits, with one check in each lane. */
#include "kernels/vector.h"

INLINE shorts magnitude(shorts a)
{
    return maximum(a, -a);
}

/* a^3 / 2^16, for a below 256. */
INLINE shorts high_cube(shorts a)
{
    return high_product((shorts)((ushorts)a * (ushorts)a), a);
}

/* The size of the sum-product rule's result for two sizes a and b:
 *     min(a, b) + c(a + b) - c(|a - b|),  c(x) = log(1 + exp(-x)).
 * Here c(x) is the cubic max(KNEE - x, 0)^3 / (6 KNEE^2), which has the true value and slope at
 * zero when an LLR of 1 is INDEL_LLR_UNIT. That matters: many of the detector's LLRs are small. */
INLINE shorts combine(shorts a, shorts b)
{
    enum { KNEE = 209 }; /* 6 KNEE^2 = 4 * 2^16 */
    const shorts least = minimum(a, b);
    const shorts near = excess((shorts){0} + KNEE, maximum(a, b) - least);
    const shorts far = excess(near, least + least);
    return least - ((high_cube(near) - high_cube(far) + 2) >> 2);
}

INLINE shorts load_posteriors(const indel_layer* layer, int edge, int check)
{
    const int at = check + layer->routes[edge].rotation;
    return load_shorts(layer->values + layer->routes[edge].source +
                       (at < layer->lift ? at : at - layer->lift));
}

/* Each combine waits for the one before, so several vectors of checks go through together. */
enum { GROUP = 4 };

#define EACH_VECTOR(...) _Pragma("GCC unroll 4") for (__VA_ARGS__)

INLINE void update_checks(const indel_layer* layer, int first, int count, shorts* messages)
{
    const int degree = layer->degree;
    const shorts limit = (shorts){0} + layer->limit;
    shorts incoming[INDEL_MAX_DEGREE][GROUP];
    shorts before[INDEL_MAX_DEGREE][GROUP]; /* the edges below this one, combined */
    shorts running[GROUP] = {{0}};
    shorts odd[GROUP]; /* in the top bit: whether the ones, the clear sign bits, are odd */
    EACH_VECTOR (int v = 0; v < count; v++)
        odd[v] = (shorts){0} - (int16_t)(degree & 1);

    for (int e = 0; e < degree; e++) {
        EACH_VECTOR (int v = 0; v < count; v++) {
            const shorts in =
                load_posteriors(layer, e, first + v * SHORT_LANES) - messages[e * count + v];
            incoming[e][v] = in;
            odd[v] ^= in;
            before[e][v] = running[v];
            const shorts size = minimum(magnitude(in), limit);
            running[v] = e == 0 || e == degree - 1 ? size : combine(running[v], size);
        }
    }
    for (int e = degree - 1; e >= 0; e--) {
        shorts* out = (shorts*)(layer->values + layer->routes[e].target + first);
        EACH_VECTOR (int v = 0; v < count; v++) {
            const shorts in = incoming[e][v];
            shorts others = e == 0 ? running[v] : before[e][v];
            if (e > 0 && e < degree - 1) {
                others = combine(others, running[v]);
                running[v] = combine(running[v], minimum(magnitude(in), limit));
            }
            /* A check that holds backs the bit's own sign, and one that fails opposes it. */
            const shorts negative = (odd[v] ^ in) >> 15;
            const shorts message = (others ^ negative) - negative;
            messages[e * count + v] = message;
            out[v] = in + message;
        }
    }
}

void KERNEL(update_layer)(const indel_layer* shared)
{
    const indel_layer copy = *shared; /* which no store to a vector can alias */
    const indel_layer* layer = &copy;
    const int vectors = (layer->lift + SHORT_LANES - 1) / SHORT_LANES;
    shorts* messages = (shorts*)layer->messages;
    int done = 0;
    for (; done + GROUP <= vectors; done += GROUP)
        update_checks(layer, done * SHORT_LANES, GROUP, messages + (size_t)done * layer->degree);
    for (; done < vectors; done++)
        update_checks(layer, done * SHORT_LANES, 1, messages + (size_t)done * layer->degree);
    for (int e = 0; e < layer->degree; e++) {
        int16_t* target = layer->values + layer->routes[e].target;
        const shorts start = *(const shorts*)target;
        memcpy(target + layer->lift, &start, sizeof start);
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
        failed |= (odd | undecided) &
                  (lane - (int16_t)(layer->lift - check < SHORT_LANES ? layer->lift - check
                                                                      : SHORT_LANES));
    }
    int16_t any = 0;
    for (int i = 0; i < SHORT_LANES; i++)
        any = (int16_t)(any | failed[i]);
    return any >= 0;
}

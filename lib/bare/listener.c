#include "bare/listener.h"

#include "support/numbers.h"

indel_listener* indel_listener_create(indel_error* error)
{
    indel_listener* l = indel_object_create(sizeof *l, error);
    if (!l)
        return NULL;
    l->front_end = indel_front_end_create(&l->history, &l->pool);
    if (indel_pool_check(&l->pool, error))
        return l;
    indel_listener_destroy(l);
    return NULL;
}

void indel_listener_destroy(indel_listener* listener)
{
    if (listener)
        indel_pool_free(listener->pool);
}

/* A ring that is outgrown here was never touched, and so takes no memory. */
bool indel_listener_remember(indel_listener* listener, int64_t samples, indel_error* error)
{
    if (samples > listener->history.capacity)
        indel_history_init(&listener->history, samples, &listener->pool);
    return indel_pool_check(&listener->pool, error);
}

void indel_listener_start(indel_listener* listener, indel_input kind)
{
    listener->kind = kind;
    listener->finishing = listener->found = false;
    listener->horizon = listener->finished.codewords = 0;
    indel_front_end_start(listener->front_end, kind);
    indel_acquisition_start(&listener->acquisition, kind == INDEL_INPUT_QPSK);
}

int64_t indel_listener_wanted(const indel_listener* listener)
{
    return indel_front_end_items_to(listener->front_end, listener->horizon);
}

/* Filters delay the jump itself by some tens of samples after its tag. */
void indel_listener_hint_jump(indel_listener* listener)
{
    const int64_t position = indel_front_end_position(listener->front_end);
    indel_history_note(&listener->history, position + INDEL_NOTE_SAMPLES / 4)->suspect = true;
}

bool indel_listener_is_ready(indel_listener* listener)
{
    if (!listener->finishing && indel_listener_wanted(listener) > 0)
        return false;
    indel_front_end_flush(listener->front_end);
    return true;
}

#include "modem/post.h"
#include "support/numbers.h"
#include <stdlib.h>

/* In symbols: more than two receivers differ by, and less than lies between two messages. */
enum { NEAR = 300 };

void indel_post_init(indel_post* post, const indel_waveform* waveform, const indel_fft* fft,
                     indel_pool* pool)
{
    indel_message_equaliser_init(&post->equaliser, waveform, fft, pool);
}

void indel_post_free(indel_post* post)
{
    indel_message_decoder_free(&post->equaliser.decoder);
}

void indel_post_cut(indel_post* post, int64_t sample)
{
    const int64_t position = sample / 2 + INDEL_LEAD_IN;
    post->equalising =
        post->equalising && position > post->equaliser.decoder.packet.position + NEAR;
    post->landing_waits = false;
    if (post->equalising)
        indel_message_equaliser_cut(&post->equaliser, sample);
}

void indel_post_land(indel_post* post, const indel_landing* landing)
{
    indel_post_cut(post, (int64_t)landing->position);
    post->landing = *landing;
    post->landing_waits = true;
}

static int64_t reach_of(const indel_post* p)
{
    return indel_message_equaliser_reach(&p->equaliser);
}

indel_tuning indel_post_tuning(const indel_post* post)
{
    return indel_pursuit_tuning(&post->equaliser.pursuit, reach_of(post));
}

bool indel_post_is_receiving(const indel_post* post)
{
    return post->equalising && post->equaliser.decoder.sure;
}

static bool is_near(int64_t position, int64_t other)
{
    return llabs(position - other) < NEAR;
}

/* Returns whether it has a message, good or lost. */
static bool equalise(indel_post* p, indel_modem_news* news)
{
    const indel_message_state state = indel_message_equaliser_run(&p->equaliser);
    p->equalising = state == INDEL_MESSAGE_PENDING;
    if (state != INDEL_MESSAGE_READY)
        return false;
    indel_pursuit_describe(&p->equaliser.pursuit, reach_of(p), &p->figures);
    *news = (indel_modem_news){.kind = INDEL_MODEM_PACKET,
                               .equalised = true,
                               .tuning = indel_post_tuning(p),
                               .packet = p->equaliser.decoder.packet,
                               .details = p->equaliser.decoder.details};
    return true;
}

/* A loss waits, and lets the one before it go. */
static void admit(indel_post* p, indel_modem_news* news)
{
    const indel_modem_news latest = *news;
    const int64_t position = latest.packet.position;
    const bool same = p->loss_waits && is_near(position, p->loss.packet.position);
    if (position < p->settled) {
        news->kind = INDEL_MODEM_BUSY;
    } else if (latest.packet.good) {
        p->settled = position + NEAR;
        p->loss_waits = p->loss_waits && !same;
    } else {
        *news = p->loss;
        news->kind = p->loss_waits && !same ? INDEL_MODEM_PACKET : INDEL_MODEM_BUSY;
        p->loss = latest;
        p->loss_waits = true;
    }
}

/* The equaliser knows more of the path, so its word on a good message goes first. */
void indel_post_take(indel_post* post, indel_modem_news* news)
{
    indel_post* p = post;
    indel_modem_news equalised;
    if (news->packet.good && p->equalising &&
        is_near(news->packet.position, p->equaliser.decoder.packet.position)) {
        indel_message_equaliser_cut(&p->equaliser, p->equaliser.pursuit.stages.base.waveform->end);
        if (equalise(p, &equalised) && equalised.packet.good)
            *news = equalised;
    }
    admit(p, news);
}

bool indel_post_read(indel_post* post, int64_t awaited, indel_modem_news* news)
{
    indel_post* p = post;
    if (p->equalising)
        awaited = indel_min(awaited, p->equaliser.decoder.packet.position);
    if (p->loss_waits && !p->landing_waits && awaited > p->loss.packet.position + NEAR) {
        *news = p->loss;
        p->loss_waits = false;
        p->settled = indel_max(p->settled, p->loss.packet.position + NEAR);
        return true;
    }
    if (p->equalising) {
        if (equalise(p, news))
            admit(p, news);
        return !p->equalising;
    }
    if (!p->landing_waits)
        return false;
    indel_message_equaliser_start(&p->equaliser, &p->landing);
    p->equalising = true;
    p->landing_waits = false;
    return true;
}

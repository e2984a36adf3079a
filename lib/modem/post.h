/* The modem's messages. An equaliser looks for one after each lead-in, while the lanes find them by
 * their preambles. Each is given once, and is lost only if all have failed. Positions are symbols.
 */
#ifndef INDEL_MODEM_POST_H
#define INDEL_MODEM_POST_H

#include "message/equalised.h"
#include "modem/news.h"

typedef struct {
    indel_message_equaliser equaliser;
    bool equalising;
    indel_path_figures figures; /* of the last that it finished */
    bool landing_waits;         /* for the equaliser to finish with the message before */
    indel_landing landing;
    int64_t settled; /* all that began before this have been given */
    bool loss_waits;
    indel_modem_news loss;
} indel_post;

/* It must not move, and must be freed. */
void indel_post_init(indel_post* post, const indel_waveform* waveform, const indel_fft* fft,
                     indel_pool* pool);
void indel_post_free(indel_post* post);

/* Each of these ends the message at hand. The second is for a stream's head or the input's end. */
void indel_post_land(indel_post* post, const indel_landing* landing);
void indel_post_cut(indel_post* post, int64_t sample);

/* Takes a lane's message, and leaves what is to be given in its place. That may be nothing. */
void indel_post_take(indel_post* post, indel_modem_news* news);

/* Returns whether anything happened. The lanes have no message at hand before `awaited`. */
bool indel_post_read(indel_post* post, int64_t awaited, indel_modem_news* news);

/* Whether it has a message at hand, and is sure of that. */
bool indel_post_is_receiving(const indel_post* post);

/* Of the equaliser's latest. */
indel_tuning indel_post_tuning(const indel_post* post);

#endif

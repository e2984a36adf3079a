/* Which frames and tiles a follower's codeword at hand has. */
#ifndef INDEL_BARE_FRAMES_H
#define INDEL_BARE_FRAMES_H

#include "bare/follower.h"

int indel_follower_usual_frames(const indel_follower* f);
indel_pilot_density indel_follower_density(const indel_follower* f);
indel_window indel_follower_dense_window(const indel_follower* f);

/* Makes the path reach over so many frames; and the pilots and the path over all that it uses. */
void indel_follower_cover_path(indel_follower* f, int frames);
void indel_follower_cover(indel_follower* f);

void indel_follower_place(indel_follower* f, int64_t bit, int phase);

#endif

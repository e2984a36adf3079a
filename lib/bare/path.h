/* Where each tile of a burst lies in the received stream, in which turn, and how surely. */
#ifndef INDEL_BARE_PATH_H
#define INDEL_BARE_PATH_H

#include "bare/pilots.h"
#include "channel/link_model.h"
#include "samples/history.h"

/* What the posterior of a tile's place comes to, from worst to best. */
typedef enum {
    INDEL_GAP,       /* it has not been found, and its position is a guess */
    INDEL_TENTATIVE, /* it may well be noise that happens to fit */
    INDEL_HELD,      /* it lies within `reach` of its position */
    INDEL_SURE       /* it is a plain copy of the samples at its position, but for `doubt` */
} indel_hold;

typedef struct {
    int64_t position; /* of its first bit, if it kept its mean drift throughout */
    indel_hold hold;
    float reach; /* in symbols */
    float doubt;
    float evidence; /* that the aligner saw in it: a log-likelihood ratio against noise, in nats */
    uint8_t turn;   /* of the alphabet's */
    bool turning;   /* that turn is in doubt */
    bool turned;    /* it changes within the tile */
    uint8_t pilots; /* that it had when it was last aligned */
    bool aligned;
    bool coasted; /* it is sure by its pilots alone, without the trellis */

    /* If the alphabet has points. The turn is on top of both. */
    indel_gain gain;
    indel_gain_measure measure;

    /* From the detector, which a new waypoint is unknown to. */
    uint8_t served;    /* how many more codewords have their bits' odds from it already */
    indel_mask wanted; /* while it is being detected */
} indel_waypoint;

/* A tile of the path, to go on from. */
typedef struct {
    int64_t tile;
    indel_waypoint waypoint;
} indel_anchor;

/* For a tile that is known only to lie near this waypoint. */
indel_waypoint indel_waypoint_near(indel_waypoint waypoint);

/* A ring, for the tiles that the pilots have. */
typedef struct {
    indel_waypoint* waypoints;
    /* For each: it is sure, and all its bits have their odds, so the short cuts pass over it. */
    bool* settled;
    int64_t capacity;
    const indel_pilots* pilots;
    int64_t low, high;
} indel_path;

/* What a codeword may do without, while the code has information to spare. Starts as {0}. */
typedef struct {
    /* A frame with many pilots gains little from one more codeword's, so one pass over it may serve
     * several: this many times as many as it has had pilots from. With 0, each tile is detected
     * anew. With more, the codeword must be that after the last one. */
    float reuse;
    bool coasting; /* see coast.h; a constellation's sure tiles are then demapped only once */
} indel_short_cuts;

/* All that is known of a burst. Only the path is refined by those that are given this. */
typedef struct {
    const indel_kernels* kernels;
    const indel_history* history;
    const indel_pilots* pilots;
    const indel_link_model* model;
    indel_path* path;
} indel_burst;

/* Tiles from `low` up to `high`, with the most pilots at the end that `direction` starts from. */
typedef struct {
    int64_t low, high;
    int direction;
} indel_window;

static inline int64_t indel_window_first(indel_window window)
{
    return window.direction > 0 ? window.low : window.high - 1;
}

static inline bool indel_window_has(indel_window window, int64_t tile)
{
    return tile >= window.low && tile < window.high;
}

static inline indel_waypoint* indel_path_at(const indel_path* path, int64_t tile)
{
    return &path->waypoints[tile & (path->capacity - 1)];
}

static inline bool* indel_path_settled(const indel_path* path, int64_t tile)
{
    return &path->settled[tile & (path->capacity - 1)];
}

/* The first tile from this one on that is not settled, or the first past the window. */
int64_t indel_path_skip_settled(const indel_path* path, indel_window window, int64_t tile);

/* Makes the window's tiles wait for a full detection. */
void indel_path_unsettle(indel_path* path, indel_window window);

/* Whether its gain is lost in the noise. */
bool indel_has_faded(const indel_waypoint* waypoint);

static inline bool indel_path_holds(const indel_path* path, int64_t tile)
{
    return tile >= path->low && tile < path->high && indel_path_at(path, tile)->hold != INDEL_GAP;
}

/* Whether a tile is held, and there is evidence that it is no noise. */
static inline bool indel_path_has_found(const indel_path* path, int64_t tile)
{
    return indel_path_holds(path, tile) && indel_path_at(path, tile)->hold >= INDEL_HELD;
}

void indel_path_init(indel_path* path, const indel_pilots* pilots, indel_pool* pool);

/* A path of one tile. */
void indel_path_start(indel_path* path, int64_t tile, indel_waypoint waypoint);

/* Makes the path end where the window does, with gaps that are not aligned for any new tiles. */
void indel_path_cover(indel_path* path, indel_window window);

/* Makes gaps of all the tiles after this one. */
void indel_path_cut(indel_path* path, int64_t tile);

/* Whether these tiles, and the one after, are all found, with no jump between them. */
bool indel_path_is_unbroken(const indel_path* path, int64_t low, int64_t high);

/* Sets up a crossing of a tile at this waypoint, with no beliefs yet. */
void indel_crossing_at(const indel_burst* burst, const indel_band* band, int64_t tile,
                       const indel_waypoint* waypoint, indel_tile_room* room,
                       indel_crossing* crossing);

/* Moves a waypoint to where a crossing found it. `entry` is the mean drift at its other edge. */
void indel_waypoint_refine(indel_waypoint* waypoint, const indel_link_model* model,
                           const indel_summary* summary, float entry);

/* What happened along a stretch of a path. */
typedef struct {
    float symbols; /* that were held */
    float drift;
    float turns, losses;
    float jumps;
} indel_events;

typedef struct {
    int64_t next; /* tile to count */
    int64_t last_tile;
    indel_waypoint last; /* that was held; a gap at first */
} indel_event_counter;

/* Counts on to the window's end. */
indel_events indel_path_count(const indel_burst* burst, indel_window window,
                              indel_event_counter* counter);

#endif

#include "bare/sure.h"

void indel_erase_tile(const indel_burst* burst, uint16_t* odds)
{
    for (int bit = 0; bit < burst->pilots->length; bit++)
        odds[bit] = indel_top_half(1);
}

void indel_copy_tile(const indel_burst* burst, const indel_band* band, int64_t tile, uint16_t* odds)
{
    const indel_waypoint* waypoint = indel_path_at(burst->path, tile);
    int8_t room[INDEL_TILE];
    const indel_steady_tile steady = {
        band,
        indel_history_weigh(burst->history, burst->model, waypoint->position, INDEL_TILE, room),
        waypoint->turn};
    /* An unseen event spoils about half of a tile, and half of those bits come out wrong. */
    burst->kernels->copy_steady(&steady, waypoint->doubt / 4 + 1e-6F, odds);
}

bool indel_demap_tile(const indel_burst* burst, int64_t tile, uint16_t* odds)
{
    indel_waypoint* waypoint = indel_path_at(burst->path, tile);
    indel_demapping demapping;
    if (!indel_gains_measure(burst, tile, waypoint, &demapping)) {
        indel_erase_tile(burst, odds);
        waypoint->hold = INDEL_GAP;
        waypoint->aligned = false;
        waypoint->served = 0;
        return false;
    }
    const int bits = demapping.alphabet->bits, symbols = indel_tile_symbols(demapping.alphabet);
    for (int b = 0; b < bits; b++) {
        const float* row = demapping.odds + indel_odds_place(demapping.alphabet, b);
        for (int s = 0; s < symbols; s++)
            odds[s * bits + b] = indel_top_half(row[s]);
    }
    return true;
}

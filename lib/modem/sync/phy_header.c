/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A bank of non-coherent correlators (pieces.h), one for each mode, mirror image and scheme. Each
 * is tried at a few shifts, since a clock error may have moved the symbols since the sync. */
#include "modem/sync/phy_header.h"

#include "code/resync.h"
#include "detect/multipath/multipath_detector.h"
#include "link/message/message_layout.h"
#include "modem/sync/filler_search.h"
#include "modem/sync/parameters.h"

enum {
    FIRST_LOOK = INDEL_MATCHED_SYMBOLS - INDEL_MODE_WORD,
    BITS = FIRST_LOOK * INDEL_MAX_SYMBOL_BITS,
    SHIFTS = 2 * INDEL_OVERSAMPLING * INDEL_MATCHED_MARGIN + 1,
    AFTER_MODE_WORD = INDEL_OVERSAMPLING * INDEL_MODE_WORD /* samples */
};

void indel_phy_header_decoder_init(indel_phy_header_decoder* decoder, indel_schemes schemes,
                                   indel_constellation* const* constellations,
                                   const indel_kernels* kernels, indel_pool* pool)
{
    *decoder = (indel_phy_header_decoder){.kernels = kernels,
                                          .constellations = constellations,
                                          .schemes = schemes,
                                          .message = indel_pool_calloc(pool, BITS, 1),
                                          .latest.scheme = INDEL_NONE};
    for (int bit = 0; decoder->message && bit < BITS; bit++)
        decoder->message[bit] =
            (int8_t)(INDEL_FULL_SCALE * indel_message_sign((indel_message_size){0}, bit));
    for (size_t i = 0; i < schemes.count; i++)
        if (indel_multipath_detector_suits(schemes.list[i]) &&
            (decoder->priors[i] = indel_pool_malloc(pool, BITS, 1)))
            indel_filler_priors(schemes.list[i], 0, BITS, decoder->priors[i]);
}

const indel_alphabet* indel_phy_header_alphabet(const indel_phy_header_decoder* decoder, int mode,
                                                bool mirrored)
{
    return indel_constellation_alphabet(decoder->constellations[mode], mirrored);
}

/* A header, and how well it fits. */
typedef struct {
    indel_phy_header header;
    float score;
    int shift;
} candidate;

static candidate better(candidate one, candidate other)
{
    return other.score > one.score ? other : one;
}

static candidate match_mode_word(const indel_complex* matched, int choice,
                                 indel_mode_word_kind word)
{
    const indel_phy_header header = {true, choice / 2, choice % 2, word, INDEL_NONE, 0};
    indel_complex symbols[INDEL_MODE_WORD];
    indel_mode_word(header.mode, word, (float*)symbols);
    indel_mirror_if(header.mirrored, (float*)symbols, INDEL_MODE_WORD);
    const indel_piece_match match = indel_match_pieces(matched, symbols, INDEL_MODE_WORD, SHIFTS);
    return (candidate){header, match.score, match.shift};
}

static float score_first_bits(const indel_phy_header_decoder* d, const indel_complex* matched,
                              indel_phy_header header, const int8_t* priors)
{
    indel_complex means[FIRST_LOOK];
    indel_expected_symbols(d->kernels, indel_phy_header_alphabet(d, header.mode, header.mirrored),
                           priors, FIRST_LOOK, means);
    return indel_match_pieces(matched + AFTER_MODE_WORD, means, FIRST_LOOK, SHIFTS).score;
}

static candidate read_lead_in(const indel_phy_header_decoder* d, const indel_complex* matched)
{
    candidate best = {{.scheme = INDEL_NONE}, MODE_WORD_SCORE, 0}, guess = {best.header, 0, 0};
    for (int choice = 0; choice < 2 * INDEL_MODES; choice++) {
        const candidate plain = match_mode_word(matched, choice, INDEL_PLAIN_LEAD_IN);
        const candidate head =
            better(plain, match_mode_word(matched, choice, INDEL_BEFORE_RESYNCS));
        best = better(best, head);

        candidate message = plain;
        const float markers = score_first_bits(d, matched, plain.header, d->message);
        message.score += markers;
        if (markers > FILLER_SCORE)
            best = better(best, message);
        message.header.certain = false;
        guess = better(guess, message);

        for (size_t i = 0; i < d->schemes.count; i++) {
            candidate burst = head;
            const float filler =
                d->priors[i] ? score_first_bits(d, matched, head.header, d->priors[i]) : 0;
            burst.header.scheme = (int)i;
            burst.score += filler;
            best = filler > FILLER_SCORE ? better(best, burst) : best;
        }
    }
    return best.header.certain ? best : guess;
}

static candidate match_position(const indel_phy_header_decoder* d, const indel_complex* matched,
                                candidate word, int scheme, int64_t number)
{
    indel_complex symbols[INDEL_POSITION_WORD];
    indel_position_word(word.header.mode, d->schemes.list[scheme], number, (float*)symbols);
    indel_mirror_if(word.header.mirrored, (float*)symbols, INDEL_POSITION_WORD);
    word.header.scheme = scheme;
    word.header.resync = number;
    word.score =
        indel_match_pieces(matched + AFTER_MODE_WORD + word.shift, symbols, INDEL_POSITION_WORD, 1)
            .score;
    return word;
}

/* It first tries the resync that follows the latest, which saves time. */
static candidate read_position(const indel_phy_header_decoder* d, const indel_complex* matched,
                               candidate word)
{
    candidate best = {word.header, POSITION_WORD_SCORE, 0};
    if (d->latest.scheme != INDEL_NONE)
        best =
            better(best, match_position(d, matched, word, d->latest.scheme, d->latest.resync + 1));
    for (size_t i = 0; i < d->schemes.count && best.score < CLEAR_POSITION_WORD_SCORE; i++) {
        const int64_t most =
            d->priors[i] ? indel_resyncs_in_burst(word.header.mode, d->schemes.list[i]) : 0;
        for (int64_t number = 1; number <= most; number++)
            best = better(best, match_position(d, matched, word, (int)i, number));
    }
    best.score = best.header.scheme == INDEL_NONE ? word.score : word.score + best.score;
    return best;
}

indel_phy_header indel_phy_header_decoder_read(indel_phy_header_decoder* decoder,
                                               const indel_complex* matched)
{
    candidate word = {{.scheme = INDEL_NONE}, 0, 0};
    for (int choice = 0; choice < 2 * INDEL_MODES; choice++)
        word = better(word, match_mode_word(matched, choice, INDEL_WITHIN_BURST));
    candidate best = read_position(decoder, matched, word);
    const bool is_resync = best.score > MODE_WORD_SCORE;
    if (!is_resync || best.score < CLEAR_POSITION_WORD_SCORE) {
        const candidate lead_in = read_lead_in(decoder, matched);
        best = !is_resync ? lead_in : lead_in.header.certain ? better(best, lead_in) : best;
    }
    decoder->latest = best.header.scheme == INDEL_NONE ? decoder->latest : best.header;
    return best.header;
}

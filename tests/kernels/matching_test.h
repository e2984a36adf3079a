/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Part of kernel_test.c: the matcher against the whole table of edit distances. */

enum { PATTERN_BITS = INDEL_PATTERN_BLOCKS * INDEL_BLOCK_BITS };

/* Takes one more sample into a column of that table. */
static void extend_column(int* column, const indel_matcher* m, int pattern, bool is_one)
{
    int diagonal = column[0];
    for (int i = 0; i < PATTERN_BITS; i++) {
        const bool bit = m->matches[1][i / INDEL_BLOCK_BITS][pattern] >> i % INDEL_BLOCK_BITS & 1;
        const int changed = diagonal + (bit != is_one);
        const int slipped = 1 + (column[i + 1] < column[i] ? column[i + 1] : column[i]);
        diagonal = column[i + 1];
        column[i + 1] = changed < slipped ? changed : slipped;
    }
}

static indel_matcher any_matcher(void)
{
    indel_matcher m = {.max_edits = 23, .word_mask = 0x7FF};
    for (int p = 0; p < INDEL_PATTERNS; p++) {
        for (int b = 0; b < INDEL_PATTERN_BLOCKS; b++) {
            m.matches[1][b][p] = (uint32_t)indel_random_next(&source);
            m.matches[0][b][p] = ~m.matches[1][b][p];
            m.rises[b][p] = UINT32_MAX;
        }
        m.distances[p] = PATTERN_BITS;
    }
    for (int w = 0; w < INDEL_WORDS_SOUGHT; w++)
        m.words[w] = (uint32_t)below(2048);
    return m;
}

static void test_matching(void)
{
    indel_matcher m = any_matcher();
    int columns[INDEL_PATTERNS][PATTERN_BITS + 1];
    for (int p = 0; p < INDEL_PATTERNS; p++)
        for (int i = 0; i <= PATTERN_BITS; i++)
            columns[p][i] = i;
    uint32_t recent = 0;
    for (int chunk = 0; chunk < 60; chunk++) {
        const int count = chunk % 2 ? INDEL_MATCHED_CHUNK : 1 + below(INDEL_MATCHED_CHUNK);
        int8_t samples[INDEL_MATCHED_CHUNK];
        indel_match found[INDEL_MATCHED_CHUNK];
        for (int i = 0; i < count; i++)
            samples[i] = (int8_t)(below(256) - 128);
        const uint64_t ends = kernels->match(&m, samples, count, found);
        for (int i = 0; i < count; i++) {
            bool is_end = false;
            recent = (2 * recent + (samples[i] > 0)) % 2048;
            for (int w = 0; w < INDEL_WORDS_SOUGHT; w++)
                is_end |= m.words[w] == recent;
            for (int p = 0; p < INDEL_PATTERNS; p++) {
                extend_column(columns[p], &m, p, samples[i] > 0);
                const int distance = columns[p][PATTERN_BITS];
                expect("edit distance", distance, (double)found[i].distances[p], 0);
                is_end |= distance <= m.max_edits;
            }
            expect("recent signs", recent, found[i].recent, 0);
            expect("a match's end", is_end, (double)(ends >> i & 1), 0);
        }
    }
}
